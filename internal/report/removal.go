package report

import (
	"context"
	"errors"
	"time"

	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/store"
)

const (
	// removalStep is how long a transaction of [Service.RemoveSite] goes on taking more reports.
	removalStep = 100 * time.Millisecond
	// removalPause outlasts the 100 ms after which SQLite, in the server's process, next asks for its turn to write.
	removalPause = 120 * time.Millisecond
)

// RemoveSite deletes a site with everything in it. The first site cannot go.
func (s *Service) RemoveSite(ctx context.Context, site store.SiteID) error {
	if site == store.FirstSite {
		return errors.New("the first site cannot be removed; it goes with the data directory")
	}
	// Blobs go first, so that an interrupted run can be repeated, and again for what arrived meanwhile.
	if err := blob.DeleteFolders(s.Uploads.Blobs, store.BlobFolder(site, "")); err != nil {
		return err
	}
	if err := s.deleteAllReports(ctx, site); err != nil {
		return err
	}
	if err := s.DB.Write(ctx, site, (*store.Tx).DeleteSite); err != nil {
		return err
	}
	return blob.DeleteFolders(s.Uploads.Blobs, store.BlobFolder(site, ""))
}

// deleteAllReports works in short transactions, so that the other sites can write meanwhile.
func (s *Service) deleteAllReports(ctx context.Context, site store.SiteID) error {
	for {
		var done bool
		err := s.DB.WriteWithoutScrub(ctx, site, func(tx *store.Tx) error {
			for start := time.Now(); time.Since(start) < removalStep; {
				next, err := tx.ReportsAfter("", 1)
				if done = len(next) == 0; done || err != nil {
					return err
				}
				if err := tx.DeleteReport(next[0].ID); err != nil {
					return err
				}
			}
			return nil
		})
		if done || err != nil {
			return err
		}
		time.Sleep(removalPause)
	}
}
