package account

import (
	"context"
	"errors"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
)

// Confirm fails if the actor's sign-in has ended since their token was checked. A request
// can wait for its body or its turn, and a reset or a disabling meanwhile must stop it.
func (a Actor) Confirm(tx *store.Tx) error {
	session, err := tx.Session(a.session)
	switch {
	case errors.Is(err, fault.NotFound):
		return ErrSignedOut
	case err == nil && session.Ended:
		return errSignInEnded
	}
	return err
}

// Write runs a signed-in actor's change, once [Actor.Confirm] has passed in the same transaction.
func (a Actor) Write(ctx context.Context, db *store.DB, change func(*store.Tx) error) error {
	return db.Write(ctx, a.Site, func(tx *store.Tx) error {
		if err := a.Confirm(tx); err != nil {
			return err
		}
		return change(tx)
	})
}
