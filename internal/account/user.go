package account

import (
	"context"
	"errors"
	"strings"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/typed"
	"letterlock/protocol"
	"letterlock/wire"
)

const (
	maxUsers = 2000
	// MaxChannelMembers bounds a channel's users of one role, and so an item's readers.
	MaxChannelMembers = 50
)

// ErrIDInUse refuses to create something under the id of something else.
var ErrIDInUse = fault.New(fault.Conflict, "id_in_use", "This id has been stored already, with other details.")

var (
	errUsernameTaken = fault.New(fault.Conflict, "username_taken", "Another user has this username.")
	errOwnAccount    = fault.New(fault.Conflict, "own_account", "You cannot disable, delete or demote your own account. Ask another admin.")
	errHasReports    = fault.New(fault.Conflict, "user_has_reports", "This user holds keys to reports or identities, so their role cannot change. Reset them first.")
	errTooManyUsers  = fault.New(fault.TooLarge, "too_many_users", "A site has at most %d users.", maxUsers)
	errChannelFull   = fault.New(fault.TooLarge, "channel_full", "A channel has at most %d recipients.", MaxChannelMembers)
	errNoSuchChannel = fault.New(fault.Invalid, "unknown_channel", "channel_ids names a channel that does not exist.")
)

// Users lists the site's staff.
func (s *Service) Users(ctx context.Context, caller Staff) (wire.Users, error) {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return wire.Users{}, err
	}
	users, err := store.Query(ctx, s.DB, caller.Site, (*store.Tx).Users)
	list := wire.Users{Users: make([]wire.User, len(users))}
	for i, user := range users {
		list.Users[i] = user.User
	}
	return list, err
}

// CreateUser adds an account that has the default password. Repeating a request that has an id adds no second one.
func (s *Service) CreateUser(ctx context.Context, caller Staff, in wire.NewUser) (wire.CreatedUser, error) {
	if in.ID == "" {
		in.ID = protocol.NewID[wire.UserID]()
	}
	err := deriveBetween(ctx, func(source digestSource) error {
		return caller.Administer(ctx, s.DB, func(tx *store.Tx) error {
			existing, err := tx.User(in.ID)
			if errors.Is(err, fault.NotFound) {
				return createUser(tx, caller, in, source)
			}
			if err != nil {
				return err
			}
			return checkRepeat(tx, caller, existing, in.UserDetails)
		})
	})
	return wire.CreatedUser{ID: in.ID}, err
}

// checkRepeat fails unless saving the details over a user changes nothing, so that no edit is dropped in silence.
func checkRepeat(tx *store.Tx, caller Staff, user store.User, in wire.UserDetails) error {
	if user.Role != in.Role || user.UsernameKey != UsernameKey(in.Username) {
		return ErrIDInUse
	}
	before, err := detailsOf(tx, user)
	if err != nil {
		return err
	}
	events, err := edit(tx, caller, user, before, in)
	if len(events) > 0 {
		return ErrIDInUse
	}
	return err
}

func createUser(tx *store.Tx, caller Staff, in wire.NewUser, source digestSource) error {
	user, err := addUser(tx, in.ID, in.UserDetails, source)
	if err != nil {
		return err
	}
	channels, err := tx.ChannelsOf(user.ID)
	if err != nil {
		return err
	}
	joined, err := memberEvents(tx, user, MemberAdded, channels)
	if err != nil {
		return err
	}
	return caller.RecordAll(tx, append([]wire.Event{{Action: "user_created", Subject: user.String(), Detail: string(user.Role)}}, joined...))
}

// AddUser is [Service.CreateUser] without the permission check, for a site's first admin.
func AddUser(tx *store.Tx, in wire.UserDetails) (store.User, error) {
	return addUser(tx, protocol.NewID[wire.UserID](), in, deriveNow)
}

func addUser(tx *store.Tx, id wire.UserID, in wire.UserDetails, source digestSource) (store.User, error) {
	site, err := tx.Site()
	if err != nil {
		return store.User{}, err
	}
	if users, err := tx.Users(); err != nil {
		return store.User{}, err
	} else if len(users) >= maxUsers {
		return store.User{}, errTooManyUsers
	}
	if in.ChannelIDs == nil && in.Role == wire.RoleRecipient {
		channels, err := tx.Channels()
		if err != nil {
			return store.User{}, err
		}
		if len(channels) > 0 {
			in.ChannelIDs = []wire.ChannelID{channels[0].ID}
		}
	}
	user := store.User{Salt: saltFor(site, UsernameKey(in.Username))}
	user.ID = id
	if err := makeUnclaimed(tx, site, &user, source); err != nil {
		return store.User{}, err
	}
	err = saveDetails(tx, &user, in)
	return user, err
}

func saveDetails(tx *store.Tx, user *store.User, in wire.UserDetails) error {
	// An imported name that differs from another only in case keeps the key that tells them apart.
	if username := typed.Trim(in.Username); in.Username != user.Username && username != user.Username {
		user.Username, user.UsernameKey = username, UsernameKey(username)
	}
	user.Name, user.Role, user.Disabled = strings.TrimSpace(in.Name), in.Role, in.Disabled
	if err := fault.CheckLine("username", user.Username); err != nil {
		return err
	}
	if err := fault.CheckLine("name", user.Name); err != nil {
		return err
	}
	if err := setAddress(tx, user, in.Mail); err != nil {
		return err
	}
	if namesake, err := tx.UserNamed("", user.UsernameKey); err == nil && namesake.ID != user.ID {
		return errUsernameTaken
	} else if err != nil && !errors.Is(err, fault.NotFound) {
		return err
	}
	if err := tx.SaveUser(*user); err != nil {
		return err
	}
	if in.ChannelIDs == nil || user.Role == wire.RoleAdmin {
		return nil
	}
	return joinChannels(tx, *user, in.ChannelIDs)
}

func joinChannels(tx *store.Tx, user store.User, channels []wire.ChannelID) error {
	if err := tx.LeaveChannels(user.ID); err != nil {
		return err
	}
	for _, id := range channels {
		if _, err := tx.Channel(id); errors.Is(err, fault.NotFound) {
			return errNoSuchChannel
		} else if err != nil {
			return err
		}
		if members, err := tx.Members(id, user.Role); err != nil {
			return err
		} else if len(members) >= MaxChannelMembers {
			return errChannelFull
		}
		if err := tx.AddMember(id, user.ID); err != nil {
			return err
		}
	}
	return nil
}
