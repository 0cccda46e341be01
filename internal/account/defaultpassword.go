package account

import (
	"context"
	"crypto/rand"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/typed"
	"letterlock/internal/version"
	"letterlock/protocol"
	"letterlock/wire"
)

// ClaimPeriod is how long a new or reset account accepts the default password.
const ClaimPeriod = 7 * 24 * time.Hour

// minDefaultPassword is the least length in [wire.DefaultPassword], which must still hold after trimming.
const minDefaultPassword = 10

var errDefaultPasswordShort = fault.New(fault.Invalid, "invalid",
	"default_password needs at least %d characters, not counting spaces at its ends.", minDefaultPassword)

// NewDefaultPassword returns 100 random bits in four groups that are easy to type.
func NewDefaultPassword() string {
	text := strings.ToLower(rand.Text())
	return strings.Join([]string{text[:5], text[5:10], text[10:15], text[15:20]}, "-")
}

// DefaultPassword shows an admin what to tell a new or reset user.
func (s *Service) DefaultPassword(ctx context.Context, caller Staff) (wire.DefaultPassword, error) {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return wire.DefaultPassword{}, err
	}
	site, err := store.Query(ctx, s.DB, caller.Site, (*store.Tx).Site)
	if err != nil {
		return wire.DefaultPassword{}, err
	}
	current, err := version.Of(site.DefaultPassword)
	return wire.DefaultPassword{DefaultPassword: site.DefaultPassword, Version: current}, err
}

// SetDefaultPassword also moves every unclaimed account to the new password, as
// the old one may have leaked. It drops spaces and invisible marks at the ends, which nobody could pass on.
func (s *Service) SetDefaultPassword(ctx context.Context, caller Staff, in wire.DefaultPassword) error {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return err
	}
	if in.DefaultPassword = typed.Trim(in.DefaultPassword); utf8.RuneCountInString(in.DefaultPassword) < minDefaultPassword {
		return errDefaultPasswordShort
	}
	if err := fault.CheckLine("default_password", in.DefaultPassword); err != nil {
		return err
	}
	return deriveBetween(ctx, func(source digestSource) error {
		return caller.Write(ctx, s.DB, func(tx *store.Tx) error {
			site, err := tx.Site()
			if err != nil || site.DefaultPassword == in.DefaultPassword {
				return err
			}
			if err := version.Check(in.Version, site.DefaultPassword); err != nil {
				return err
			}
			if err := replaceDefaultPassword(tx, site, in.DefaultPassword, source); err != nil {
				return err
			}
			return caller.Record(tx, "default_password_changed", 0, "")
		})
	})
}

func replaceDefaultPassword(tx *store.Tx, site store.Site, password string, source digestSource) error {
	site.DefaultPassword = password
	users, err := tx.Users()
	if err != nil {
		return err
	}
	unclaimed := slices.DeleteFunc(users, func(user store.User) bool { return user.ClaimBy.IsZero() })
	wanted := make([]derivation, len(unclaimed))
	for i, user := range unclaimed {
		wanted[i] = defaultDerivation(site, user)
	}
	digests, err := source(wanted...)
	if err != nil {
		return err
	}
	for i, user := range unclaimed {
		user.AuthDigest = digests[i]
		if err := tx.ReplaceCredentials(user, nil); err != nil {
			return err
		}
	}
	return tx.SaveSite(site)
}

// MakeUnclaimed leaves user with the default password and no key. It runs scrypt, so it is for a site that is being made.
func MakeUnclaimed(tx *store.Tx, site store.Site, user *store.User) error {
	return makeUnclaimed(tx, site, user, deriveNow)
}

func makeUnclaimed(tx *store.Tx, site store.Site, user *store.User, source digestSource) error {
	now, err := tx.Latest()
	if err != nil {
		return err
	}
	user.PublicKey, user.EncPrivateKey, user.SignedName = "", "", ""
	user.KDFLogN, user.PasswordChangeNeeded, user.ClaimBy = protocol.MinLogN, true, now.Add(ClaimPeriod)
	digests, err := source(defaultDerivation(site, *user))
	if err != nil {
		return err
	}
	user.AuthDigest = digests[0]
	return nil
}
