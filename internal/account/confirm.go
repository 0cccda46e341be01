package account

import (
	"errors"

	"letterlock/internal/fault"
	"letterlock/internal/store"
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
