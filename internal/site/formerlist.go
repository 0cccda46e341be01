package site

import (
	"context"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle/budget"
	"letterlock/protocol"
	"letterlock/wire"
)

// keepDroppedApprovals keeps the current list if it approves a recipient's key or name that the next one does not.
// What they wrote under it can then still be verified.
func keepDroppedApprovals(tx *store.Tx, nextKey *protocol.PublicKey, next protocol.List) error {
	current, err := tx.SignedList()
	if current == nil || err != nil {
		return err
	}
	dropped := droppedApprovals(*current, nextKey, next)
	if len(dropped) == 0 {
		return nil
	}
	return tx.KeepFormerList(*current, dropped)
}

// droppedApprovals returns none for a damaged list, which proves nothing and must not stop its own replacement.
func droppedApprovals(current wire.SignedList, nextKey *protocol.PublicKey, next protocol.List) (dropped []store.Approval) {
	key, err := protocol.ParsePublicKey(current.SiteKey)
	if err != nil {
		return nil
	}
	list, err := key.VerifyList(current.Document, current.Signature)
	if err != nil {
		return nil
	}
	for _, person := range list.People {
		stays := key.Fingerprint() == nextKey.Fingerprint() && slices.Contains(next.People, person)
		if !stays && person.Role == string(wire.RoleRecipient) {
			dropped = append(dropped, store.Approval{SiteKey: key.Fingerprint(), Fingerprint: person.Fingerprint, NameSHA256: person.NameSHA256})
		}
	}
	return dropped
}

// FormerList returns a replaced list that proves an approval, to anyone who reads what recipients write.
func (s *Service) FormerList(ctx context.Context, caller account.SignedIn, approval store.Approval) (wire.SignedList, error) {
	if staff, isStaff := caller.(account.Staff); isStaff {
		if err := staff.Require(wire.RoleRecipient, wire.RoleCustodian); err != nil {
			return wire.SignedList{}, err
		}
	}
	site := caller.AsVisitor().Site
	size, err := store.Query(ctx, s.DB, site, func(tx *store.Tx) (int64, error) { return tx.FormerListSize(approval) })
	if err != nil {
		return wire.SignedList{}, err
	}
	// It is held as it is stored, and twice more while it is encoded.
	if err := budget.Of(ctx).Reserve(ctx, budget.Texts, 3*size); err != nil {
		return wire.SignedList{}, err
	}
	return store.Query(ctx, s.DB, site, func(tx *store.Tx) (wire.SignedList, error) { return tx.FormerList(approval) })
}
