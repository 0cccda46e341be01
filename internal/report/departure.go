package report

import (
	"context"
	"slices"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

const (
	maxReportsWithUnreadMessages = 10_000
	// handOverRepeatable is how long a hand-over can be sent again after its reply was lost.
	handOverRepeatable = time.Hour
)

var (
	errUnreadMessages = fault.New(fault.Conflict, "unread_messages", "You have an unread private message after give_up_to, which would be lost.")
	errLastEnabled    = fault.New(fault.Conflict, "last_enabled_recipient", "No other recipient of this report has an enabled account. Hand it over, or delete it.")
)

// UnreadMessages lists what a recipient would lose unread by handing reports over or leaving them.
func (s *Service) UnreadMessages(ctx context.Context, caller account.Staff) (wire.UnreadMessagesList, error) {
	if err := caller.Require(wire.RoleRecipient); err != nil {
		return wire.UnreadMessagesList{}, err
	}
	reports, err := store.Query(ctx, s.DB, caller.Site, func(tx *store.Tx) ([]wire.UnreadMessages, error) {
		return tx.ReportsWithUnreadMessages(caller.UserID, maxReportsWithUnreadMessages)
	})
	return wire.UnreadMessagesList{Reports: reports}, err
}

// Leave gives up the caller's own access. Unlike [Service.Revoke], it refuses to leave a report to disabled accounts,
// or to lose a private message that the caller was not warned of.
func (s *Service) Leave(ctx context.Context, caller account.Staff, id protocol.ReportID, in wire.Departure) error {
	return s.change(ctx, caller, id, func(a *Access) error {
		staysReadable, err := a.Tx.HasOtherEnabledRecipient(id, caller.UserID)
		if err != nil {
			return err
		}
		if !staysReadable {
			return errLastEnabled
		}
		if err := a.checkNoUnreadMessageAfter(caller.UserID, in.GiveUpTo); err != nil {
			return err
		}
		return a.revoke(caller.UserID)
	})
}

func (a *Access) checkNoUnreadMessageAfter(user wire.UserID, sequence int) error {
	last, err := a.Tx.LastUnreadMessage(a.Report.ID, user)
	if err != nil {
		return err
	}
	if last > sequence {
		return errUnreadMessages
	}
	return nil
}

// confirmHandOver fails with [fault.NotFound] unless the caller has just handed the report to this colleague.
// It answers a repeat from someone who, if their first try arrived, has no access any more.
func (s *Service) confirmHandOver(ctx context.Context, caller account.Staff, id protocol.ReportID, to wire.UserID) error {
	if err := caller.Require(wire.RoleRecipient); err != nil {
		return err
	}
	return s.DB.Read(ctx, caller.Site, func(tx *store.Tx) error {
		report, err := tx.Report(id)
		if err != nil {
			return err
		}
		colleague, err := tx.User(to)
		if err != nil {
			return err
		}
		handedTo, err := tx.SubjectsSince(caller.UserID, "handed_over", report.Number, tx.Now.Add(-handOverRepeatable))
		if err == nil && !slices.Contains(handedTo, colleague.String()) {
			return fault.NotFound
		}
		return err
	})
}
