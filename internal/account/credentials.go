package account

import (
	"cmp"
	"context"
	"crypto/hmac"
	"time"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle"
	"letterlock/protocol"
	"letterlock/wire"
)

var (
	// Not 401: the sign-in itself is still good.
	errWrongOldPassword = fault.New(fault.Forbidden, "wrong_old_password", "The current password is wrong.")
	errSamePassword     = fault.New(fault.Invalid, "same_password", "The new password must differ from the current and the default one.")
	errSecondKey        = fault.New(fault.Conflict, "second_public_key", "This account already has a key. Send public_key only the first time.")
	errKeyNeeded        = fault.New(fault.Invalid, "bad_key", "public_key is needed, as this account has no key yet.")
	errKeyTaken         = fault.New(fault.Conflict, "key_in_use", "Another account has this key.")
)

// SetCredentials changes the caller's password and locked key together, and ends
// their other sign-ins. Repeating a request that succeeded changes nothing.
func (s *Service) SetCredentials(ctx context.Context, caller Staff, in wire.Credentials) error {
	var site store.Site
	var before store.User
	err := s.DB.Read(ctx, caller.Site, func(tx *store.Tx) (err error) {
		if site, err = tx.Site(); err != nil {
			return err
		}
		before, err = tx.User(caller.UserID)
		return err
	})
	if err != nil {
		return err
	}
	byDefault, err := derivation{site.DefaultPassword, before.Salt, cmp.Or(in.KDFLogN, before.KDFLogN)}.digest()
	if err != nil {
		return err
	}
	newDigest := Digest(in.NewAuthTokenHash)
	if in.NewAuthTokenHash == in.OldAuthTokenHash {
		return errSamePassword
	}
	return s.guess(ctx, caller, throttle.PasswordGuessing, before.UsernameKey, onOwn(caller, func(tx *store.Tx, account ownAccount) error {
		user := account.User
		if hmac.Equal(user.AuthDigest, newDigest) && user.EncPrivateKey == in.EncPrivateKey && user.PublicKey != "" {
			return tx.FinishRecovery(caller.session)
		}
		recovering := caller.byRecovery && account.hasRecoveryKey(in.OldAuthTokenHash)
		if !recovering && !account.hasPassword(in.OldAuthTokenHash) {
			return errWrongOldPassword
		}
		if err := checkNewKey(tx, user, in); err != nil {
			return err
		}
		// This comes last, so that nobody can test a guess at the default password without making it their own.
		if hmac.Equal(newDigest, byDefault) {
			return errSamePassword
		}
		user.AuthDigest, user.KDFLogN = newDigest, cmp.Or(in.KDFLogN, user.KDFLogN)
		user.PublicKey, user.EncPrivateKey = cmp.Or(user.PublicKey, in.PublicKey), in.EncPrivateKey
		user.PasswordChangeNeeded, user.ClaimBy = false, time.Time{}
		if err := tx.ReplaceCredentials(user, caller.session); err != nil {
			return err
		}
		if err := tx.FinishRecovery(caller.session); err != nil {
			return err
		}
		return caller.Record(tx, "password_changed", 0, "")
	}))
}

func checkNewKey(tx *store.Tx, user store.User, in wire.Credentials) error {
	switch {
	case user.PublicKey != "" && in.PublicKey != "":
		return errSecondKey
	case user.PublicKey != "":
		return checkLockedHalf(user.PublicKey, in.EncPrivateKey)
	case in.PublicKey == "":
		return errKeyNeeded
	}
	key, err := CheckKeyPair("", in.PublicKey, in.EncPrivateKey, tx.Now)
	if err != nil {
		return err
	}
	return checkKeyUnused(tx, key)
}

// checkKeyUnused stops one user from making a colleague's key packets ambiguous.
func checkKeyUnused(tx *store.Tx, key *protocol.PublicKey) error {
	users, err := tx.Users()
	for _, other := range users {
		if other.PublicKey == "" {
			continue
		}
		theirs, err := protocol.ParsePublicKey(other.PublicKey)
		if err != nil {
			return err
		}
		if key.Overlaps(theirs) {
			return errKeyTaken
		}
	}
	return err
}
