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

// MemberEvent says that a recipient or custodian was "added" to a channel or "removed" from it.
func MemberEvent(channel wire.Text, user store.User, verb string) wire.Event {
	return wire.Event{Action: "channel_" + string(user.Role) + "_" + verb, Subject: channel.String(), Detail: user.String()}
}

func memberEvents(tx *store.Tx, user store.User, verb string, channels []wire.ChannelID) (events []wire.Event, err error) {
	for _, id := range channels {
		channel, err := tx.Channel(id)
		if err != nil {
			return nil, err
		}
		events = append(events, MemberEvent(channel.Name, user, verb))
	}
	return events, nil
}

// Without returns those of all that are not among others.
func Without[ID comparable](all, others []ID) []ID {
	return slices.DeleteFunc(slices.Clone(all), func(id ID) bool { return slices.Contains(others, id) })
}
