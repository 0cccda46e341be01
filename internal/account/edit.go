package account

import (
	"context"
	"slices"

	"letterlock/internal/consequence"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/version"
	"letterlock/wire"
)

// ErrNoDetails refuses an edit that does not say what to save.
var ErrNoDetails = fault.New(fault.Invalid, "invalid", "details is needed to edit.")

// UserDetails returns what an admin can edit of a user, with its version.
func (s *Service) UserDetails(ctx context.Context, caller Staff, id wire.UserID) (wire.UserDetails, error) {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return wire.UserDetails{}, err
	}
	return store.Query(ctx, s.DB, caller.Site, func(tx *store.Tx) (wire.UserDetails, error) {
		user, err := tx.User(id)
		if err != nil {
			return wire.UserDetails{}, err
		}
		details, err := detailsOf(tx, user)
		if err != nil {
			return details, err
		}
		details.Version, err = version.Of(details)
		return details, err
	})
}

func detailsOf(tx *store.Tx, user store.User) (wire.UserDetails, error) {
	channels, err := tx.ChannelsOf(user.ID)
	return wire.UserDetails{
		Username: user.Username, Name: user.Name, Role: user.Role, Disabled: user.Disabled, Mail: &user.Mail, ChannelIDs: channels,
	}, err
}

// UpdateUser edits a user. Disabling them or changing their role ends their sign-ins.
// accepted is the version of the consequences that the admin was shown, if any.
func (s *Service) UpdateUser(ctx context.Context, caller Staff, id wire.UserID, accepted string, in wire.UserDetails) error {
	return caller.Administer(ctx, s.DB, consequence.Accepting(accepted, editing(caller, id, in)))
}

// Consequences says what a change to a user would destroy or interrupt. It changes nothing, and fails as the change would.
func (s *Service) Consequences(ctx context.Context, caller Staff, id wire.UserID, in wire.UserChange) (wire.Consequences, error) {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return wire.Consequences{}, err
	}
	var change consequence.Change
	switch {
	case in.Action == wire.ActionReset:
		change = resetting(caller, id, deriveNothing)
	case in.Action == wire.ActionDelete:
		change = deleting(caller, id)
	case in.Details == nil:
		return wire.Consequences{}, ErrNoDetails
	default:
		change = editing(caller, id, *in.Details)
	}
	return consequence.Foresee(ctx, s.DB, caller.Site, change)
}

// onUser returns a change to one user, who must exist.
func onUser(id wire.UserID, change func(*store.Tx, store.User) error) consequence.Change {
	return func(tx *store.Tx) error {
		user, err := tx.User(id)
		if err != nil {
			return err
		}
		return change(tx, user)
	}
}

// editing accepts an old version if the save changes nothing, as when it is repeated after a lost reply.
func editing(caller Staff, id wire.UserID, in wire.UserDetails) consequence.Change {
	return onUser(id, func(tx *store.Tx, user store.User) error {
		before, err := detailsOf(tx, user)
		if err != nil {
			return err
		}
		outdated := version.Check(in.Version, before)
		events, err := edit(tx, caller, user, before, in)
		if outdated != nil && (err != nil || len(events) > 0) {
			return outdated
		}
		if err != nil {
			return err
		}
		return caller.RecordAll(tx, events)
	})
}

// edit saves a user's details, and returns what that changed.
func edit(tx *store.Tx, caller Staff, user store.User, before, in wire.UserDetails) ([]wire.Event, error) {
	former := user
	newRole := in.Role != user.Role
	if newRole {
		if err := leaveRole(tx, &user); err != nil {
			return nil, err
		}
	}
	if newRole || in.Disabled {
		// This is also what keeps a site from losing its last admin.
		if user.ID == caller.UserID {
			return nil, errOwnAccount
		}
		if err := tx.EndSessions(user.ID); err != nil {
			return nil, err
		}
	}
	if err := saveDetails(tx, &user, in); err != nil {
		return nil, err
	}
	channels, err := tx.ChannelsOf(user.ID)
	if err != nil {
		return nil, err
	}
	left, joined := before.ChannelIDs, channels
	if !newRole {
		left, joined = Without(before.ChannelIDs, channels), Without(channels, before.ChannelIDs)
	}
	removals, err := memberEvents(tx, former, MemberRemoved, left)
	if err != nil {
		return nil, err
	}
	additions, err := memberEvents(tx, user, MemberAdded, joined)
	return slices.Concat(removals, userEvents(former, user), additions), err
}

// leaveRole takes away what came with a user's role: channels, approval and the site key.
func leaveRole(tx *store.Tx, user *store.User) error {
	if holds, err := tx.HoldsKeys(user.ID); err != nil {
		return err
	} else if holds {
		return errHasReports
	}
	secrets, err := tx.Secrets(user.ID)
	if err != nil {
		return err
	}
	user.SignedName, secrets.NextKeySigned, secrets.EncSiteKey = "", false, ""
	if err := tx.LeaveChannels(user.ID); err != nil {
		return err
	}
	return tx.ReplaceSecrets(user.ID, secrets)
}
