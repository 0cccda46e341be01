package report

import (
	"context"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/store"
	"letterlock/protocol"
)

// abandonedAfter leaves time to write for a whole day after attaching a file.
const abandonedAfter = 24 * time.Hour

// Delete deletes a report, with its files, for everyone.
func (s *Service) Delete(ctx context.Context, actor account.Actor, id protocol.ReportID) error {
	if err := s.change(ctx, actor, id, recipientsOnly, func(v *visit) error { return v.tx.DeleteReport(id) }); err != nil {
		return err
	}
	defer s.DB.ScrubNow(ctx)
	return s.removeDiscardedUploads(ctx, actor.Site)
}

// Sweep ends the whistleblowers' access that has run out, and deletes abandoned
// uploads and the reports that nobody has a key for.
func (s *Service) Sweep(ctx context.Context, site store.SiteID) error {
	err := s.DB.Write(ctx, site, func(tx *store.Tx) error {
		if err := forEach(tx.ExpiredReceipts, tx.DeleteReceipt); err != nil {
			return err
		}
		if err := forEach(tx.ReportsWithoutReaders, tx.DeleteReport); err != nil {
			return err
		}
		return tx.DiscardUploadsIdleSince(tx.Now.Add(-abandonedAfter))
	})
	if err != nil {
		return err
	}
	return s.removeDiscardedUploads(ctx, site)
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
