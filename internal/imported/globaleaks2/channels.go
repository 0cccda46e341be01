package globaleaks2

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/questionnaire"
	"letterlock/internal/site"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// liveQuestionnaire is a converted questionnaire, and what it said about identity.
type liveQuestionnaire struct {
	id                     wire.QuestionnaireID
	asksIdentity, guardsIt bool
}

func (im *importer) importChannels() {
	library := im.readFieldLibrary()
	questionnaires := map[string]liveQuestionnaire{}
	for _, old := range im.old.table("questionnaire") {
		questionnaires[old.text("id")] = im.importQuestionnaire(old.text("name"), library.steps("questionnaire_id", old.text("id")))
	}
	contexts := im.old.table("context")
	slices.SortStableFunc(contexts, func(a, b row) int { return cmp.Compare(a.number("presentation_order"), b.number("presentation_order")) })
	for _, old := range contexts {
		name := im.text("A channel's name", old.json("name"), site.MaxTitle)
		if len(name) == 0 {
			name = wire.Text{"en": "Unnamed channel"}
		}
		questions, found := questionnaires[old.text("questionnaire_id")]
		if !found {
			// Up to version 29, each context has steps of its own.
			questions = im.importQuestionnaire(name.String(), library.steps("context_id", old.text("id")))
		}
		im.addChannel(old.text("id"), im.convertContext(old, name, questions))
	}
	if im.tally.questionnaires == 0 {
		im.addQuestionnaire(questionnaire.Default())
	}
}

func (im *importer) importQuestionnaire(name string, steps []questionnaire.Field) (live liveQuestionnaire) {
	converted, omissions := questionnaire.GlobaLeaks{Name: name, Steps: steps}.Convert()
	what := fmt.Sprintf("Questionnaire %q", converted.Name)
	for _, omission := range omissions {
		im.omit(what, "%q: %s", omission.Where, omission.Detail)
	}
	for _, step := range steps {
		if i := slices.IndexFunc(step.Children, questionnaire.Field.IsIdentity); i >= 0 {
			live.asksIdentity, live.guardsIt = true, isGuarded(step.Children[i])
		}
	}
	if err := questionnaire.Check(converted); err != nil {
		im.omit(what, "was replaced by the standard questions. %v", err)
		converted.Steps = questionnaire.Default().Steps
	}
	live.id = im.addQuestionnaire(converted)
	return live
}

func isGuarded(identity questionnaire.Field) bool {
	return questionnaire.IsSet(identity.Attrs["visibility_subject_to_authorization"].Value)
}

func (im *importer) addQuestionnaire(q wire.Questionnaire) wire.QuestionnaireID {
	id := protocol.NewID[wire.QuestionnaireID]()
	im.write(func(tx *store.Tx) error { return tx.SaveQuestionnaire(id, q) })
	im.tally.questionnaires++
	return id
}

func (im *importer) convertContext(old row, name wire.Text, questions liveQuestionnaire) wire.ChannelDetails {
	what := fmt.Sprintf("Channel %q", name)
	details := wire.ChannelDetails{
		Name: name, Description: im.text(what, old.json("description"), site.MaxParagraph),
		QuestionnaireID: questions.id, AskIdentity: questions.asksIdentity,
		ChooseRecipients: old.isSet("allow_recipients_selection") || old.isSet("show_receivers"),
		Disabled:         !old.isSet("show_context") || im.settings.isSet("disable_submissions"),
		AccessDays:       im.accessDays(), RetentionDays: retentionDays(old.number("tip_timetolive"), im.old.version),
	}
	if details.Disabled {
		im.omit(what, "was hidden or took no reports, and is switched off")
	}
	if details.ChooseRecipients && old.number("maximum_selectable_receivers") > 0 {
		im.omit(what, "no longer limits how many recipients can be chosen")
	}
	for _, link := range im.old.lookUp("receiver_context", "context_id", old.text("id")) {
		user := im.users[link.text("receiver_id")]
		if user.Role != wire.RoleRecipient {
			continue
		}
		if len(details.RecipientIDs) == account.MaxChannelMembers {
			im.omit(what, "has more than %d recipients, so %q gets no new reports from it", account.MaxChannelMembers, user.Username)
			continue
		}
		details.RecipientIDs = append(details.RecipientIDs, user.ID)
		configuration := first(im.old.lookUp("receiver", "id", link.text("receiver_id"))).text("configuration")
		if configuration == "unselectable" || (configuration == "forcefully_selected" && details.ChooseRecipients) {
			im.omit(what, "%q was %s, and is now a recipient like the others", user.Username, configuration)
		}
	}
	if questions.guardsIt {
		if details.CustodianIDs = im.custodians(); len(details.CustodianIDs) == 0 {
			details.AskIdentity = false
			im.omit(what, "guarded identities but has no custodian, so it asks for none until an admin adds one")
		}
	}
	return details
}

func (im *importer) custodians() (ids []wire.UserID) {
	for _, id := range slices.Sorted(maps.Keys(im.users)) {
		if user := im.users[id]; user.Role == wire.RoleCustodian && len(ids) < account.MaxChannelMembers {
			ids = append(ids, user.ID)
		}
	}
	return ids
}

func (im *importer) accessDays() int {
	return min(cmp.Or(max(im.settings.number("wbtip_timetolive"), 0), site.DefaultAccessDays), 3650)
}

// retentionDays reads seconds up to version 32. The upgrade to 33 changed the unit
// to days without converting, so 33 and 34 can hold either.
func retentionDays(timeToLive, version int) int {
	const secondsPerDay, mostDays = 86_400, 1825
	if version <= 32 || (version <= 34 && timeToLive > mostDays) {
		timeToLive = (timeToLive + secondsPerDay - 1) / secondsPerDay
	}
	return min(max(timeToLive, 0), 36_500)
}

func (im *importer) addChannel(oldID string, details wire.ChannelDetails) store.Channel {
	channel := store.Channel{ID: protocol.NewID[wire.ChannelID](), ChannelDetails: details}
	im.channels[oldID] = channel
	im.write(func(tx *store.Tx) error {
		_, err := site.SaveChannel(tx, channel.ID, details)
		return err
	})
	return channel
}

// channelOf gives the reports whose context is gone a channel of their own.
func (im *importer) channelOf(contextID string) store.Channel {
	for _, id := range []string{contextID, ""} {
		if channel, found := im.channels[id]; found {
			return channel
		}
	}
	im.omit("Reports without a context", `are in the switched-off channel "Imported reports"`)
	return im.addChannel("", wire.ChannelDetails{Name: wire.Text{"en": "Imported reports"}, Disabled: true, AccessDays: im.accessDays()})
}
