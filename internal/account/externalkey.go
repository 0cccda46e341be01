package account

import (
	"context"
	"time"

	"letterlock/internal/storage/store"
	"letterlock/internal/textfile"
	"letterlock/protocol"
	"letterlock/wire"
)

// ExternalKey returns the key that a recipient's exports and mail can be encrypted to.
func (s *Service) ExternalKey(ctx context.Context, caller Staff) (wire.ExternalKey, error) {
	if err := caller.Require(wire.RoleRecipient); err != nil {
		return wire.ExternalKey{}, err
	}
	user, err := store.Query(ctx, s.DB, caller.Site, func(tx *store.Tx) (store.User, error) { return tx.User(caller.UserID) })
	return wire.ExternalKey{PublicKey: user.ExternalKey}, err
}

// SetExternalKey replaces or removes that key.
func (s *Service) SetExternalKey(ctx context.Context, caller Staff, in wire.ExternalKey) error {
	if err := caller.Require(wire.RoleRecipient); err != nil {
		return err
	}
	if in.PublicKey != "" {
		var err error
		if in.PublicKey, err = CleanExternalKey(in.PublicKey, s.DB.Now()); err != nil {
			return badKey("public_key", err)
		}
	}
	return caller.Write(ctx, s.DB, func(tx *store.Tx) error {
		user, err := tx.User(caller.UserID)
		if err != nil || user.ExternalKey == in.PublicKey {
			return err
		}
		user.ExternalKey = in.PublicKey
		if err := tx.SaveUser(user); err != nil {
			return err
		}
		if err := tx.RetryMail(user.ID); err != nil {
			return err
		}
		return caller.Record(tx, "external_key_changed", 0, "")
	})
}

// CleanExternalKey returns what to store for a text with public keys. One well-formed key is kept
// as it is, whatever its dates. From anything else, the one key that is valid now is taken.
func CleanExternalKey(text string, now time.Time) (armored string, err error) {
	if protocol.CheckExternalKey(text) == nil {
		return text, nil
	}
	exports, err := textfile.OpenPGPKeys([]byte(text))
	if err != nil {
		return "", err
	}
	key, err := protocol.ChooseExternalKey(exports, now)
	if err != nil {
		return "", err
	}
	return key.Armor(), nil
}
