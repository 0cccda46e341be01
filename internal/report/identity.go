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
func (s *Service) GiveIdentity(ctx context.Context, caller account.Whistleblower, id protocol.ReportID, in wire.NewIdentity) error {
	return s.change(ctx, caller, id, func(a *Access) error { return a.addIdentity(in) })
}

func (a *Access) addIdentity(in wire.NewIdentity) error {
	current, err := a.identity()
	switch {
	case err != nil || (current.Outer != nil && current.Outer.ID == in.Outer.ID):
		return err
	case !current.CanGive:
		return errIdentityClosed
	case !current.GivenAt.IsZero():
		if err := a.Tx.DeleteIdentity(a.Report.ID); err != nil {
			return err
		}
	}
	a.Report.IdentityGuarded = len(current.Custodians) > 0
	if err := a.add(store.Item{ID: in.Outer.ID, Kind: protocol.KindIdentity}, in.Outer.EncBody); err != nil {
		return err
	}
	if err := a.add(store.Item{ID: in.Inner.ID, Kind: protocol.KindIdentityKey}, in.Inner.EncBody); err != nil {
		return err
	}
	if a.Report.IdentityGuarded {
		return a.Tx.SaveReport(a.Report)
	}
	recipients, err := a.Tx.Recipients(a.Report.ID)
	if err != nil {
		return err
	}
	for _, recipient := range recipients {
		if err := a.Tx.AddDisclosure(a.Report.ID, recipient, a.Tx.Now); err != nil {
			return err
		}
	}
	return a.Tx.SaveReport(a.Report)
}

// lastItem returns the newest item of a kind, or the zero item.
func (a *Access) lastItem(kind protocol.Kind) (store.Item, error) {
	items, err := a.Tx.ItemsOfKind(a.Report.ID, a.reader, kind)
	if len(items) == 0 {
		return store.Item{}, err
	}
	return items[len(items)-1], err
}

// lastRequestBy returns the reason of a recipient's newest request for the identity, or the zero item.
func (a *Access) lastRequestBy(recipient wire.UserID) (last store.Item, err error) {
	items, err := a.Tx.ItemsOfKind(a.Report.ID, a.reader, protocol.KindIdentityRequest)
	for _, item := range items {
		if item.RecipientID == recipient {
			last = item
		}
	}
	return last, err
}

func (a *Access) presentIfReadable(item store.Item) *wire.Item {
	if item.KeyPacket == nil {
		return nil
	}
	if a.byWhistleblower() {
		item.Sequence = 0
	}
	return new(present(item))
}

func (a *Access) identity() (wire.Identity, error) {
	outer, err := a.lastItem(protocol.KindIdentity)
	if err != nil {
		return wire.Identity{}, err
	}
	inner, err := a.lastItem(protocol.KindIdentityKey)
	if err != nil {
		return wire.Identity{}, err
	}
	custodians, err := a.Tx.IdentityCustodians(a.Report.ID)
	if err != nil {
		return wire.Identity{}, err
	}
	givenTo, err := a.Tx.Disclosures(a.Report.ID)
	if err != nil {
		return wire.Identity{}, err
	}
	identity := wire.Identity{
		GivenAt: outer.CreatedAt, Guarded: a.Report.IdentityGuarded, Custodians: custodians, GivenTo: givenTo,
		Outer: a.presentIfReadable(outer), Inner: a.presentIfReadable(inner),
	}
	if a.Report.Import.State == store.ImportedPlaintext {
		return identity, nil
	}
	user, isUser := a.reader.User()
	if !isUser {
		// Once its last custodian is gone nobody could release it, so it can be given anew.
		if identity.GivenAt.IsZero() || (identity.Guarded && len(custodians) == 0) {
			identity.Custodians, identity.CanGive, err = a.Tx.Custody(a.Channel)
		}
		return identity, err
	}
	// A request from before the recipient lost and regained access no longer counts.
	reason, err := a.lastRequestBy(user)
	if err != nil || reason.KeyPacket == nil {
		return identity, err
	}
	request, err := a.Tx.IdentityRequest(a.Report.ID, reason.ID)
	identity.Request = &request
	return identity, err
}

// RequestIdentity asks the custodians for the identity, with a reason that only they can read.
func (s *Service) RequestIdentity(ctx context.Context, caller account.Staff, id protocol.ReportID, in wire.NewItem) error {
	return s.change(ctx, caller, id, func(a *Access) error {
		identity, err := a.identity()
		last := identity.Request
		switch {
		case err != nil || (last != nil && last.ID == in.ID):
			return err
		case len(identity.Custodians) == 0, identity.Outer != nil, last != nil && last.State == wire.Pending:
			return errNothingToAsk
		}
		added, err := a.addOnce(store.Item{ID: in.ID, Kind: protocol.KindIdentityRequest, RecipientID: caller.UserID}, in.EncBody)
		if !added || err != nil {
			return err
		}
		return a.Tx.SaveIdentityRequest(id, wire.IdentityRequest{ID: in.ID, State: wire.Pending})
	})
}
