// Package globaleaks2 makes a new site from the data of GlobaLeaks 2.x, database
// versions 24 to 38. It only reads the old data, and trusts none of its paths.
package globaleaks2

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// gracePeriod is the least that an imported receipt lasts, or a report that anyone can read.
const gracePeriod = 30 * 24 * time.Hour

// Options say what to import, and where to.
type Options struct {
	// Old is a data directory or a bare database file.
	Old    string
	Data   string
	DryRun bool
	Now    time.Time
	// Summary gets what came over and what did not.
	Summary  io.Writer
	Progress io.Writer
}

// importer converts one site. A dry run does the same work with no transaction.
type importer struct {
	Options
	old   *source
	tx    *store.Tx
	blobs blob.Store
	// err is the first failure to write. Nothing is written after it.
	err error

	settings row
	site     store.Site
	users    map[string]store.User
	channels map[string]store.Channel
	schemas  map[string]*schema
	receipts map[[32]byte]bool
	tally    tally
}

// Import builds a site in an unused data directory: all of it, or on any error nothing.
func Import(ctx context.Context, options Options) error {
	old, err := openSource(ctx, options.Old, options.DryRun)
	if err != nil {
		return err
	}
	defer old.close()
	im := &importer{
		Options: options, old: old,
		users: map[string]store.User{}, channels: map[string]store.Channel{}, schemas: map[string]*schema{},
		receipts: map[[32]byte]bool{},
	}
	if err := im.readSettings(); err != nil {
		return fmt.Errorf("%s %w", options.Old, damaged(err))
	}
	if done, err := alreadyImported(ctx, options, im.site.NodeSalt); err != nil {
		return err
	} else if done {
		im.say("%s already holds this site. Nothing was changed.", options.Data)
		return nil
	}

	if options.DryRun {
		err = im.run()
	} else {
		err = build(ctx, options, func(tx *store.Tx, blobs blob.Store) error {
			im.tx, im.blobs = tx, blobs
			return im.run()
		})
	}
	if ctx.Err() != nil && err != nil {
		return errors.New("interrupted, and nothing was imported; run the same command again")
	} else if err != nil {
		return fmt.Errorf("%w; nothing was imported", err)
	}
	im.summarize()
	return nil
}

func (im *importer) run() error {
	im.say("GlobaLeaks database version %d: %q\n\nLeft out or changed:", im.old.version, im.site.Settings.Name)
	im.importSite()
	im.importUsers()
	im.importChannels()
	im.importReports()
	im.write(func(tx *store.Tx) error { return tx.AddServerEvent(wire.Event{Action: "site_imported"}) })
	if im.old.err != nil {
		return fmt.Errorf("%s %w", im.Old, damaged(im.old.err))
	}
	return cmp.Or(im.old.denied, im.err)
}

func (im *importer) write(change func(*store.Tx) error) {
	if im.tx != nil && im.err == nil {
		im.err = change(im.tx)
	}
}
