package account

import (
	"context"
	"crypto/rand"
	"errors"
	"runtime/debug"
	"strings"
	"sync"
	"time"

	"letterlock/internal/fault"
	"letterlock/internal/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// ClaimPeriod is how long a new or reset account accepts the default password.
const ClaimPeriod = 7 * 24 * time.Hour

// NewDefaultPassword returns 100 random bits in four groups that are easy to type.
func NewDefaultPassword() string {
	text := strings.ToLower(rand.Text())
	return strings.Join([]string{text[:5], text[5:10], text[10:15], text[15:20]}, "-")
}

// DefaultPassword shows an admin what to tell a new or reset user.
func (s *Service) DefaultPassword(ctx context.Context, actor Actor) (wire.DefaultPassword, error) {
	if err := actor.Require(wire.RoleAdmin); err != nil {
		return wire.DefaultPassword{}, err
	}
	site, err := store.Query(ctx, s.DB, actor.Site, (*store.Tx).Site)
	return wire.DefaultPassword{DefaultPassword: site.DefaultPassword}, err
}

// SetDefaultPassword also moves every unclaimed account to the new password, as
// the old one may have leaked.
func (s *Service) SetDefaultPassword(ctx context.Context, actor Actor, in wire.DefaultPassword) error {
	if err := actor.Require(wire.RoleAdmin); err != nil {
		return err
	}
	if err := fault.CheckLine("default_password", in.DefaultPassword); err != nil {
		return err
	}
	return actor.Write(ctx, s.DB, func(tx *store.Tx) error {
		site, err := tx.Site()
		if err != nil {
			return err
		}
		site.DefaultPassword = in.DefaultPassword
		users, err := tx.Users()
		if err != nil {
			return err
		}
		for _, user := range users {
			if user.ClaimBy.IsZero() {
				continue
			}
			if user.AuthDigest, err = defaultDigest(site, user.Salt, user.KDFLogN); err != nil {
				return err
			}
			if err := tx.ReplaceCredentials(user, nil); err != nil {
				return err
			}
		}
		return errors.Join(tx.SaveSite(site), actor.Record(tx, "default_password_changed", 0, ""))
	})
}

// dearDerivation lets only one scrypt of up to 256 MiB run at a time.
var dearDerivation sync.Mutex

func defaultDigest(site store.Site, salt string, logN int) ([]byte, error) {
	if logN > protocol.MinLogN {
		dearDerivation.Lock()
		defer dearDerivation.Unlock()
	}
	// Even the cheapest takes more memory than the idle server, which would keep it for minutes.
	defer debug.FreeOSMemory()
	secret, err := protocol.Derive(protocol.NormalizePassword(site.DefaultPassword), salt, logN)
	return Digest(secret.Hash), err
}

// MakeUnclaimed leaves user with the default password and no key.
func MakeUnclaimed(tx *store.Tx, site store.Site, user *store.User) (err error) {
	user.PublicKey, user.EncPrivateKey, user.SignedName = "", "", ""
	user.KDFLogN, user.PasswordChangeNeeded, user.ClaimBy = protocol.MinLogN, true, tx.Now.Add(ClaimPeriod)
	user.AuthDigest, err = defaultDigest(site, user.Salt, user.KDFLogN)
	return err
}
