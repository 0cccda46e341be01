package report

import (
	"context"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/protocol"
	"letterlock/wire"
)

const (
	// warningPeriod is the least time between first reading a report and its deletion.
	warningPeriod    = 14 * 24 * time.Hour
	maxPostponeYears = 100
)

var (
	errNotLater     = fault.New(fault.Invalid, "not_later", "until must be after the current date, and within %d years.", maxPostponeYears)
	errPastDeletion = fault.New(fault.Conflict, "past_deletion", "The report will be deleted before until. Set postpone_deletion to move that too.")
)

// deletionDate is zero for a report that is kept for ever.
func (s *State) deletionDate() time.Time {
	expires := s.Report.ExpiresAt
	if !expires.IsZero() && !s.Channel.StrictRetention && expires.Before(s.Report.FeedbackDueAt) {
		return s.Report.FeedbackDueAt
	}
	return expires
}

func (s *State) keptWhileUnread() (bool, error) {
	if s.Report.ExpiresAt.IsZero() || s.Channel.StrictRetention {
		return false, nil
	}
	return s.Tx.IsUnread(s.Report.ID)
}

// warnBeforeDeletion stops a report that was kept only for being unread from
// vanishing as soon as it is read. The caller saves the report.
func (a *Access) warnBeforeDeletion() error {
	kept, err := a.keptWhileUnread()
	if !kept || err != nil {
		return err
	}
	now, err := a.Tx.Latest()
	if err != nil {
		return err
	}
	if warned := now.Add(warningPeriod); a.Report.ExpiresAt.Before(warned) {
		a.Report.ExpiresAt = warned
	}
	return nil
}

func (s *State) isDue() (bool, error) {
	kept, err := s.keptWhileUnread()
	if kept || err != nil {
		return false, err
	}
	now, err := s.Tx.Earliest()
	if err != nil {
		return false, err
	}
	return !now.Before(s.deletionDate()), nil
}

// PostponeExpiry moves a report's deletion to a later date.
func (s *Service) PostponeExpiry(ctx context.Context, caller account.Staff, id protocol.ReportID, in wire.Postponement) error {
	return s.change(ctx, caller, id, func(a *Access) error {
		return a.postpone(&a.Report.ExpiresAt, in.Until, "expiry_postponed")
	})
}

// ExtendAccess keeps a whistleblower's receipt working until a later date, and the report too if that is asked for.
func (s *Service) ExtendAccess(ctx context.Context, caller account.Staff, id protocol.ReportID, in wire.AccessExtension) error {
	return s.change(ctx, caller, id, func(a *Access) error {
		if !a.WhistleblowerHasAccess {
			return errAccessEnded
		}
		if err := a.postpone(&a.Report.WBAccessEndsAt, in.Until, "access_extended"); err != nil {
			return err
		}
		deletion := a.deletionDate()
		if in.PostponeDeletion == nil || deletion.IsZero() || !in.Until.After(deletion) {
			return nil
		}
		if !*in.PostponeDeletion {
			return errPastDeletion
		}
		return a.postpone(&a.Report.ExpiresAt, in.Until, "expiry_postponed")
	})
}

func (a *Access) postpone(date *time.Time, until time.Time, action string) error {
	now, err := a.Tx.Earliest()
	if err != nil {
		return err
	}
	if date.IsZero() || until.Before(*date) || until.Before(now) || until.After(a.Tx.Now.AddDate(maxPostponeYears, 0, 0)) {
		return errNotLater
	}
	*date = until
	// The history names the day that was chosen, which in UTC can be another.
	return a.Save(action, until.Format(time.DateOnly))
}
