package account

import (
	"context"
	"slices"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// CheckTransport fails if someone in a role must use the onion address, and the visitor does not.
func (s *Service) CheckTransport(ctx context.Context, visitor Visitor, role wire.Role) error {
	return s.DB.Read(ctx, visitor.Site, func(tx *store.Tx) error { return s.checkTransport(tx, visitor, role) })
}

func (s *Service) checkTransport(tx *store.Tx, visitor Visitor, role wire.Role) error {
	// Without an onion service, an admin must be able to come in and lift the restriction.
	if visitor.Transport == wire.OverTor || (role == wire.RoleAdmin && !s.ServesOnion) {
		return nil
	}
	onion, err := tx.Onion()
	if err != nil || !slices.Contains(onion.Roles, role) {
		return err
	}
	return fault.New(fault.Forbidden, "onion_only", "This site allows that only over Tor. Open http://%s/ in Tor Browser.", onion.Address).
		Because("", fault.Values{"address": onion.Address})
}
