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
func (s *Service) Colleagues(ctx context.Context, actor account.Actor) (wire.Colleagues, error) {
	list := wire.Colleagues{Colleagues: []wire.Reader{}}
	if err := actor.Require(recipientsOnly...); err != nil {
		return list, err
	}
	users, err := store.Query(ctx, s.DB, actor.Site, (*store.Tx).Users)
	for _, user := range users {
		if canReceive(user) && user.ID != actor.UserID {
			list.Colleagues = append(list.Colleagues, user.Reader())
		}
	}
	return list, err
}

// Grant gives a colleague access to all that is shared in a report, or to nothing.
// If they have it already, only a hand-over has any effect.
func (s *Service) Grant(ctx context.Context, actor account.Actor, id protocol.ReportID, in wire.Grant) error {
	return s.erase(ctx, actor, id, recipientsOnly, func(v *visit) error {
		colleague, err := v.tx.User(in.UserID)
		if err != nil && !errors.Is(err, fault.NotFound) {
			return err
		}
		if !canReceive(colleague) || colleague.ID == actor.UserID {
			return errNotAColleague
		}
		recipients, err := v.tx.RecipientIDs(id)
		if err != nil {
			return err
		}
		if !slices.Contains(recipients, colleague.ID) {
			if len(recipients) >= account.MaxChannelMembers {
				return errTooManyShares
			}
			if err := v.share(colleague, in.KeyPackets); err != nil {
				return err
			}
		}
		if !in.HandOver {
			return nil
		}
		if err := v.tx.RemoveRecipient(id, actor.UserID); err != nil {
			return err
		}
		return v.record("handed_over", colleague.String())
	})
}

// isShared says which items come with access. A guarded identity's outer key comes only from a custodian.
func (v *visit) isShared(kind protocol.Kind) bool {
	private := kind == protocol.KindMessage || kind == protocol.KindIdentityRequest
	return !private && (kind != protocol.KindIdentity || !v.report.IdentityGuarded)
}

func (v *visit) share(colleague store.User, keyPackets []wire.KeyPacket) error {
	items, err := v.visibleItems()
	if err != nil {
		return err
	}
	items = slices.DeleteFunc(items, func(item store.Item) bool { return !v.isShared(item.Kind) })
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
		if err := v.addKeyPacket(item, colleague.Reader(), packet); err != nil {
			return err
		}
		if item.Kind == protocol.KindIdentity {
			if err := v.tx.AddDisclosure(v.report.ID, colleague.Reader(), v.tx.Now); err != nil {
				return err
			}
		}
	}
	if err := v.tx.AddRecipient(v.report, colleague.ID); err != nil {
		return err
	}
	if err := v.tx.Notify(store.NoticeReport, v.report.Number, colleague.ID); err != nil {
		return err
	}
	return v.record("access_granted", colleague.String())
}

// Revoke deletes a recipient's key packets, the actor's own included, unless they are the last.
func (s *Service) Revoke(ctx context.Context, actor account.Actor, id protocol.ReportID, user wire.UserID) error {
	return s.erase(ctx, actor, id, recipientsOnly, func(v *visit) error {
		recipients, err := v.tx.RecipientIDs(id)
		switch {
		case err != nil || !slices.Contains(recipients, user):
			return err
		case len(recipients) == 1:
			return errLastRecipient
		}
		revoked, err := v.tx.User(user)
		if err != nil {
			return err
		}
		if err := v.tx.RemoveRecipient(id, user); err != nil {
			return err
		}
		return v.record("access_revoked", revoked.String())
	})
}
