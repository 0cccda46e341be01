package wire

// ChannelID names a channel.
type ChannelID string

// Channel is a channel as a visitor sees it. It is closed while it has no recipients.
type Channel struct {
	ID                   ChannelID     `json:"id"`
	Name                 Text          `json:"name"`
	Description          Text          `json:"description,omitempty"`
	ChooseRecipients     bool          `json:"choose_recipients"`
	AccessDays           int           `json:"access_days"`
	AcknowledgeDays      int           `json:"acknowledge_days" doc:"How soon recipients are due to acknowledge a report."`
	FeedbackMonths       int           `json:"feedback_months" doc:"How soon after that they are due to give feedback."`
	Recipients           []Reader      `json:"recipients" doc:"Only those who are enabled and have a key, and are on the signed list if there is one."`
	AskIdentity          bool          `json:"ask_identity" doc:"False also while the channel has custodians and none of them is ready."`
	Custodians           []Reader      `json:"custodians"`
	Questionnaire        Questionnaire `json:"questionnaire"`
	QuestionnaireVersion string        `json:"questionnaire_version"`
	QuestionnaireSHA256  string        `json:"questionnaire_sha256,omitempty" doc:"The digest of the questionnaire in all its languages, for a client that asked for only some."`
}

// Reader is a member of staff whom items can be encrypted to.
type Reader struct {
	ID        UserID `json:"id"`
	Name      string `json:"name"`
	PublicKey string `json:"public_key"`
}

// ChannelDetails is the part of a channel that an admin edits.
type ChannelDetails struct {
	Name             Text     `json:"name"`
	Description      Text     `json:"description,omitempty"`
	Disabled         bool     `json:"disabled,omitempty" doc:"Hides the channel. Its reports carry on."`
	ChooseRecipients bool     `json:"choose_recipients,omitempty"`
	AccessDays       int      `json:"access_days" minimum:"1" maximum:"3650" doc:"How long a receipt works after the whistleblower's last visit."`
	RecipientIDs     []UserID `json:"recipient_ids" maxItems:"50" uniqueItems:"true"`

	QuestionnaireID QuestionnaireID `json:"questionnaire_id,omitempty" maxLength:"64" doc:"The site's first if absent."`
	AskIdentity     bool            `json:"ask_identity,omitempty" doc:"Lets whistleblowers give their identity."`
	CustodianIDs    []UserID        `json:"custodian_ids,omitempty" maxItems:"50" uniqueItems:"true"`
	AcknowledgeDays int             `json:"acknowledge_days,omitempty" minimum:"1" maximum:"365" doc:"7 if absent."`
	FeedbackMonths  int             `json:"feedback_months,omitempty" minimum:"1" maximum:"60" doc:"3 if absent."`
	RetentionDays   int             `json:"retention_days,omitempty" minimum:"0" maximum:"36500" doc:"New reports expire after this long. Never if absent."`
	StrictRetention bool            `json:"strict_retention,omitempty" doc:"Deletes an expired report even if it is unread or its feedback deadline is still to come."`

	Version string `json:"version,omitempty" maxLength:"64" doc:"Send back the one that was read, and a save over a newer one is refused."`
}

// NewChannel is a channel to be created.
type NewChannel struct {
	ID ChannelID `json:"id,omitempty" pattern:"^[0-9a-f]{32}$" doc:"Random. With it, a repeated request creates no second channel."`
	ChannelDetails
}

// AdminChannel is a channel as an admin sees it.
type AdminChannel struct {
	ID ChannelID `json:"id"`
	ChannelDetails
	ClosedBecause string `json:"closed_because,omitempty" enum:"disabled,no_recipients,no_keys,not_signed" doc:"Absent while the channel takes reports."`
}

// AdminChannels lists every channel of a site.
type AdminChannels struct {
	Channels []AdminChannel `json:"channels"`
}
