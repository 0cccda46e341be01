package report

import (
	"context"
	"errors"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

var (
	errNotAColleague = fault.New(fault.Conflict, "not_a_colleague", "Access can go only to another recipient who is enabled and has an approved key.")
	errLastRecipient = fault.New(fault.Conflict, "last_recipient", "This is the report's last recipient. Hand it over, or delete it.")
	errTooManyShares = fault.New(fault.TooLarge, "too_many_recipients", "A report has at most %d recipients.", account.MaxChannelMembers)
)

func canReceive(user store.User) bool { return user.Role == wire.RoleRecipient && user.Ready() }

// Colleagues lists the other recipients who can be given access.
func (s *Service) Colleagues(ctx context.Context, caller account.Staff) (wire.Colleagues, error) {
	list := wire.Colleagues{Colleagues: []wire.Reader{}}
	if err := caller.Require(wire.RoleRecipient); err != nil {
		return list, err
	}
	users, err := store.Query(ctx, s.DB, caller.Site, (*store.Tx).Users)
	for _, user := range users {
		if canReceive(user) && user.ID != caller.UserID {
			list.Colleagues = append(list.Colleagues, user.Reader())
		}
	}
	return list, err
}

// Grant gives a colleague access to all that is shared in a report, or to nothing.
// If they have it already, only a hand-over has any effect. A hand-over that is sent again succeeds again.
func (s *Service) Grant(ctx context.Context, caller account.Staff, id protocol.ReportID, in wire.Grant) error {
	err := s.grant(ctx, caller, id, in)
	if in.HandOver && errors.Is(err, fault.NotFound) {
		return s.confirmHandOver(ctx, caller, id, in.UserID)
	}
	return err
}

func (s *Service) grant(ctx context.Context, caller account.Staff, id protocol.ReportID, in wire.Grant) error {
	return s.change(ctx, caller, id, func(a *Access) error {
		colleague, err := a.Tx.User(in.UserID)
		if err != nil && !errors.Is(err, fault.NotFound) {
			return err
		}
		if !canReceive(colleague) || colleague.ID == caller.UserID {
			return errNotAColleague
		}
		recipients, err := a.Tx.RecipientIDs(id)
		if err != nil {
			return err
		}
		if !slices.Contains(recipients, colleague.ID) {
			if len(recipients) >= account.MaxChannelMembers {
				return errTooManyShares
			}
			if err := a.share(colleague, in.KeyPackets); err != nil {
				return err
			}
		}
		if !in.HandOver {
			return nil
		}
		if in.GiveUpTo != nil {
			if err := a.checkNoUnreadMessageAfter(caller.UserID, *in.GiveUpTo); err != nil {
				return err
			}
		}
		if err := a.Tx.RemoveRecipient(id, caller.UserID); err != nil {
			return err
		}
		return a.record("handed_over", colleague.String())
	})
}

func (a *Access) share(colleague store.User, keyPackets []wire.KeyPacket) error {
	items, err := a.visibleItems()
	if err != nil {
		return err
	}
	items = slices.DeleteFunc(items, func(item store.Item) bool { return !item.Kind.IsShared(a.Report.IdentityGuarded) })
	packets := map[protocol.ItemID][]byte{}
	for _, keyPacket := range keyPackets {
		packets[keyPacket.ItemID] = keyPacket.Packet
	}
	if len(packets) != len(items) {
		return errReadersChanged
	}
	for _, item := range items {
		packet, listed := packets[item.ID]
		if !listed {
			return errReadersChanged
		}
		if len(packet) == 0 {
			continue
		}
		if err := a.addKeyPacket(item, colleague.Reader(), packet); err != nil {
			return err
		}
		if item.Kind == protocol.KindIdentity {
			if err := a.Tx.AddDisclosure(a.Report.ID, colleague.Reader(), a.Tx.Now); err != nil {
				return err
			}
		}
	}
	if err := a.Tx.AddRecipient(a.Report, colleague.ID); err != nil {
		return err
	}
	if err := a.Tx.Notify(store.NoticeReport, a.Report.Number, colleague.ID); err != nil {
		return err
	}
	return a.record("access_granted", colleague.String())
}

// Revoke deletes a recipient's key packets, the caller's own included, unless they are the last.
func (s *Service) Revoke(ctx context.Context, caller account.Staff, id protocol.ReportID, user wire.UserID) error {
	return s.change(ctx, caller, id, func(a *Access) error {
		recipients, err := a.Tx.RecipientIDs(id)
		switch {
		case err != nil || !slices.Contains(recipients, user):
			return err
		case len(recipients) == 1:
			return errLastRecipient
		}
		return a.revoke(user)
	})
}

func (a *Access) revoke(user wire.UserID) error {
	revoked, err := a.Tx.User(user)
	if err != nil {
		return err
	}
	if err := a.Tx.RemoveRecipient(a.Report.ID, user); err != nil {
		return err
	}
	return a.record("access_revoked", revoked.String())
}
