package consequence

import (
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// losses counts the things that have fewer holders than before, by who still holds them.
type losses struct {
	// left have an enabled holder, stranded have only disabled ones, and lost have none.
	left, stranded, lost int
}

func (l *losses) add(before, after store.Holders) {
	switch {
	case after.All >= before.All && after.Enabled >= before.Enabled:
	case after.Enabled > 0:
		l.left++
	case after.All > 0:
		l.stranded++
	default:
		l.lost++
	}
}

func (l losses) unreadable() int { return l.stranded + l.lost }

func (o Outcome) losses() (encrypted, plaintext, identities losses) {
	for id, before := range o.before.reports {
		after := o.after.reports[id]
		if before.Plaintext {
			plaintext.add(before.Recipients, after.Recipients)
		} else {
			encrypted.add(before.Recipients, after.Recipients)
		}
		identities.add(before.Custodians, after.Custodians)
	}
	return encrypted, plaintext, identities
}

// Impact sums up the outcome of deleting a user, in the form that the first release had.
func (o Outcome) Impact() wire.Impact {
	encrypted, plaintext, identities := o.losses()
	return wire.Impact{
		Reports: encrypted.left + encrypted.unreadable(), LastRecipientReports: encrypted.unreadable(),
		LegacyReports: plaintext.left + plaintext.unreadable(), LastRecipientLegacyReports: plaintext.unreadable(),
		Identities: identities.left + identities.unreadable(), LastCustodianIdentities: identities.unreadable(),
	}
}

// Consequences says what the change has destroyed or interrupted.
func (o Outcome) Consequences() (c wire.Consequences, err error) {
	encrypted, plaintext, identities := o.losses()
	var siteKey losses
	siteKey.add(o.before.siteKey, o.after.siteKey)
	c = wire.Consequences{
		ReportsLeft:     encrypted.left + plaintext.left,
		ReportsStranded: encrypted.stranded + plaintext.stranded,
		ReportsLost:     encrypted.lost + plaintext.lost,
		IdentitiesLeft:  identities.left, IdentitiesStranded: identities.stranded, IdentitiesLost: identities.lost,
		FilesLost:          o.before.files - o.after.files,
		MessagesLost:       o.before.messages.All - o.after.messages.All,
		UnreadMessagesLost: o.before.messages.Unread - o.after.messages.Unread,
		SiteKeyStranded:    siteKey.stranded > 0, SiteKeyLost: siteKey.lost > 0,
		SiteClosed: o.before.takesReports() && !o.after.takesReports(),
	}
	o.compareReports(&c)
	o.compareChannels(&c)
	c.Version, err = versionOf(c)
	return c, err
}

// compareReports finds the reports that are exposed, or deleted sooner. A channel's days of retention
// hold for new reports only, but its strictness holds for all.
func (o Outcome) compareReports(c *wire.Consequences) {
	for id, report := range o.after.reports {
		if report.Plaintext && report.Unclaimed > o.before.reports[id].Unclaimed {
			c.ReportsExposed++
		}
		stricter := o.after.channels[report.ChannelID].StrictRetention && !o.before.channels[report.ChannelID].StrictRetention
		switch {
		case !stricter || report.ExpiresAt.IsZero():
		case !report.ExpiresAt.After(o.after.now):
			c.ReportsDeleted++
		case report.ExpiresAt.Before(report.FeedbackDueAt):
			c.ReportsHastened++
		}
	}
}

// compareChannels leaves out what an admin has asked for in so many words, such as switching a channel off.
func (o Outcome) compareChannels(c *wire.Consequences) {
	for _, id := range o.after.channelOrder {
		before, after := o.before.channels[id], o.after.channels[id]
		if before.takesReports && !after.takesReports && !after.Disabled {
			c.ChannelsClosed = append(c.ChannelsClosed, after.Name)
		}
		if before.hasCustodians && !after.hasCustodians && after.AskIdentity {
			c.ChannelsUnguarded = append(c.ChannelsUnguarded, after.Name)
		}
		if before.takesIdentities && !after.takesIdentities && after.AskIdentity {
			c.ChannelsWithoutIdentity = append(c.ChannelsWithoutIdentity, after.Name)
		}
	}
}
