package report

import (
	"context"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

var (
	errIdentityClosed = fault.New(fault.Conflict, "identity_closed", "The identity was given already, or this channel cannot take it now.")
	errNothingToAsk   = fault.New(fault.Conflict, "nothing_to_ask", "No custodian holds an identity that you lack, or your request is pending.")
)

// GiveIdentity adds a whistleblower's identity to a report that they sent without.
func (s *Service) GiveIdentity(ctx context.Context, actor account.Actor, id protocol.ReportID, in wire.NewIdentity) error {
	return s.erase(ctx, actor, id, whistleblowerOnly, func(v *visit) error { return v.addIdentity(in) })
}

func (v *visit) addIdentity(in wire.NewIdentity) error {
	current, err := v.identity()
	switch {
	case err != nil || (current.Outer != nil && current.Outer.ID == in.Outer.ID):
		return err
	case !current.CanGive:
		return errIdentityClosed
	case !current.GivenAt.IsZero():
		if err := v.tx.DeleteIdentity(v.report.ID); err != nil {
			return err
		}
	}
	v.report.IdentityGuarded = len(current.Custodians) > 0
	if err := v.add(store.Item{ID: in.Outer.ID, Kind: protocol.KindIdentity}, in.Outer.EncBody); err != nil {
		return err
	}
	if err := v.add(store.Item{ID: in.Inner.ID, Kind: protocol.KindIdentityKey}, in.Inner.EncBody); err != nil {
		return err
	}
	if v.report.IdentityGuarded {
		return v.tx.SaveReport(v.report)
	}
	recipients, err := v.tx.Recipients(v.report.ID)
	if err != nil {
		return err
	}
	for _, recipient := range recipients {
		if err := v.tx.AddDisclosure(v.report.ID, recipient, v.tx.Now); err != nil {
			return err
		}
	}
	return v.tx.SaveReport(v.report)
}

// lastItem returns the newest item of a kind that is for or from recipient, or the zero item.
func (v *visit) lastItem(kind protocol.Kind, recipient wire.UserID) (last store.Item, err error) {
	items, err := v.tx.ItemsOfKind(v.report.ID, v.actor.UserID, kind)
	for _, item := range items {
		if item.RecipientID == recipient {
			last = item
		}
	}
	return last, err
}

func (v *visit) presentIfReadable(item store.Item) *wire.Item {
	if item.KeyPacket == nil {
		return nil
	}
	if v.byWhistleblower() {
		item.Sequence = 0
	}
	return new(present(item))
}

func (v *visit) identity() (wire.Identity, error) {
	outer, err := v.lastItem(protocol.KindIdentity, "")
	if err != nil {
		return wire.Identity{}, err
	}
	inner, err := v.lastItem(protocol.KindIdentityKey, "")
	if err != nil {
		return wire.Identity{}, err
	}
	custodians, err := v.tx.IdentityCustodians(v.report.ID)
	if err != nil {
		return wire.Identity{}, err
	}
	givenTo, err := v.tx.Disclosures(v.report.ID)
	if err != nil {
		return wire.Identity{}, err
	}
	identity := wire.Identity{
		GivenAt: outer.CreatedAt, Guarded: v.report.IdentityGuarded, Custodians: custodians, GivenTo: givenTo,
		Outer: v.presentIfReadable(outer), Inner: v.presentIfReadable(inner),
	}
	if v.report.Legacy {
		return identity, nil
	}
	if v.byWhistleblower() {
		// Once its last custodian is gone nobody could release it, so it can be given anew.
		if identity.GivenAt.IsZero() || (identity.Guarded && len(custodians) == 0) {
			identity.Custodians, identity.CanGive, err = v.tx.Custody(v.channel)
		}
		return identity, err
	}
	// A request from before the recipient lost and regained access no longer counts.
	reason, err := v.lastItem(protocol.KindIdentityRequest, v.actor.UserID)
	if err != nil || reason.KeyPacket == nil {
		return identity, err
	}
	request, err := v.tx.IdentityRequest(v.report.ID, reason.ID)
	identity.Request = &request
	return identity, err
}

// RequestIdentity asks the custodians for the identity, with a reason that only they can read.
func (s *Service) RequestIdentity(ctx context.Context, actor account.Actor, id protocol.ReportID, in wire.NewItem) error {
	return s.change(ctx, actor, id, recipientsOnly, func(v *visit) error {
		identity, err := v.identity()
		last := identity.Request
		switch {
		case err != nil || (last != nil && last.ID == in.ID):
			return err
		case len(identity.Custodians) == 0, identity.Outer != nil, last != nil && last.State == wire.Pending:
			return errNothingToAsk
		}
		added, err := v.addOnce(store.Item{ID: in.ID, Kind: protocol.KindIdentityRequest, RecipientID: actor.UserID}, in.EncBody)
		if !added || err != nil {
			return err
		}
		return v.tx.SaveIdentityRequest(id, wire.IdentityRequest{ID: in.ID, State: wire.Pending})
	})
}
