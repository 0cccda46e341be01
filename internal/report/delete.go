package report

import (
	"context"
	"errors"
	"slices"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/fault"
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
// uploads, expired reports and those that nobody has a key for.
func (s *Service) Sweep(ctx context.Context, site store.SiteID) error {
	err := errors.Join(
		s.sweepReports(ctx, site, (*store.Tx).ExpiredReceipts, (*visit).accessHasEnded, func(v *visit) error { return v.tx.DeleteReceipt(v.report.ID) }),
		s.sweepReports(ctx, site, (*store.Tx).ReportsWithoutReaders, always, func(v *visit) error { return v.delete("report_orphaned") }),
		s.sweepReports(ctx, site, (*store.Tx).ReportsPastExpiry, (*visit).isDue, func(v *visit) error { return v.delete("report_expired") }),
		s.DB.Write(ctx, site, func(tx *store.Tx) error { return tx.DiscardUploadsIdleSince(tx.Now.Add(-abandonedAfter)) }),
	)
	return errors.Join(err, s.removeDiscardedUploads(ctx, site))
}

func (v *visit) delete(action string) error {
	return errors.Join(v.record(action, ""), v.tx.DeleteReport(v.report.ID))
}

func (v *visit) accessHasEnded() (bool, error) { return !v.whistleblowerHasAccess(), nil }

func always(*visit) (bool, error) { return true, nil }

// sweepReports searches without holding up writes, and then checks each report again before it acts.
func (s *Service) sweepReports(ctx context.Context, site store.SiteID, list func(*store.Tx) ([]protocol.ReportID, error), applies func(*visit) (bool, error), act func(*visit) error) error {
	const batchSize = 100
	var found []protocol.ReportID
	err := s.DB.Read(ctx, site, func(tx *store.Tx) error {
		ids, err := list(tx)
		return errors.Join(err, forEachThat(tx, ids, applies, func(v *visit) error {
			found = append(found, v.report.ID)
			return nil
		}))
	})
	for batch := range slices.Chunk(found, batchSize) {
		err = errors.Join(err, s.DB.Write(ctx, site, func(tx *store.Tx) error { return forEachThat(tx, batch, applies, act) }))
	}
	return err
}

func forEachThat(tx *store.Tx, ids []protocol.ReportID, applies func(*visit) (bool, error), act func(*visit) error) error {
	for _, id := range ids {
		v, err := load(tx, account.Actor{}, id)
		if errors.Is(err, fault.NotFound) {
			continue
		}
		due := false
		if err == nil {
			due, err = applies(v)
		}
		if due && err == nil {
			err = act(v)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// removeDiscardedUploads deletes blobs before rows, so that an interrupted run is finished by the next.
func (s *Service) removeDiscardedUploads(ctx context.Context, site store.SiteID) error {
	ids, err := store.Query(ctx, s.DB, site, (*store.Tx).DiscardedUploads)
	if err != nil || len(ids) == 0 {
		return err
	}
	for _, id := range ids {
		if err := s.Blobs.DeleteFolder(BlobFolder(site, id)); err != nil {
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
