package wire

// Consequences says what a change to a user or a channel would destroy or interrupt.
type Consequences struct {
	Version string `json:"version" doc:"Send it with the change, as the parameter consequences."`

	ReportsLeft     int `json:"reports_left,omitempty" doc:"Reports that lose a recipient, and that an enabled one can still read."`
	ReportsStranded int `json:"reports_stranded,omitempty" doc:"Reports that only disabled recipients could read."`
	ReportsLost     int `json:"reports_lost,omitempty" doc:"Reports that lose their last recipient, for good."`
	ReportsExposed  int `json:"reports_exposed,omitempty" doc:"Unencrypted, imported reports that the default password would open."`
	ReportsDeleted  int `json:"reports_deleted,omitempty" doc:"Expired reports that would be deleted at once."`
	ReportsHastened int `json:"reports_hastened,omitempty" doc:"Reports that would be deleted before their feedback deadline."`

	IdentitiesLeft     int `json:"identities_left,omitempty" doc:"Identities that lose a custodian, and that an enabled one can still release."`
	IdentitiesStranded int `json:"identities_stranded,omitempty" doc:"Identities that only disabled custodians could release."`
	IdentitiesLost     int `json:"identities_lost,omitempty" doc:"Identities that lose their last custodian, for good."`

	FilesLost          int `json:"files_lost,omitempty" doc:"Imported files that nobody else may read, and that are deleted."`
	MessagesLost       int `json:"messages_lost,omitempty" doc:"Private messages that are deleted, for the whistleblower too."`
	UnreadMessagesLost int `json:"unread_messages_lost,omitempty" doc:"Private messages from a whistleblower that their recipient has not read, and never could."`

	SiteKeyStranded bool `json:"site_key_stranded,omitempty" doc:"Only disabled admins would hold the site key."`
	SiteKeyLost     bool `json:"site_key_lost,omitempty" doc:"The last copy of the site key is destroyed."`

	ChannelsClosed          []Text `json:"channels_closed,omitempty" doc:"The names of channels that lose the last recipient whom a new report can go to."`
	ChannelsUnguarded       []Text `json:"channels_unguarded,omitempty" doc:"Those that lose their last custodian, so that recipients see new identities at once."`
	ChannelsWithoutIdentity []Text `json:"channels_without_identity,omitempty" doc:"Those that stop taking identities, since none of their custodians is ready."`
	SiteClosed              bool   `json:"site_closed,omitempty" doc:"No channel would take reports any more."`
}

// Action is what is done to a user or a channel.
type Action string

// The actions.
const (
	ActionEdit   Action = "edit"
	ActionReset  Action = "reset"
	ActionDelete Action = "delete"
)

// UserChange describes a change to a user.
type UserChange struct {
	Action  Action       `json:"action" enum:"edit,reset,delete"`
	Details *UserDetails `json:"details,omitempty" doc:"Needed to edit."`
}

// ChannelChange describes a change to a channel.
type ChannelChange struct {
	Action  Action          `json:"action" enum:"edit,delete"`
	Details *ChannelDetails `json:"details,omitempty" doc:"Needed to edit."`
}
