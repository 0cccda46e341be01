package site

import (
	"context"
	"slices"
	"strings"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

var (
	errNoOnion       = fault.New(fault.Conflict, "no_onion", "This site has no onion address. Run the server with --onion first.")
	errOwnOnionFirst = fault.New(fault.Conflict, "own_onion_first", "Sign in at the onion address before you require it of admins.")
)

// Onion returns the site's onion address and who must use it.
func (s *Service) Onion(ctx context.Context, caller account.Staff) (wire.VersionedOnion, error) {
	onion, err := inspect(ctx, s, caller, (*store.Tx).Onion)
	if err != nil {
		return wire.VersionedOnion{}, err
	}
	current, err := versionOf(sorted(onion.Roles))
	return wire.VersionedOnion{Onion: onion, Versioned: current}, err
}

// OnionAddress returns a site's onion address, or "".
func (s *Service) OnionAddress(ctx context.Context, id store.SiteID) (string, error) {
	onion, err := store.Query(ctx, s.DB, id, (*store.Tx).Onion)
	return onion.Address, err
}

// RestrictToOnion sets who must use the onion address. It applies at once, also to those who are signed in.
func (s *Service) RestrictToOnion(ctx context.Context, caller account.Staff, in wire.VersionedOnionOnly) error {
	return s.administer(ctx, caller, "onion_changed", func(tx *store.Tx) (string, error) {
		onion, err := tx.Onion()
		if err != nil {
			return "", err
		}
		if err := checkSave(in.Versioned, sorted(onion.Roles), sorted(in.Roles)); err != nil {
			return "", err
		}
		addsAdmins := slices.Contains(in.Roles, wire.RoleAdmin) && !slices.Contains(onion.Roles, wire.RoleAdmin)
		switch {
		case len(in.Roles) == 0:
			return "–", tx.SaveOnionOnly(nil)
		case onion.Address == "":
			return "", errNoOnion
		case addsAdmins && caller.Transport != wire.OverTor:
			return "", errOwnOnionFirst
		}
		names := make([]string, len(in.Roles))
		for i, role := range in.Roles {
			names[i] = string(role)
		}
		return strings.Join(names, ", "), tx.SaveOnionOnly(in.Roles)
	})
}
