package account

import (
	"context"
	"errors"

	"letterlock/internal/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// ExternalKey returns the key that a recipient's exports and mail can be encrypted to.
func (s *Service) ExternalKey(ctx context.Context, actor Actor) (wire.ExternalKey, error) {
	if err := actor.Require(wire.RoleRecipient); err != nil {
		return wire.ExternalKey{}, err
	}
	user, err := store.Query(ctx, s.DB, actor.Site, func(tx *store.Tx) (store.User, error) { return tx.User(actor.UserID) })
	return wire.ExternalKey{PublicKey: user.ExternalKey}, err
}

// SetExternalKey replaces or removes that key.
func (s *Service) SetExternalKey(ctx context.Context, actor Actor, in wire.ExternalKey) error {
	if err := actor.Require(wire.RoleRecipient); err != nil {
		return err
	}
	if in.PublicKey != "" {
		if err := protocol.CheckExternalKey(in.PublicKey); err != nil {
			return badKey("public_key", err)
		}
	}
	return actor.Write(ctx, s.DB, func(tx *store.Tx) error {
		user, err := tx.User(actor.UserID)
		if err != nil {
			return err
		}
		user.ExternalKey = in.PublicKey
		return errors.Join(tx.SaveUser(user), tx.RetryMail(user.ID), actor.Record(tx, "external_key_changed", 0, ""))
	})
}
