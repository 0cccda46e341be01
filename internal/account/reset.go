package account

import (
	"context"

	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// Impact says what resetting or deleting a user would destroy.
func (s *Service) Impact(ctx context.Context, caller Staff, id wire.UserID) (wire.Impact, error) {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return wire.Impact{}, err
	}
	return store.Query(ctx, s.DB, caller.Site, func(tx *store.Tx) (wire.Impact, error) {
		if _, err := tx.User(id); err != nil {
			return wire.Impact{}, err
		}
		return tx.Impact(id)
	})
}

// Reset deletes a user's key pair, key packets, private messages, recovery key, second factor
// and sign-ins, and gives them the default password. They keep the imported reports that are still plaintext.
func (s *Service) Reset(ctx context.Context, caller Staff, id wire.UserID) error {
	return deriveBetween(ctx, func(source digestSource) error {
		return s.changeUser(ctx, caller, id, "user_reset", func(tx *store.Tx, user store.User) error { return reset(tx, user, source) })
	})
}

// DeleteUser is [Service.Reset] that removes the account too. What they wrote for others stays.
func (s *Service) DeleteUser(ctx context.Context, caller Staff, id wire.UserID) error {
	return s.changeUser(ctx, caller, id, "user_deleted", func(tx *store.Tx, _ store.User) error {
		if id == caller.UserID {
			return errOwnAccount
		}
		if err := tx.ForgetReader(id, false); err != nil {
			return err
		}
		return tx.DeleteUser(id)
	})
}

// ResetAsOperator resets and enables an account for someone who holds the data
// directory, unless confirm refuses, which can be asked more than once. It returns the default password.
func (s *Service) ResetAsOperator(ctx context.Context, site store.SiteID, username string, confirm func(wire.Impact) error) (string, error) {
	var password string
	err := deriveBetween(ctx, func(source digestSource) (err error) {
		password, err = store.Change(ctx, s.DB, site, func(tx *store.Tx) (string, error) {
			return resetAsOperator(tx, username, confirm, source)
		})
		return err
	})
	return password, err
}

func resetAsOperator(tx *store.Tx, username string, confirm func(wire.Impact) error, source digestSource) (string, error) {
	user, err := userNamed(tx, username)
	if err != nil {
		return "", err
	}
	impact, err := tx.Impact(user.ID)
	if err != nil {
		return "", err
	}
	if err := confirm(impact); err != nil {
		return "", err
	}
	user.Disabled = false
	if err := reset(tx, user, source); err != nil {
		return "", err
	}
	if err := tx.AddServerEvent(wire.Event{Action: "user_reset", Subject: user.String()}); err != nil {
		return "", err
	}
	site, err := tx.Site()
	return site.DefaultPassword, err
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
