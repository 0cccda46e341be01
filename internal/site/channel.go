package site

import (
	"context"
	"errors"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/store"
	"letterlock/protocol"
	"letterlock/wire"
)

const maxChannels = 200

var (
	errTooManyChannels = fault.New(fault.TooLarge, "too_many_channels", "A site has at most %d channels.", maxChannels)
	errChannelInUse    = fault.New(fault.Conflict, "channel_has_reports", "This channel has reports. Switch it off instead.")
	errNotARecipient   = fault.New(fault.Invalid, "unknown_recipient", "recipient_ids names someone who is not a recipient.")
)

func publicChannels(tx *store.Tx) ([]wire.Channel, error) {
	channels, err := tx.Channels()
	if err != nil {
		return nil, err
	}
	public := []wire.Channel{}
	for _, channel := range channels {
		if channel.Disabled {
			continue
		}
		recipients, err := tx.ReadyMembers(channel.ID, wire.RoleRecipient)
		if err != nil {
			return nil, err
		}
		questionnaire, err := tx.QuestionnaireVersion(channel.QuestionnaireVersion)
		if err != nil {
			return nil, err
		}
		public = append(public, wire.Channel{
			ID: channel.ID, Name: channel.Name, Description: channel.Description,
			ChooseRecipients: channel.ChooseRecipients, AccessDays: channel.AccessDays, Recipients: recipients,
			Questionnaire: questionnaire, QuestionnaireVersion: channel.QuestionnaireVersion,
		})
	}
	return public, nil
}

// Channels lists every channel, and why it is closed if it is.
func (s *Service) Channels(ctx context.Context, actor account.Actor) (wire.AdminChannels, error) {
	list := wire.AdminChannels{Channels: []wire.AdminChannel{}}
	if err := actor.Require(wire.RoleAdmin); err != nil {
		return list, err
	}
	err := s.DB.Read(ctx, actor.Site, func(tx *store.Tx) error {
		channels, err := tx.Channels()
		for _, channel := range channels {
			described, err := describeChannel(tx, channel)
			if err != nil {
				return err
			}
			list.Channels = append(list.Channels, described)
		}
		return err
	})
	return list, err
}

func describeChannel(tx *store.Tx, channel store.Channel) (wire.AdminChannel, error) {
	described := wire.AdminChannel{ID: channel.ID, ChannelDetails: channel.ChannelDetails}
	described.RecipientIDs = []wire.UserID{}
	recipients, err := tx.Members(channel.ID, wire.RoleRecipient)
	ready := false
	for _, recipient := range recipients {
		described.RecipientIDs = append(described.RecipientIDs, recipient.ID)
		ready = ready || recipient.Ready
	}
	switch {
	case channel.Disabled:
		described.ClosedBecause = "disabled"
	case len(recipients) == 0:
		described.ClosedBecause = "no_recipients"
	case !ready:
		described.ClosedBecause = "no_keys"
	}
	return described, err
}

// CreateChannel adds a channel.
func (s *Service) CreateChannel(ctx context.Context, actor account.Actor, in wire.ChannelDetails) (created wire.AdminChannel, err error) {
	err = s.administer(ctx, actor, func(tx *store.Tx) error {
		if channels, err := tx.Channels(); err != nil {
			return err
		} else if len(channels) >= maxChannels {
			return errTooManyChannels
		}
		questionnaire, err := tx.FirstQuestionnaire()
		if err != nil {
			return err
		}
		channel := store.Channel{ID: protocol.NewID[wire.ChannelID](), ChannelDetails: in, QuestionnaireID: questionnaire}
		if err := saveChannel(tx, channel); err != nil {
			return err
		}
		created, err = describeChannel(tx, channel)
		return err
	})
	return created, err
}

// UpdateChannel edits a channel. Reports that it has already taken keep their recipients.
func (s *Service) UpdateChannel(ctx context.Context, actor account.Actor, id wire.ChannelID, in wire.ChannelDetails) error {
	return s.administer(ctx, actor, func(tx *store.Tx) error {
		channel, err := tx.Channel(id)
		if err != nil {
			return err
		}
		channel.ChannelDetails = in
		return saveChannel(tx, channel)
	})
}

// DeleteChannel deletes a channel that has no reports.
func (s *Service) DeleteChannel(ctx context.Context, actor account.Actor, id wire.ChannelID) error {
	return s.administer(ctx, actor, func(tx *store.Tx) error {
		if _, err := tx.Channel(id); err != nil {
			return err
		}
		if used, err := tx.ChannelHasReports(id); err != nil {
			return err
		} else if used {
			return errChannelInUse
		}
		return tx.DeleteChannel(id)
	})
}

func saveChannel(tx *store.Tx, channel store.Channel) error {
	err := errors.Join(
		fault.CheckRequiredText("name", channel.Name, maxTitle),
		fault.CheckText("description", channel.Description, maxParagraph),
	)
	if err != nil {
		return err
	}
	if err := tx.SaveChannel(channel); err != nil {
		return err
	}
	if err := tx.RemoveMembers(channel.ID); err != nil {
		return err
	}
	for _, id := range channel.RecipientIDs {
		user, err := tx.User(id)
		if err != nil && !errors.Is(err, fault.NotFound) {
			return err
		}
		if user.Role != wire.RoleRecipient {
			return errNotARecipient
		}
		if err := tx.AddMember(channel.ID, id); err != nil {
			return err
		}
	}
	return nil
}
