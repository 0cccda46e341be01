package store

import (
	"errors"

	"letterlock/internal/fault"
	"letterlock/wire"
)

// Secrets is what a user may add to their key and password. The zero value is nothing.
type Secrets struct {
	EncOwnData        string
	EncSiteKey        string
	RecoveryDigest    []byte
	RecoveryLockedKey string
	NextPublicKey     string
	EncNextKey        string
	NextKeySigned     bool
	TOTPSecret        string
	TOTPConfirmed     bool
	// TOTPLastStep is the time step of the last code that was accepted.
	TOTPLastStep int64
}

// Secrets returns a user's secrets.
func (tx *Tx) Secrets(user wire.UserID) (Secrets, error) {
	secrets, err := queryOne(tx, func(s *Secrets) []any {
		return []any{
			&s.EncOwnData, &s.EncSiteKey, &s.RecoveryDigest, &s.RecoveryLockedKey, &s.NextPublicKey, &s.EncNextKey,
			&s.NextKeySigned, &s.TOTPSecret, &s.TOTPConfirmed, &s.TOTPLastStep,
		}
	}, `SELECT enc_own_data, enc_site_key, recovery_digest, recovery_locked_key, next_public_key, enc_next_key,
		next_key_signed, totp_secret, totp_confirmed, totp_last_step FROM user_secrets WHERE site_id = $1 AND user_id = $2`, user)
	if errors.Is(err, fault.NotFound) {
		return Secrets{}, nil
	}
	return secrets, err
}

const saveSecrets = `INSERT INTO user_secrets (site_id, user_id, enc_own_data, enc_site_key, recovery_digest, recovery_locked_key,
		next_public_key, enc_next_key, next_key_signed, totp_secret, totp_confirmed, totp_last_step)
	VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)
	ON CONFLICT (site_id, user_id) DO UPDATE SET enc_own_data = $3, enc_site_key = $4, recovery_digest = $5, recovery_locked_key = $6,
		next_public_key = $7, enc_next_key = $8, next_key_signed = $9, totp_secret = $10, totp_confirmed = $11, totp_last_step = $12`

func (s Secrets) arguments(user wire.UserID) []any {
	return []any{
		user, s.EncOwnData, s.EncSiteKey, s.RecoveryDigest, s.RecoveryLockedKey, s.NextPublicKey, s.EncNextKey,
		s.NextKeySigned, s.TOTPSecret, s.TOTPConfirmed, s.TOTPLastStep,
	}
}

// SaveSecrets stores a change that removes nothing secret.
func (tx *Tx) SaveSecrets(user wire.UserID, s Secrets) error {
	return tx.exec(saveSecrets, s.arguments(user)...)
}

// ReplaceSecrets is [Tx.SaveSecrets] for when the old ones must leave no trace.
func (tx *Tx) ReplaceSecrets(user wire.UserID, s Secrets) error {
	return tx.erase([]string{saveSecrets}, s.arguments(user)...)
}
