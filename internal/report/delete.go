package report

import (
	"cmp"
	"context"
	"errors"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// Delete deletes a report, with its files, for everyone.
func (s *Service) Delete(ctx context.Context, caller account.Staff, id protocol.ReportID) error {
	err := s.change(ctx, caller, id, func(a *Access) error {
		if err := a.record("report_deleted", ""); err != nil {
			return err
		}
		return a.Tx.DeleteReport(id)
	})
	if err != nil {
		return err
	}
	s.Uploads.TryRemovingDiscarded(ctx, caller.Site)
	return nil
}

// Sweep ends the whistleblowers' access that has run out, and deletes expired reports and those that nobody has a key
// for. The caller then sweeps the uploads, and scrubs.
func (s *Service) Sweep(ctx context.Context, site store.SiteID) error {
	// Each has its own transactions, and a failure in one must not keep the others from deleting.
	receiptsErr := s.sweepReports(ctx, site, (*store.Tx).ExpiredReceipts, (*State).accessHasEnded,
		func(state *State) error { return state.Tx.DeleteReceipt(state.Report.ID) })
	orphansErr := s.sweepReports(ctx, site, (*store.Tx).ReportsWithoutReaders, always, deleteAs("report_orphaned"))
	expiredErr := s.sweepReports(ctx, site, (*store.Tx).ReportsPastExpiry, (*State).isDue, deleteAs("report_expired"))
	remindersErr := s.DB.Write(ctx, site, forgetEarlyReminders)
	return errors.Join(receiptsErr, orphansErr, expiredErr, remindersErr)
}

// deleteAs returns the server's own deletion of a report, audited as action.
func deleteAs(action string) func(*State) error {
	return func(state *State) error {
		if err := state.Tx.AddServerEvent(wire.Event{Action: action, ReportNumber: state.Report.Number}); err != nil {
			return err
		}
		return state.Tx.DeleteReport(state.Report.ID)
	}
}

func (s *State) accessHasEnded() (bool, error) { return !s.WhistleblowerHasAccess, nil }

func always(*State) (bool, error) { return true, nil }

// sweepReports searches without holding up writes, and then checks each report again before it acts.
func (s *Service) sweepReports(ctx context.Context, site store.SiteID, list func(*store.Tx) ([]protocol.ReportID, error), applies func(*State) (bool, error), act func(*State) error) error {
	var found []protocol.ReportID
	err := s.DB.Read(ctx, site, func(tx *store.Tx) error {
		ids, err := list(tx)
		if err != nil {
			return err
		}
		return forEachThat(tx, ids, applies, func(state *State) error {
			found = append(found, state.Report.ID)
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
		err := s.DB.WriteWithoutScrub(ctx, site, func(tx *store.Tx) error { return forEachThat(tx, []protocol.ReportID{id}, applies, act) })
		if errors.Is(err, fault.ErrUnavailable) {
			return err
		}
		firstErr = cmp.Or(firstErr, err)
	}
	return firstErr
}

func forEachThat(tx *store.Tx, ids []protocol.ReportID, applies func(*State) (bool, error), act func(*State) error) error {
	for _, id := range ids {
		state, err := load(tx, id)
		if errors.Is(err, fault.NotFound) {
			continue
		}
		due := false
		if err == nil {
			due, err = applies(state)
		}
		if due && err == nil {
			err = act(state)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
