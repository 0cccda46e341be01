package wire

import (
	"encoding/json"
	"time"

	"letterlock/protocol"
)

// Inbox is one page of a recipient's reports, newest first.
type Inbox struct {
	Reports []Summary `json:"reports"`
	Next    string    `json:"next" doc:"The cursor of the next page; empty on the last."`
}

// InboxView names a part of an inbox.
type InboxView string

// The views. A report can be in several.
const (
	// ViewMine has the reports that no other enabled recipient can read.
	ViewMine     InboxView = "mine"
	ViewUnread   InboxView = "unread"
	ViewDue      InboxView = "due"
	ViewOverdue  InboxView = "overdue"
	ViewExpiring InboxView = "expiring"
	ViewClosed   InboxView = "closed"
)

// InboxQuery chooses a page of an inbox. An empty filter lets every report through.
type InboxQuery struct {
	View    InboxView `query:"view" enum:"mine,unread,due,overdue,expiring,closed"`
	Status  StatusID  `query:"status" maxLength:"64"`
	Channel ChannelID `query:"channel" maxLength:"64"`
	Order   string    `query:"order" enum:"activity,newest,oldest,deadline" doc:"By the latest activity if absent."`
	Offset  int       `query:"offset" minimum:"0" maximum:"100000000"`
	Heads   bool      `query:"heads" doc:"Adds the heads of the rows' entries."`
	Counts  bool      `query:"counts" doc:"Adds the counts."`
}

// InboxRow is what the server knows of a report in an inbox. Its size does not depend on what was written.
type InboxRow struct {
	ID           protocol.ReportID `json:"id"`
	Number       int64             `json:"number"`
	FormerNumber string            `json:"former_number,omitempty"`
	ChannelID    ChannelID         `json:"channel_id"`
	Legacy       bool              `json:"legacy,omitempty"`
	CreatedAt    time.Time         `json:"created_at"`
	UpdatedAt    time.Time         `json:"updated_at"`
	Progress
	ExpiresAt       time.Time   `json:"expires_at,omitzero"`
	KeptWhileUnread bool        `json:"kept_while_unread,omitempty" doc:"Set only in the view expiring."`
	RecipientIDs    []UserID    `json:"recipient_ids"`
	LastSequence    int         `json:"last_sequence"`
	LabelSequences  []int       `json:"label_sequences"`
	Size            int64       `json:"size" doc:"The bytes of the items that the caller can read, without files' segments."`
	Views           []InboxView `json:"views"`
}

// InboxChannel names a channel.
type InboxChannel struct {
	ID   ChannelID `json:"id"`
	Name Text      `json:"name"`
}

// InboxRecipient names a recipient.
type InboxRecipient struct {
	ID       UserID `json:"id"`
	Name     string `json:"name"`
	Disabled bool   `json:"disabled,omitempty"`
}

// InboxCounts counts a whole inbox, whatever the filter.
type InboxCounts struct {
	All      int               `json:"all"`
	Views    map[InboxView]int `json:"views"`
	Legacy   int               `json:"legacy"`
	Labelled int               `json:"labelled"`
}

// InboxOverview is what rows refer to. With counts, it names the channels and recipients of the whole inbox.
type InboxOverview struct {
	EncKey     string           `json:"enc_key" doc:"The key of the caller's entries. Empty if they have none."`
	Channels   []InboxChannel   `json:"channels"`
	Recipients []InboxRecipient `json:"recipients"`
	Statuses   []Status         `json:"statuses"`
	Counts     *InboxCounts     `json:"counts,omitempty"`
}

// InboxPage is one screen of an inbox.
type InboxPage struct {
	Rows     []InboxRow    `json:"rows"`
	Offset   int           `json:"offset" doc:"That of the last page, if the one asked for is past the end."`
	Total    int           `json:"total" doc:"How many reports pass the filter."`
	Entries  []InboxEntry  `json:"entries"`
	Overview InboxOverview `json:"overview"`
}

// UnreadCount counts a recipient's unread reports.
type UnreadCount struct {
	Unread int `json:"unread"`
}

// InboxBuckets is the number of parts in which a whole inbox is compared. A report is in its number modulo this.
const InboxBuckets = 256

// InboxDigests says which rows a client has.
type InboxDigests struct {
	Digests []string `json:"digests" maxItems:"256" doc:"The digest of each bucket, in order. Empty or absent for one of which the client has no rows."`
}

// InboxBucket is all the rows of one bucket.
type InboxBucket struct {
	Index  int        `json:"index"`
	Digest string     `json:"digest"`
	Rows   []InboxRow `json:"rows"`
}

// InboxChanges has the buckets that differ from a client's.
type InboxChanges struct {
	Buckets  []InboxBucket `json:"buckets"`
	More     bool          `json:"more" doc:"Further buckets differ. Ask again."`
	Overview InboxOverview `json:"overview"`
}

// Heading is the part of a [Summary] from which a client reads a report's title and labels.
type Heading struct {
	ID            protocol.ReportID    `json:"id"`
	Legacy        bool                 `json:"legacy"`
	Large         bool                 `json:"large,omitempty" doc:"The answers are left out for their size."`
	EncAnswers    string               `json:"enc_answers,omitempty"`
	LegacyAnswers json.RawMessage      `json:"legacy_answers,omitempty"`
	SealedBy      protocol.Fingerprint `json:"sealed_by,omitempty"`
	WBPublicKey   string               `json:"wb_public_key,omitempty"`
	TitleQuestion string               `json:"title_question"`
	Labels        []Item               `json:"labels"`
	Authors       []Author             `json:"authors"`
}

// Headings lacks the reports that are not in the caller's inbox.
type Headings struct {
	Headings []Heading `json:"headings"`
}

// InboxEntry is what a recipient's client has made of a report, encrypted with their inbox key.
type InboxEntry struct {
	ReportID protocol.ReportID `json:"report_id" maxLength:"64"`
	EncHead  []byte            `json:"enc_head" doc:"The title and labels."`
	EncText  []byte            `json:"enc_text,omitempty" doc:"The text for searching."`
}

// InboxEntries is one page of a recipient's entries.
type InboxEntries struct {
	Entries []InboxEntry `json:"entries"`
	Next    string       `json:"next" doc:"The cursor of the next page; empty on the last."`
}

// NewInboxEntry replaces a report's entry. Without a text, the stored one stays.
type NewInboxEntry struct {
	InboxEntry
	LabelSequences []int `json:"label_sequences" maxItems:"1000" doc:"The labels that it was made from. It is dropped unless they are the report's."`
}

// NewInboxEntries stores entries.
type NewInboxEntries struct {
	EncKey   string          `json:"enc_key" doc:"The key that they are encrypted with. A new one deletes all earlier entries."`
	Replaces string          `json:"replaces,omitempty" doc:"The stored key, if enc_key is to take its place."`
	Entries  []NewInboxEntry `json:"entries" maxItems:"100"`
}
