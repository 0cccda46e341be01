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
func (s *Service) Security(ctx context.Context, caller account.Staff) (wire.VersionedSecurity, error) {
	site, err := inspect(ctx, s, caller, (*store.Tx).Site)
	if err != nil {
		return wire.VersionedSecurity{}, err
	}
	current, err := versionOf(site.Security)
	return wire.VersionedSecurity{Security: site.Security, Versioned: current}, err
}

// SaveSecurity changes them. Existing keys, passwords and receipts go on working.
func (s *Service) SaveSecurity(ctx context.Context, caller account.Staff, in wire.VersionedSecurity) error {
	return s.administer(ctx, caller, "security_changed", func(tx *store.Tx) (string, error) {
		site, err := tx.Site()
		if err != nil {
			return "", err
		}
		if err := checkSave(in.Versioned, site.Security, in.Security); err != nil {
			return "", err
		}
		subject := string(in.Profile)
		if site.RequireTOTP && !in.RequireTOTP {
			subject += ", no TOTP"
		}
		if in.RequireTOTP {
			subject += ", TOTP"
			if admin, err := tx.User(caller.UserID); err != nil {
				return "", err
			} else if !admin.HasTOTP {
				return "", errOwnTOTPFirst
			}
		}
		site.Security = in.Security
		return subject, tx.SaveSite(site)
	})
}
