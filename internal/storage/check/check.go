// Package check verifies a site's database and segments without changing them.
// It holds no key, so it sees the form of an item and never whether it decrypts.
// What it prints names reports by number, and holds no id, key or digest.
package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"letterlock/internal/fault"
	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
)

// reportsPerSnapshot keeps each snapshot short: a running server cannot empty its journal during one.
const reportsPerSnapshot = 50

// Options say what to check, and where to write.
type Options struct {
	Database store.Source
	Blobs    blob.Store
	// Findings gets a line for each problem or note, as it is found.
	Findings io.Writer
	// Progress gets a line every ProgressEvery, which must be positive.
	Progress      io.Writer
	ProgressEvery time.Duration
}

// Result counts what was looked at and found. A note is not damage.
type Result struct {
	Reports, Segments, Problems, Notes int
	Bytes                              int64
}

type checker struct {
	Options
	Result
	site store.SiteID
	// prefix names the site if there are several.
	prefix string
	// partial counts the site's half-written blobs.
	partial int
	total   int
	stop    context.CancelCauseFunc

	// output guards status and both writers.
	output sync.Mutex
	status string
}

// Run checks every site. Damage is counted in the result; an error means that the check could not be finished.
func Run(ctx context.Context, options Options) (Result, error) {
	if err := store.RequireCurrent(ctx, options.Database); err != nil {
		return Result{}, err
	}
	c := &checker{Options: options, status: "Checking the database's pages and indexes"}
	ctx, c.stop = context.WithCancelCause(ctx)
	var showing sync.WaitGroup
	showing.Go(func() { c.showProgress(ctx) })
	defer showing.Wait()
	defer c.stop(nil)
	err := c.run(ctx)
	if cause := context.Cause(ctx); errors.Is(cause, fault.ErrUnavailable) {
		err = cause
	} else if cause != nil {
		err = errors.New("interrupted before everything was checked")
	}
	return c.Result, err
}

func (c *checker) run(ctx context.Context) error {
	c.inspect(ctx, "database", func(tx *store.Tx, found *findings) error {
		faults, err := tx.Faults()
		for _, text := range faults {
			found.problem("%s", text)
		}
		return err
	})
	sites, err := store.ReadOnly(ctx, c.Database, store.NoSite, (*store.Tx).SitesFrom)
	if err != nil {
		return fmt.Errorf("list the sites: %w", err)
	}
	if len(sites) == 0 {
		return errors.New("the database holds no site")
	}
	for _, c.site = range sites {
		if c.partial = 0; len(sites) > 1 {
			c.prefix = fmt.Sprintf("site %d, ", c.site)
		}
		c.inspect(ctx, "accounts", checkAccounts)
		c.checkReports(ctx)
		c.checkLeftovers(ctx)
	}
	return nil
}

// inspect runs work on a snapshot and prints what it finds. Failing to read is a problem too.
func (c *checker) inspect(ctx context.Context, subject string, work func(*store.Tx, *findings) error) (readable bool) {
	found, err := store.ReadOnly(ctx, c.Database, c.site, func(tx *store.Tx) (findings, error) {
		found := findings{subject: subject}
		err := work(tx, &found)
		return found, err
	})
	if err != nil {
		// Work may have named a narrower subject, unless it never ran.
		found.subject = cmp.Or(found.subject, subject)
		c.unreadable(&found, "cannot be read", err)
	}
	c.print(ctx, found)
	return err == nil
}

// unreadable records a problem, unless the storage is out of reach, which says nothing about the data and ends the check.
func (c *checker) unreadable(found *findings, what string, err error) {
	if errors.Is(err, fault.ErrUnavailable) {
		c.stop(err)
	}
	found.problem("%s: %v", what, err)
}

func (c *checker) checkReports(ctx context.Context) {
	c.inspect(ctx, "reports", func(tx *store.Tx, _ *findings) error {
		count, err := tx.CountReports()
		c.total = c.Reports + count
		return err
	})
	parsed := map[string]*protocol.PublicKey{}
	for after := protocol.ReportID(""); ctx.Err() == nil; {
		var batch []store.NumberedReport
		var files []file
		c.advance()
		c.inspect(ctx, "reports", func(tx *store.Tx, found *findings) (err error) {
			if batch, err = tx.ReportsAfter(after, reportsPerSnapshot); err != nil {
				return err
			}
			batch, files, err = checkBatch(tx, found, batch, parsed)
			return err
		})
		if len(batch) == 0 {
			return
		}
		for _, file := range files {
			c.checkFile(ctx, file)
		}
		c.Reports, after = c.Reports+len(batch), batch[len(batch)-1].ID
	}
}

func (c *checker) checkLeftovers(ctx context.Context) {
	c.setStatus("Looking for leftovers")
	c.inspect(ctx, "uploads", func(tx *store.Tx, found *findings) error {
		unowned, err := tx.CountUploadsWithoutItem()
		if err != nil {
			return err
		}
		if unowned > 0 {
			found.problem("%d attached to no report", unowned)
		}
		unattached, err := tx.CountUnattachedUploads()
		if unattached > 0 {
			found.note("%d unfinished or being deleted; the server removes abandoned ones", unattached)
		}
		return err
	})
	found, strays := findings{subject: "blobs"}, 0
	for folders, err := range c.Blobs.Folders(store.BlobFolder(c.site, "")) {
		if err == nil {
			folders, err = store.ReadOnly(ctx, c.Database, c.site, func(tx *store.Tx) ([]string, error) {
				return tx.FoldersWithoutUpload(folders)
			})
		}
		if err != nil {
			c.unreadable(&found, "cannot be listed", err)
			break
		}
		strays += len(folders)
	}
	if strays > 0 {
		found.note("folders without an upload, which the server will remove: %d", strays)
	}
	if c.partial > 0 {
		found.note("half-written copies, which the server will remove: %d", c.partial)
	}
	c.print(ctx, found)
}
