package site

import (
	"context"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

var errOwnTOTPFirst = fault.New(fault.Conflict, "own_totp_first", "Set up your own second factor before you require one of everybody.")

// Security returns the site's profile and whether it requires a second factor.
func (s *Service) Security(ctx context.Context, caller account.Staff) (wire.Security, error) {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return wire.Security{}, err
	}
	site, err := store.Query(ctx, s.DB, caller.Site, (*store.Tx).Site)
	return site.Security, err
}

// SaveSecurity changes them. Existing keys, passwords and receipts go on working.
func (s *Service) SaveSecurity(ctx context.Context, caller account.Staff, in wire.Security) error {
	return s.administer(ctx, caller, "security_changed", func(tx *store.Tx) (string, error) {
		site, err := tx.Site()
		if err != nil {
			return "", err
		}
		subject := string(in.Profile)
		if in.RequireTOTP {
			subject += ", TOTP"
			if admin, err := tx.User(caller.UserID); err != nil {
				return "", err
			} else if !admin.HasTOTP {
				return "", errOwnTOTPFirst
			}
		}
		site.Security = in
		return subject, tx.SaveSite(site)
	})
}
