package account

import (
	"context"
	"errors"

	"letterlock/internal/store"
	"letterlock/wire"
)

// Impact says what resetting or deleting a user would destroy.
func (s *Service) Impact(ctx context.Context, actor Actor, id wire.UserID) (wire.Impact, error) {
	if err := actor.Require(wire.RoleAdmin); err != nil {
		return wire.Impact{}, err
	}
	return store.Query(ctx, s.DB, actor.Site, func(tx *store.Tx) (wire.Impact, error) {
		if _, err := tx.User(id); err != nil {
			return wire.Impact{}, err
		}
		return tx.Impact(id)
	})
}

// Reset deletes a user's key pair, key packets, private messages, recovery key, second factor
// and sign-ins, and gives them the default password. They keep their legacy reports.
func (s *Service) Reset(ctx context.Context, actor Actor, id wire.UserID) error {
	return s.DB.ScrubAfter(ctx, s.changeUser(ctx, actor, id, "user_reset", reset))
}

// DeleteUser is [Service.Reset] that removes the account too. What they wrote for others stays.
func (s *Service) DeleteUser(ctx context.Context, actor Actor, id wire.UserID) error {
	return s.DB.ScrubAfter(ctx, s.changeUser(ctx, actor, id, "user_deleted", func(tx *store.Tx, _ store.User) error {
		if id == actor.UserID {
			return errOwnAccount
		}
		if err := tx.ForgetReader(id, false); err != nil {
			return err
		}
		return tx.DeleteUser(id)
	}))
}

// ResetAsOperator resets and enables an account for someone who holds the data
// directory, unless confirm refuses. It returns the default password.
func (s *Service) ResetAsOperator(ctx context.Context, site store.SiteID, username string, confirm func(wire.Impact) error) (string, error) {
	password, err := store.Change(ctx, s.DB, site, func(tx *store.Tx) (string, error) {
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
		if err := errors.Join(reset(tx, user), Actor{}.Record(tx, "user_reset", 0, user.String())); err != nil {
			return "", err
		}
		settings, err := tx.Site()
		return settings.DefaultPassword, err
	})
	return password, s.DB.ScrubAfter(ctx, err)
}

func reset(tx *store.Tx, user store.User) error {
	site, err := tx.Site()
	if err != nil {
		return err
	}
	if err := MakeUnclaimed(tx, site, &user); err != nil {
		return err
	}
	if err := notifyOfReset(tx, user); err != nil {
		return err
	}
	user.ExternalKey = ""
	if err := errors.Join(tx.ForgetReader(user.ID, true), tx.ReplaceSecrets(user.ID, store.Secrets{})); err != nil {
		return err
	}
	return tx.ReplaceCredentials(user, nil)
}
