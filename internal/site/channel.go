package site

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/version"
	"letterlock/wire"
)

const maxChannels = 200

// The deadlines of Article 9 of EU Directive 2019/1937.
const (
	defaultAcknowledgeDays = 7
	defaultFeedbackMonths  = 3
)

var (
	errTooManyChannels     = fault.New(fault.TooLarge, "too_many_channels", "A site has at most %d channels.", maxChannels)
	errChannelInUse        = fault.New(fault.Conflict, "channel_has_reports", "This channel has reports. Switch it off instead.")
	errWrongRole           = fault.New(fault.Invalid, "wrong_role", "recipient_ids or custodian_ids names someone who does not have that role.")
	errNoSuchQuestionnaire = fault.New(fault.Invalid, "unknown_questionnaire", "questionnaire_id is not one of this site's.")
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
		custodians, askIdentity, err := tx.Custody(channel)
		if err != nil {
			return nil, err
		}
		public = append(public, wire.Channel{
			AskIdentity: askIdentity, Custodians: custodians, AcknowledgeDays: channel.AcknowledgeDays, FeedbackMonths: channel.FeedbackMonths,
			ID: channel.ID, Name: channel.Name, Description: channel.Description,
			ChooseRecipients: channel.ChooseRecipients, AccessDays: channel.AccessDays, Recipients: recipients,
			Questionnaire: questionnaire, QuestionnaireVersion: channel.QuestionnaireVersion, QuestionnaireSHA256: questionnaire.SHA256(""),
		})
	}
	return public, nil
}

// Channels lists every channel, and why it is closed if it is.
func (s *Service) Channels(ctx context.Context, caller account.Staff) (wire.AdminChannels, error) {
	list := wire.AdminChannels{Channels: []wire.AdminChannel{}}
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return list, err
	}
	err := s.DB.Read(ctx, caller.Site, func(tx *store.Tx) error {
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

// storedDetails returns what a channel's version is taken of.
func storedDetails(tx *store.Tx, id wire.ChannelID) (wire.ChannelDetails, error) {
	channel, err := tx.Channel(id)
	if err != nil {
		return wire.ChannelDetails{}, err
	}
	details := channel.ChannelDetails
	if details.RecipientIDs, err = memberIDs(tx, id, wire.RoleRecipient); err != nil {
		return details, err
	}
	details.CustodianIDs, err = memberIDs(tx, id, wire.RoleCustodian)
	return details, err
}

func memberIDs(tx *store.Tx, channel wire.ChannelID, role wire.Role) ([]wire.UserID, error) {
	members, err := tx.Members(channel, role)
	ids := make([]wire.UserID, len(members))
	for i, member := range members {
		ids[i] = member.ID
	}
	return ids, err
}

func describeChannel(tx *store.Tx, channel store.Channel) (described wire.AdminChannel, err error) {
	described.ID = channel.ID
	if described.ChannelDetails, err = storedDetails(tx, channel.ID); err != nil {
		return described, err
	}
	if described.Version, err = version.Of(described.ChannelDetails); err != nil {
		return described, err
	}
	recipients, err := tx.Members(channel.ID, wire.RoleRecipient)
	active, ready := false, false
	for _, recipient := range recipients {
		active, ready = active || recipient.Active, ready || (recipient.Active && recipient.Approved)
	}
	switch {
	case channel.Disabled:
		described.ClosedBecause = "disabled"
	case len(recipients) == 0:
		described.ClosedBecause = "no_recipients"
	case !active:
		described.ClosedBecause = "no_keys"
	case !ready:
		described.ClosedBecause = "not_signed"
	}
	return described, err
}

// SaveChannel checks a channel, fills in its defaults and stores it with its members.
func SaveChannel(tx *store.Tx, id wire.ChannelID, details wire.ChannelDetails) (store.Channel, error) {
	channel := store.Channel{ID: id, ChannelDetails: details}
	questionnaires, err := tx.QuestionnaireIDs()
	if err != nil {
		return channel, err
	}
	if err := fault.CheckRequiredText("name", channel.Name, MaxTitle); err != nil {
		return channel, err
	}
	if err := fault.CheckText("description", channel.Description, MaxParagraph); err != nil {
		return channel, err
	}
	channel.QuestionnaireID = cmp.Or(channel.QuestionnaireID, cmp.Or(questionnaires...))
	if !slices.Contains(questionnaires, channel.QuestionnaireID) {
		return channel, errNoSuchQuestionnaire
	}
	channel.AcknowledgeDays = cmp.Or(channel.AcknowledgeDays, defaultAcknowledgeDays)
	channel.FeedbackMonths = cmp.Or(channel.FeedbackMonths, defaultFeedbackMonths)
	if err := tx.SaveChannel(channel); err != nil {
		return channel, err
	}
	if err := tx.RemoveMembers(id); err != nil {
		return channel, err
	}
	if err := addMembers(tx, id, wire.RoleRecipient, channel.RecipientIDs); err != nil {
		return channel, err
	}
	return channel, addMembers(tx, id, wire.RoleCustodian, channel.CustodianIDs)
}

func addMembers(tx *store.Tx, channel wire.ChannelID, role wire.Role, ids []wire.UserID) error {
	for _, id := range ids {
		user, err := tx.User(id)
		if err != nil && !errors.Is(err, fault.NotFound) {
			return err
		}
		if user.Role != role {
			return errWrongRole
		}
		if err := tx.AddMember(channel, id); err != nil {
			return err
		}
	}
	return nil
}
