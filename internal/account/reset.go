package account

import (
	"context"

	"letterlock/internal/consequence"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// Impact says what resetting or deleting a user would destroy. [Service.Consequences] says more.
func (s *Service) Impact(ctx context.Context, caller Staff, id wire.UserID) (wire.Impact, error) {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return wire.Impact{}, err
	}
	outcome, err := consequence.Rehearse(ctx, s.DB, caller.Site, onUser(id, deleteUser))
	if err != nil {
		return wire.Impact{}, err
	}
	return outcome.Impact(), nil
}

// Reset deletes a user's key pair, key packets, private messages, recovery key, second factor
// and sign-ins, and gives them the default password. They keep the imported reports that are still plaintext.
// accepted is the version of the consequences that the admin was shown, if any.
func (s *Service) Reset(ctx context.Context, caller Staff, id wire.UserID, accepted string) error {
	return deriveBetween(ctx, func(source digestSource) error {
		return caller.Administer(ctx, s.DB, consequence.Accepting(accepted, resetting(caller, id, source)))
	})
}

func resetting(caller Staff, id wire.UserID, source digestSource) consequence.Change {
	return onUser(id, func(tx *store.Tx, user store.User) error {
		if err := caller.Record(tx, "user_reset", 0, user.String()); err != nil {
			return err
		}
		return reset(tx, user, source)
	})
}

// DeleteUser is [Service.Reset] that removes the account too. What they wrote for others stays.
func (s *Service) DeleteUser(ctx context.Context, caller Staff, id wire.UserID, accepted string) error {
	return caller.Administer(ctx, s.DB, consequence.Accepting(accepted, deleting(caller, id)))
}

func deleting(caller Staff, id wire.UserID) consequence.Change {
	return onUser(id, func(tx *store.Tx, user store.User) error {
		if id == caller.UserID {
			return errOwnAccount
		}
		if err := caller.Record(tx, "user_deleted", 0, user.String()); err != nil {
			return err
		}
		return deleteUser(tx, user)
	})
}

func deleteUser(tx *store.Tx, user store.User) error {
	if err := tx.ForgetReader(user.ID, false); err != nil {
		return err
	}
	return tx.DeleteUser(user.ID)
}

// ResetAsOperator resets and enables an account for someone who holds the data directory, unless confirm
// refuses the consequences. It returns the default password.
func (s *Service) ResetAsOperator(ctx context.Context, site store.SiteID, username string, confirm func(wire.Consequences) error) (string, error) {
	var password string
	err := deriveBetween(ctx, func(source digestSource) (err error) {
		password, err = store.Change(ctx, s.DB, site, func(tx *store.Tx) (string, error) {
			outcome, err := consequence.Observe(tx, func(tx *store.Tx) error { return resetAsOperator(tx, username, source) })
			if err != nil {
				return "", err
			}
			consequences, err := outcome.Consequences()
			if err != nil {
				return "", err
			}
			if err := confirm(consequences); err != nil {
				return "", err
			}
			site, err := tx.Site()
			return site.DefaultPassword, err
		})
		return err
	})
	return password, err
}

func resetAsOperator(tx *store.Tx, username string, source digestSource) error {
	user, err := userNamed(tx, username)
	if err != nil {
		return err
	}
	if user.Disabled {
		if err := tx.AddServerEvent(wire.Event{Action: "user_enabled", Subject: user.String()}); err != nil {
			return err
		}
	}
	user.Disabled = false
	if err := reset(tx, user, source); err != nil {
		return err
	}
	return tx.AddServerEvent(wire.Event{Action: "user_reset", Subject: user.String()})
}

func reset(tx *store.Tx, user store.User, source digestSource) error {
	site, err := tx.Site()
	if err != nil {
		return err
	}
	if err := makeUnclaimed(tx, site, &user, source); err != nil {
		return err
	}
	if err := notifyOfReset(tx, user); err != nil {
		return err
	}
	user.ExternalKey = ""
	if err := tx.ForgetReader(user.ID, true); err != nil {
		return err
	}
	if err := tx.ReplaceSecrets(user.ID, store.Secrets{}); err != nil {
		return err
	}
	return tx.ReplaceCredentials(user, nil)
}
