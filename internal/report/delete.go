package report

import (
	"context"
	"errors"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/store"
	"letterlock/protocol"
)

// abandonedAfter leaves time to write for a whole day after attaching a file.
const abandonedAfter = 24 * time.Hour

// Delete deletes a report, with its files, for everyone.
func (s *Service) Delete(ctx context.Context, actor account.Actor, id protocol.ReportID) error {
	if err := s.erase(ctx, actor, id, recipientsOnly, func(v *visit) error { return v.delete("report_deleted") }); err != nil {
		return err
	}
	return s.removeDiscardedUploads(ctx, actor.Site)
}

// Sweep ends the whistleblowers' access that has run out, and deletes abandoned
// uploads, stray blobs, expired reports and those that nobody has a key for.
func (s *Service) Sweep(ctx context.Context, site store.SiteID) error {
	var now time.Time
	err := s.DB.Write(ctx, site, func(tx *store.Tx) error {
		now = tx.Now
		if err := forEach(tx.ExpiredReceipts, tx.DeleteReceipt); err != nil {
			return err
		}
		if err := sweepReports(tx, tx.ReportsWithoutReaders, func(v *visit) error { return v.delete("report_orphaned") }); err != nil {
			return err
		}
		if err := sweepReports(tx, tx.ReportsPastExpiry, (*visit).deleteIfDue); err != nil {
			return err
		}
		return tx.DiscardUploadsIdleSince(tx.Now.Add(-abandonedAfter))
	})
	if err != nil {
		return err
	}
	return errors.Join(s.removeDiscardedUploads(ctx, site), s.removeStrayBlobs(ctx, site, now))
}

func (v *visit) delete(action string) error {
	return errors.Join(v.record(action, ""), v.tx.DeleteReport(v.report.ID))
}

func sweepReports(tx *store.Tx, list func() ([]protocol.ReportID, error), do func(*visit) error) error {
	return forEach(list, func(id protocol.ReportID) error {
		v, err := load(tx, account.Actor{}, id)
		if err != nil {
			return err
		}
		return do(v)
	})
}

func forEach(list func() ([]protocol.ReportID, error), do func(protocol.ReportID) error) error {
	ids, err := list()
	for _, id := range ids {
		if err := do(id); err != nil {
			return err
		}
	}
	return err
}

// removeDiscardedUploads deletes blobs before rows, so that an interrupted run is finished by the next.
func (s *Service) removeDiscardedUploads(ctx context.Context, site store.SiteID) error {
	ids, err := store.Query(ctx, s.DB, site, (*store.Tx).DiscardedUploads)
	if err != nil || len(ids) == 0 {
		return err
	}
	for _, id := range ids {
		if err := s.Blobs.DeleteFolder(blobFolder(site, id)); err != nil {
			return err
		}
	}
	return s.DB.Write(ctx, site, func(tx *store.Tx) error {
		for _, id := range ids {
			if err := tx.DeleteUpload(id); err != nil {
				return err
			}
		}
		return nil
	})
}
