package store

import (
	"letterlock/wire"
)

// Channel is a channel's own row. Its RecipientIDs and CustodianIDs are not
// filled in or saved: see [Tx.Members].
type Channel struct {
	ID wire.ChannelID
	wire.ChannelDetails
	QuestionnaireVersion string
}

const selectChannels = `SELECT c.id, c.name, c.description, c.disabled, c.choose_recipients, c.access_days, q.id, q.version,
		c.ask_identity, c.acknowledge_days, c.feedback_months, c.retention_days, c.strict_retention
	FROM channels c JOIN questionnaires q ON q.site_id = $1 AND q.id = c.questionnaire_id WHERE c.site_id = $1`

func channelColumns(c *Channel) []any {
	return []any{
		&c.ID, jsonColumn{&c.Name}, jsonColumn{&c.Description}, &c.Disabled, &c.ChooseRecipients, &c.AccessDays,
		&c.QuestionnaireID, &c.QuestionnaireVersion,
		&c.AskIdentity, &c.AcknowledgeDays, &c.FeedbackMonths, &c.RetentionDays, &c.StrictRetention,
	}
}

// Channel returns one channel.
func (tx *Tx) Channel(id wire.ChannelID) (Channel, error) {
	return queryOne(tx, channelColumns, selectChannels+` AND c.id = $2`, id)
}

// Channels returns all channels, oldest first.
func (tx *Tx) Channels() ([]Channel, error) {
	return queryAll(tx, channelColumns, selectChannels+` ORDER BY c.position`)
}

// SaveChannel creates or replaces a channel.
func (tx *Tx) SaveChannel(c Channel) error {
	return tx.exec(`INSERT INTO channels (site_id, id, position, name, description, disabled, choose_recipients,
			access_days, questionnaire_id, ask_identity, acknowledge_days, feedback_months, retention_days, strict_retention)
		VALUES ($1, $2, (SELECT coalesce(max(position), 0) + 1 FROM channels WHERE site_id = $1), $3, $4, $5, $6, $7, $8,
			$9, $10, $11, $12, $13)
		ON CONFLICT (site_id, id) DO UPDATE SET name = $3, description = $4, disabled = $5, choose_recipients = $6,
			access_days = $7, questionnaire_id = $8, ask_identity = $9, acknowledge_days = $10, feedback_months = $11,
			retention_days = $12, strict_retention = $13`,
		c.ID, jsonColumn{c.Name}, jsonColumn{c.Description}, c.Disabled, c.ChooseRecipients, c.AccessDays, c.QuestionnaireID,
		c.AskIdentity, c.AcknowledgeDays, c.FeedbackMonths, c.RetentionDays, c.StrictRetention)
}

// DeleteChannel deletes a channel that has no reports.
func (tx *Tx) DeleteChannel(id wire.ChannelID) error {
	return tx.exec(`DELETE FROM channels WHERE site_id = $1 AND id = $2`, id)
}

// ChannelHasReports reports whether any report came through a channel.
func (tx *Tx) ChannelHasReports(id wire.ChannelID) (bool, error) {
	return queryOne(tx, single[bool], `SELECT EXISTS (SELECT 1 FROM reports WHERE site_id = $1 AND channel_id = $2)`, id)
}

// Member is a user who is assigned to a channel.
type Member struct {
	wire.Reader
	// Active means enabled and with a key.
	Active bool
	// Approved means on the signed list for this channel, or that there is no list.
	Approved bool
}

// Members returns a channel's users of one role, by name.
func (tx *Tx) Members(channel wire.ChannelID, role wire.Role) ([]Member, error) {
	return queryAll(tx, func(m *Member) []any { return []any{&m.ID, &m.Name, &m.PublicKey, &m.Active, &m.Approved} },
		`SELECT u.id, `+shownName+`, u.public_key, u.disabled = 0 AND u.public_key <> '', `+listsNobody+` OR (u.signed_name <> ''
			AND EXISTS (SELECT 1 FROM signed_members WHERE site_id = $1 AND channel_id = $2 AND user_id = u.id))
		FROM channel_members m JOIN users u ON u.site_id = $1 AND u.id = m.user_id
		WHERE m.site_id = $1 AND m.channel_id = $2 AND u.role = $3 ORDER BY u.name, u.id`, channel, role)
}

// ReadyMembers returns those of [Tx.Members] whom new reports can go to.
func (tx *Tx) ReadyMembers(channel wire.ChannelID, role wire.Role) ([]wire.Reader, error) {
	members, err := tx.Members(channel, role)
	return readyOnes(members), err
}

func readyOnes(members []Member) []wire.Reader {
	ready := []wire.Reader{}
	for _, member := range members {
		if member.Active && member.Approved {
			ready = append(ready, member.Reader)
		}
	}
	return ready
}

// Custody returns the custodians whom an identity given now is locked for, and
// whether one can be given at all. While a channel has custodians and none is
// ready it cannot, rather than going to the recipients unguarded.
func (tx *Tx) Custody(channel Channel) (custodians []wire.Reader, canGive bool, err error) {
	assigned, err := tx.Members(channel.ID, wire.RoleCustodian)
	custodians = readyOnes(assigned)
	return custodians, channel.AskIdentity && (len(assigned) == 0 || len(custodians) > 0), err
}

// ChannelsOf returns the channels that a user is assigned to, in the order of their ids.
func (tx *Tx) ChannelsOf(user wire.UserID) ([]wire.ChannelID, error) {
	return queryAll(tx, single[wire.ChannelID], `SELECT channel_id FROM channel_members
		WHERE site_id = $1 AND user_id = $2 ORDER BY channel_id`, user)
}

// AddMember assigns a user to a channel.
func (tx *Tx) AddMember(channel wire.ChannelID, user wire.UserID) error {
	return tx.exec(`INSERT INTO channel_members (site_id, channel_id, user_id) VALUES ($1, $2, $3)
		ON CONFLICT DO NOTHING`, channel, user)
}

// RemoveMembers empties a channel.
func (tx *Tx) RemoveMembers(channel wire.ChannelID) error {
	return tx.exec(`DELETE FROM channel_members WHERE site_id = $1 AND channel_id = $2`, channel)
}

// LeaveChannels takes a user off every channel.
func (tx *Tx) LeaveChannels(user wire.UserID) error {
	return tx.exec(`DELETE FROM channel_members WHERE site_id = $1 AND user_id = $2`, user)
}
