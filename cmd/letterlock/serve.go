package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"runtime/debug"
	"time"

	"letterlock/internal/server"
	"letterlock/internal/server/mail"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle/budget"
)

type serveCommand struct {
	storageFlags
	httpsFlags
	newSiteFlags
	onionFlags
	mailFlags
	logFlags
	metricsFlags

	RateFactor    float64 `default:"1" placeholder:"N" help:"Multiplies the rates above which strangers must do a proof of work (${default})."`
	MinFreeDisk   int64   `default:"256" placeholder:"MIB" help:"Refuse files when less disk space than this is free (${default})."`
	MaxUnfinished int64   `default:"20480" placeholder:"MIB" help:"The room for a site's uploads that are in no report yet (${default})."`
	Memory        int64   `default:"256" placeholder:"MIB" help:"The memory to stay within, which sets how many visitors are served at once (${default})."`
}

func (c *serveCommand) Validate() error {
	if c.Onion && c.Data == "" {
		return errors.New("--onion needs --data, for tor's own files")
	}
	const mostMiB = 1 << 40
	if !(c.RateFactor > 0) || min(c.MinFreeDisk, c.MaxUnfinished) <= 0 || max(c.MinFreeDisk, c.MaxUnfinished) > mostMiB {
		return errors.New("--rate-factor, --min-free-disk and --max-unfinished must be above 0, and the sizes are in MiB")
	}
	if c.Memory < 128 || c.Memory > 1<<20 {
		return errors.New("--memory is in MiB, from 128 to 1048576")
	}
	return nil
}

func (c *serveCommand) Run(ctx context.Context) (err error) {
	c.setUpLog()
	storage, err := c.storage(ctx)
	if err != nil {
		return err
	}
	// The site is made last: a busy port or a wrong flag must not use up the one printing of the password.
	public, err := c.openPublicListener(ctx)
	if err != nil {
		return err
	}
	defer public.close()
	app, err := server.Open(ctx, storage, time.Now)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, app.Close()) }()

	if err := app.Sites.DB.MakeShrinkable(ctx); err != nil {
		return err
	}
	app.PlanMemory(c.Memory << 20)
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(budget.HeapLimit(c.Memory << 20))
	}
	app.Limiter.RateFactor = c.RateFactor
	app.Disk.MinFree, app.Uploads.MaxUnfinished = c.MinFreeDisk<<20, c.MaxUnfinished<<20
	mailEvery, err := c.setUpMail(app)
	if err != nil {
		return err
	}
	if err := c.setUpOnion(ctx, app, storage.Dir); err != nil {
		return err
	}
	if err := c.setUpMetrics(ctx, app); err != nil {
		return err
	}
	if err := app.PairStorage(ctx); err != nil {
		return err
	}
	if created, err := c.create(ctx, app, store.FirstSite, public.siteURL()); err != nil {
		return fmt.Errorf("create the site: %w", err)
	} else if !created && c.newSiteFlags != (newSiteFlags{}) {
		slog.Info("the site exists, so --default-password and --profile are not used; an admin can change them under Users and Security")
	}
	if err := app.PairStorage(ctx); err != nil {
		return err
	}
	if len(public.Domain) > 0 {
		if err := app.Sites.AddHosts(ctx, store.FirstSite, public.Domain...); err != nil {
			return fmt.Errorf("--domain: %w", err)
		}
	}
	if err := mail.Schedule(ctx, app.Accounts.DB, mailEvery); err != nil {
		return err
	}
	watchS3(app)
	public.connect(app)
	fmt.Println("Listening on", public.listenerURL())
	return app.Run(ctx)
}
