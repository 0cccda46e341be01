package account

import (
	"context"
	"crypto/hmac"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle"
	"letterlock/protocol"
	"letterlock/wire"
)

const maxOwnItemSize = 32 << 10

// ownAccount is a user's account, as an operation on it finds it.
type ownAccount struct {
	store.User
	store.Secrets
}

func loadOwn(tx *store.Tx, id wire.UserID) (account ownAccount, err error) {
	if account.User, err = tx.User(id); err != nil {
		return account, err
	}
	account.Secrets, err = tx.Secrets(id)
	return account, err
}

func (o ownAccount) describe(tx *store.Tx, byRecovery bool) (wire.Me, error) {
	o.PasswordChangeNeeded = o.PasswordChangeNeeded || byRecovery
	site, err := tx.Site()
	return wire.Me{
		User: o.User.User, EncPrivateKey: o.EncPrivateKey, EncOwnData: o.EncOwnData, EncSiteKey: o.EncSiteKey,
		EncNextKey: o.EncNextKey, AwaitsSigning: o.awaitsSigning(), HasRecovery: o.RecoveryDigest != nil, TOTPRequired: site.RequireTOTP,
	}, err
}

// awaitsSigning is about the next key if there is one. An admin's key reads no report, and is on no list.
func (o ownAccount) awaitsSigning() bool {
	if o.Role == wire.RoleAdmin || !o.SiteHasList {
		return false
	}
	if o.NextPublicKey != "" {
		return !o.NextKeySigned
	}
	return o.SignedName == ""
}

// Me returns the caller's account.
func (s *Service) Me(ctx context.Context, caller Staff) (wire.Me, error) {
	return store.Query(ctx, s.DB, caller.Site, func(tx *store.Tx) (wire.Me, error) {
		account, err := loadOwn(tx, caller.UserID)
		if err != nil {
			return wire.Me{}, err
		}
		return account.describe(tx, caller.byRecovery)
	})
}

// SetOwnData replaces what the caller's client remembers.
func (s *Service) SetOwnData(ctx context.Context, caller Staff, in wire.OwnData) error {
	return s.changeOwn(ctx, caller, func(tx *store.Tx, account ownAccount) error {
		account.EncOwnData = in.EncOwnData
		if err := CheckItemFor("enc_own_data", in.EncOwnData, account.PublicKey); err != nil {
			return err
		}
		return tx.SaveSecrets(account.ID, account.Secrets)
	})
}

// changeOwn runs a member of staff's change to their own account.
func (s *Service) changeOwn(ctx context.Context, caller Staff, change func(*store.Tx, ownAccount) error) error {
	if err := caller.RequireAnyRole(); err != nil {
		return err
	}
	return s.DB.Write(ctx, caller.Site, onOwn(caller, change))
}

func onOwn(caller Staff, change func(*store.Tx, ownAccount) error) func(*store.Tx) error {
	return func(tx *store.Tx) error {
		if err := caller.Confirm(tx); err != nil {
			return err
		}
		account, err := loadOwn(tx, caller.UserID)
		if err != nil {
			return err
		}
		return change(tx, account)
	}
}

// changeWithPassword is changeOwn for what a stolen token alone must not do.
func (s *Service) changeWithPassword(ctx context.Context, caller Staff, hash string, change func(*store.Tx, ownAccount) error) error {
	return s.guessOwn(ctx, caller, func(tx *store.Tx, account ownAccount) error {
		if !account.hasPassword(hash) {
			return errWrongOldPassword
		}
		return change(tx, account)
	})
}

// guessOwn is changeOwn for a change that checks a password, and so takes its turn with other guesses.
func (s *Service) guessOwn(ctx context.Context, caller Staff, change func(*store.Tx, ownAccount) error) error {
	if err := caller.RequireAnyRole(); err != nil {
		return err
	}
	return s.guess(ctx, caller, throttle.PasswordGuessing, caller.usernameKey, onOwn(caller, change))
}

func (o ownAccount) hasPassword(hash string) bool { return hmac.Equal(o.AuthDigest, Digest(hash)) }

// CheckItemFor fails unless the field holds a small item that is encrypted to exactly one key.
func CheckItemFor(field, armored, publicKey string) error {
	if len(armored) > maxOwnItemSize {
		return fault.New(fault.TooLarge, "too_large", "%s has at most %d KiB.", field, maxOwnItemSize>>10)
	}
	key, err := protocol.ParsePublicKey(publicKey)
	if err != nil {
		return err
	}
	if err := key.CheckSoleReader(armored); err != nil {
		return fault.BadCiphertext(field, err)
	}
	return nil
}
