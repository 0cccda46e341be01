package report

import (
	"cmp"
	"context"
	"errors"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
)

// abandonedAfter leaves time to write for a whole day after attaching a file.
const abandonedAfter = 24 * time.Hour

// Delete deletes a report, with its files, for everyone.
func (s *Service) Delete(ctx context.Context, actor account.Actor, id protocol.ReportID) error {
	if err := s.erase(ctx, actor, id, recipientsOnly, func(v *visit) error { return v.delete("report_deleted") }); err != nil {
		return err
	}
	s.tryRemovingUploads(ctx, actor.Site)
	return nil
}

// Sweep ends the whistleblowers' access that has run out, and deletes abandoned
// uploads, expired reports and those that nobody has a key for.
func (s *Service) Sweep(ctx context.Context, site store.SiteID) error {
	// Each has its own transactions, and a failure in one must not keep the others from deleting.
	receiptsErr := s.sweepReports(ctx, site, (*store.Tx).ExpiredReceipts, (*visit).accessHasEnded,
		func(v *visit) error { return v.tx.DeleteReceipt(v.report.ID) })
	orphansErr := s.sweepReports(ctx, site, (*store.Tx).ReportsWithoutReaders, always,
		func(v *visit) error { return v.delete("report_orphaned") })
	expiredErr := s.sweepReports(ctx, site, (*store.Tx).ReportsPastExpiry, (*visit).isDue,
		func(v *visit) error { return v.delete("report_expired") })
	abandonedErr := s.DB.Write(ctx, site, discardAbandonedUploads)
	remindersErr := s.DB.Write(ctx, site, forgetEarlyReminders)
	blobsErr := s.removeDiscardedUploads(ctx, site)
	return errors.Join(receiptsErr, orphansErr, expiredErr, abandonedErr, remindersErr, blobsErr)
}

func discardAbandonedUploads(tx *store.Tx) error {
	now, err := tx.Earliest()
	if err != nil {
		return err
	}
	return tx.DiscardUploadsIdleSince(now.Add(-abandonedAfter))
}

func (v *visit) delete(action string) error {
	if err := v.record(action, ""); err != nil {
		return err
	}
	return v.tx.DeleteReport(v.report.ID)
}

func (v *visit) accessHasEnded() (bool, error) { return !v.whistleblowerHasAccess(), nil }

func always(*visit) (bool, error) { return true, nil }

// sweepReports searches without holding up writes, and then checks each report again before it acts.
func (s *Service) sweepReports(ctx context.Context, site store.SiteID, list func(*store.Tx) ([]protocol.ReportID, error), applies func(*visit) (bool, error), act func(*visit) error) error {
	var found []protocol.ReportID
	err := s.DB.Read(ctx, site, func(tx *store.Tx) error {
		ids, err := list(tx)
		if err != nil {
			return err
		}
		return forEachThat(tx, ids, applies, func(v *visit) error {
			found = append(found, v.report.ID)
			return nil
		})
	})
	if err != nil {
		return err
	}
	// One report for each transaction keeps the writer free and the journal small, and a bad one holds up no other.
	var firstErr error
	for _, id := range found {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		err := s.DB.Write(ctx, site, func(tx *store.Tx) error { return forEachThat(tx, []protocol.ReportID{id}, applies, act) })
		if errors.Is(err, fault.ErrUnavailable) {
			return err
		}
		firstErr = cmp.Or(firstErr, err)
	}
	return firstErr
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
