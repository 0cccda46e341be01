package site

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"letterlock/internal/account"
	"letterlock/internal/consequence"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/version"
	"letterlock/protocol"
	"letterlock/wire"
)

// CreateChannel adds a channel. Repeating a request that has an id adds no second one.
func (s *Service) CreateChannel(ctx context.Context, caller account.Staff, in wire.NewChannel) (created wire.AdminChannel, err error) {
	if in.ID == "" {
		in.ID = protocol.NewID[wire.ChannelID]()
	}
	err = caller.Administer(ctx, s.DB, func(tx *store.Tx) error {
		channel, err := tx.Channel(in.ID)
		switch {
		case errors.Is(err, fault.NotFound):
			channel, err = addChannel(tx, caller, in)
		case err == nil:
			err = checkRepeat(tx, in)
		}
		if err != nil {
			return err
		}
		created, err = describeChannel(tx, channel)
		return err
	})
	return created, err
}

// checkRepeat fails unless saving a new channel over the one with its id changes nothing, so that no edit is dropped in silence.
func checkRepeat(tx *store.Tx, in wire.NewChannel) error {
	before, err := storedDetails(tx, in.ID)
	if err != nil {
		return err
	}
	events, err := editChannel(tx, in.ID, before, in.ChannelDetails)
	if len(events) > 0 {
		return account.ErrIDInUse
	}
	return err
}

func addChannel(tx *store.Tx, caller account.Staff, in wire.NewChannel) (store.Channel, error) {
	if channels, err := tx.Channels(); err != nil {
		return store.Channel{}, err
	} else if len(channels) >= maxChannels {
		return store.Channel{}, errTooManyChannels
	}
	channel, err := SaveChannel(tx, in.ID, in.ChannelDetails)
	if err != nil {
		return channel, err
	}
	members, err := memberEvents(tx, wire.ChannelDetails{}, in.ChannelDetails)
	if err != nil {
		return channel, err
	}
	return channel, caller.RecordAll(tx, append([]wire.Event{{Action: "channel_created", Subject: in.Name.String()}}, members...))
}

// UpdateChannel edits a channel. Reports that it has already taken keep their recipients and dates.
// accepted is the version of the consequences that the admin was shown, if any.
func (s *Service) UpdateChannel(ctx context.Context, caller account.Staff, id wire.ChannelID, accepted string, in wire.ChannelDetails) error {
	return caller.Administer(ctx, s.DB, consequence.Accepting(accepted, editingChannel(caller, id, in)))
}

// DeleteChannel deletes a channel that has no reports.
func (s *Service) DeleteChannel(ctx context.Context, caller account.Staff, id wire.ChannelID, accepted string) error {
	return caller.Administer(ctx, s.DB, consequence.Accepting(accepted, deletingChannel(caller, id)))
}

// ChannelConsequences says what a change to a channel would destroy or interrupt. It changes nothing, and fails as the change would.
func (s *Service) ChannelConsequences(ctx context.Context, caller account.Staff, id wire.ChannelID, in wire.ChannelChange) (wire.Consequences, error) {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return wire.Consequences{}, err
	}
	switch {
	case in.Action == wire.ActionDelete:
		return consequence.Foresee(ctx, s.DB, caller.Site, deletingChannel(caller, id))
	case in.Details == nil:
		return wire.Consequences{}, account.ErrNoDetails
	}
	return consequence.Foresee(ctx, s.DB, caller.Site, editingChannel(caller, id, *in.Details))
}

func deletingChannel(caller account.Staff, id wire.ChannelID) consequence.Change {
	return func(tx *store.Tx) error {
		channel, err := tx.Channel(id)
		if err != nil {
			return err
		}
		if used, err := tx.ChannelHasReports(id); err != nil {
			return err
		} else if used {
			return errChannelInUse
		}
		if err := tx.DeleteChannel(id); err != nil {
			return err
		}
		return caller.Record(tx, "channel_deleted", 0, channel.Name.String())
	}
}

// editingChannel accepts an old version if the save changes nothing, as when it is repeated after a lost reply.
func editingChannel(caller account.Staff, id wire.ChannelID, in wire.ChannelDetails) consequence.Change {
	return func(tx *store.Tx) error {
		before, err := storedDetails(tx, id)
		if err != nil {
			return err
		}
		outdated := version.Check(in.Version, before)
		events, err := editChannel(tx, id, before, in)
		if outdated != nil && (err != nil || len(events) > 0) {
			return outdated
		}
		if err != nil {
			return err
		}
		return caller.RecordAll(tx, events)
	}
}

// editChannel saves a channel, and returns what that changed.
func editChannel(tx *store.Tx, id wire.ChannelID, before, in wire.ChannelDetails) ([]wire.Event, error) {
	if _, err := SaveChannel(tx, id, in); err != nil {
		return nil, err
	}
	after, err := storedDetails(tx, id)
	if err != nil {
		return nil, err
	}
	var events []wire.Event
	if fields := changedFields(before, after); len(fields) > 0 {
		events = append(events, wire.Event{Action: "channel_changed", Subject: after.Name.String(), Detail: strings.Join(fields, ", ")})
	}
	if before.Disabled && !after.Disabled {
		events = append(events, wire.Event{Action: "channel_enabled", Subject: after.Name.String()})
	}
	if !before.Disabled && after.Disabled {
		events = append(events, wire.Event{Action: "channel_disabled", Subject: after.Name.String()})
	}
	members, err := memberEvents(tx, before, after)
	return append(events, members...), err
}

// changedFields names, as the API does, the fields that differ and that have no event of their own.
func changedFields(before, after wire.ChannelDetails) (fields []string) {
	add := func(name string, same bool) {
		if !same {
			fields = append(fields, name)
		}
	}
	add("name", maps.Equal(before.Name, after.Name))
	add("description", maps.Equal(before.Description, after.Description))
	add("questionnaire_id", before.QuestionnaireID == after.QuestionnaireID)
	add("choose_recipients", before.ChooseRecipients == after.ChooseRecipients)
	add("ask_identity", before.AskIdentity == after.AskIdentity)
	add("acknowledge_days", before.AcknowledgeDays == after.AcknowledgeDays)
	add("feedback_months", before.FeedbackMonths == after.FeedbackMonths)
	add("access_days", before.AccessDays == after.AccessDays)
	add("retention_days", before.RetentionDays == after.RetentionDays)
	add("strict_retention", before.StrictRetention == after.StrictRetention)
	return fields
}

// memberEvents says who was removed from a channel, and who was added.
func memberEvents(tx *store.Tx, before, after wire.ChannelDetails) (events []wire.Event, err error) {
	former, present := slices.Concat(before.RecipientIDs, before.CustodianIDs), slices.Concat(after.RecipientIDs, after.CustodianIDs)
	for _, id := range slices.Concat(account.Without(former, present), account.Without(present, former)) {
		user, err := tx.User(id)
		if err != nil {
			return nil, err
		}
		event := account.MemberRemoved
		if slices.Contains(present, id) {
			event = account.MemberAdded
		}
		events = append(events, event(after.Name, user))
	}
	return events, nil
}
