package account

import (
	"context"
	"crypto/hmac"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

var errWrongRecoveryKey = fault.New(fault.Unauthenticated, "wrong_recovery_key", "The username or recovery key is wrong.")

// SetRecovery keeps a second copy of the caller's key, locked with a recovery key, or removes it.
func (s *Service) SetRecovery(ctx context.Context, caller Staff, in wire.Recovery) error {
	return s.changeWithPassword(ctx, caller, in.AuthTokenHash, func(tx *store.Tx, account ownAccount) error {
		if in.RecoveryHash == "" && account.RecoveryDigest == nil || account.hasRecoveryKey(in.RecoveryHash) && account.RecoveryLockedKey == in.EncPrivateKey {
			return nil
		}
		action := "recovery_key_removed"
		account.RecoveryDigest, account.RecoveryLockedKey = nil, ""
		if in.RecoveryHash != "" {
			if err := checkLockedHalf(account.PublicKey, in.EncPrivateKey); err != nil {
				return err
			}
			action = "recovery_key_set"
			account.RecoveryDigest, account.RecoveryLockedKey = Digest(in.RecoveryHash), in.EncPrivateKey
		}
		if err := tx.ReplaceSecrets(account.ID, account.Secrets); err != nil {
			return err
		}
		return caller.Record(tx, action, 0, "")
	})
}

// SignInByRecovery makes a sign-in that can do nothing but choose a new password. Until it has, the account is as before.
// It stands in for the password only, and not for a second factor.
func (s *Service) SignInByRecovery(ctx context.Context, visitor Visitor, in wire.RecoverySignIn) (wire.UserSession, error) {
	return s.signIn(ctx, visitor, in.Username, in.TOTPCode, credential{
		byRecovery: true,
		wrong:      errWrongRecoveryKey,
		matches:    func(account ownAccount) bool { return account.hasRecoveryKey(in.RecoveryHash) },
		admit: func(tx *store.Tx, account *ownAccount) error {
			account.EncPrivateKey = account.RecoveryLockedKey
			return tx.AddEvent(account.ID, wire.Event{Action: "recovery_key_used"})
		},
	})
}

func (o ownAccount) hasRecoveryKey(hash string) bool {
	return hmac.Equal(o.RecoveryDigest, Digest(hash))
}
