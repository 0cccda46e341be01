package main

import (
	"context"
	"os"
	"time"

	"letterlock/internal/imported/globaleaks2"
	"letterlock/internal/storage/datadir"
	"letterlock/internal/storage/store"
)

type importCommand struct {
	OldDir string `arg:"" type:"path" help:"The old data directory, usually /var/globaleaks, or a bare database file."`
	Data   string `required:"" type:"path" placeholder:"DIR" help:"The new site's data directory."`
	DryRun bool   `help:"Print what would come over, and write nothing."`
}

func (c *importCommand) Run(ctx context.Context) error {
	if err := store.RefuseNewer(ctx, datadir.Storage{Dir: c.Data}.Source()); err != nil {
		return err
	}
	return globaleaks2.Import(ctx, globaleaks2.Options{
		Old: c.OldDir, Data: c.Data, DryRun: c.DryRun, Now: time.Now(), Summary: os.Stdout, Progress: os.Stderr,
	})
}
