package account

import (
	"slices"

	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// RecordAll writes what the user did to the audit log, in order.
func (s Staff) RecordAll(tx *store.Tx, events []wire.Event) error {
	for _, event := range events {
		if err := tx.AddEvent(s.UserID, event); err != nil {
			return err
		}
	}
	return nil
}

// userEvents says what an edit changed of a user, apart from their channels. It leaves out the mail address itself.
func userEvents(before, after store.User) (events []wire.Event) {
	add := func(changed bool, action, detail string) {
		if changed {
			events = append(events, wire.Event{Action: action, Subject: after.String(), Detail: detail})
		}
	}
	add(before.Name != after.Name || before.Username != after.Username, "user_renamed", before.String())
	add(before.Mail != after.Mail, "user_changed", "mail")
	add(before.Role != after.Role, "user_role_changed", string(after.Role))
	add(before.Disabled && !after.Disabled, "user_enabled", "")
	add(!before.Disabled && after.Disabled, "user_disabled", "")
	return events
}

// MemberAdded says that a recipient or custodian was added to a channel.
func MemberAdded(channel wire.Text, user store.User) wire.Event {
	event := wire.Event{Action: "channel_recipient_added", Subject: channel.String(), Detail: user.String()}
	if user.Role == wire.RoleCustodian {
		event.Action = "channel_custodian_added"
	}
	return event
}

// MemberRemoved says that a recipient or custodian was removed from a channel.
func MemberRemoved(channel wire.Text, user store.User) wire.Event {
	event := wire.Event{Action: "channel_recipient_removed", Subject: channel.String(), Detail: user.String()}
	if user.Role == wire.RoleCustodian {
		event.Action = "channel_custodian_removed"
	}
	return event
}

func memberEvents(tx *store.Tx, user store.User, event func(wire.Text, store.User) wire.Event, channels []wire.ChannelID) (events []wire.Event, err error) {
	for _, id := range channels {
		channel, err := tx.Channel(id)
		if err != nil {
			return nil, err
		}
		events = append(events, event(channel.Name, user))
	}
	return events, nil
}

// Without returns those of all that are not among others.
func Without[ID comparable](all, others []ID) []ID {
	return slices.DeleteFunc(slices.Clone(all), func(id ID) bool { return slices.Contains(others, id) })
}
