package wire

import (
	"encoding/json"
	"time"

	"letterlock/protocol"
)

// UploadID names a file's segments. Until the file is part of a report, knowing
// the id is what permits adding to it or cancelling it.
type UploadID string

// Upload is a started upload.
type Upload struct {
	ID UploadID `json:"id"`
}

// NewReport sends a report.
type NewReport struct {
	ID                   protocol.ReportID `json:"id" pattern:"^[0-9a-f]{32}$"`
	ChannelID            ChannelID         `json:"channel_id" maxLength:"64"`
	RecipientIDs         []UserID          `json:"recipient_ids" minItems:"1" maxItems:"50" uniqueItems:"true"`
	ReceiptHash          string            `json:"receipt_hash" pattern:"^[0-9a-f]{128}$"`
	WBEncPrivateKey      string            `json:"wb_enc_private_key"`
	WBPublicKey          string            `json:"wb_public_key"`
	EncAnswers           string            `json:"enc_answers"`
	Files                []NewFile         `json:"files,omitempty" maxItems:"200"`
	Identity             *NewIdentity      `json:"identity,omitempty"`
	QuestionnaireVersion string            `json:"questionnaire_version,omitempty" maxLength:"64" doc:"The version that was answered. The channel's current one if absent."`
}

// CreatedReport confirms that a report is on disk.
type CreatedReport struct {
	ID protocol.ReportID `json:"id"`
}

// NewItem adds an item to a report. Sending an id again stores nothing new.
type NewItem struct {
	ID      protocol.ItemID `json:"id" pattern:"^[0-9a-f]{32}$"`
	EncBody string          `json:"enc_body"`
}

// NewMessage adds a message between the whistleblower and one recipient.
type NewMessage struct {
	NewItem
	RecipientID UserID `json:"recipient_id,omitempty" maxLength:"64" doc:"A recipient may leave out their own id."`
}

// NewFile adds a file whose segments have all been uploaded.
type NewFile struct {
	NewItem
	UploadID UploadID `json:"upload_id" maxLength:"64"`
	Segments int      `json:"segments" minimum:"0" maximum:"2048"`
}

// Item is a stored item, with the caller's key packet.
type Item struct {
	ID          protocol.ItemID      `json:"id"`
	Sequence    int                  `json:"sequence" doc:"The item's position in its report."`
	CreatedAt   time.Time            `json:"created_at"`
	AuthorKey   protocol.Fingerprint `json:"author_key,omitempty" doc:"One of the report's authors. Absent if the whistleblower wrote it."`
	RecipientID UserID               `json:"recipient_id,omitempty" doc:"The recipient whom a message is to or from."`
	EncBody     string               `json:"enc_body,omitempty" doc:"Absent from the whistleblower's view of their own files."`
	Undelivered bool                 `json:"undelivered,omitempty" doc:"A whistleblower's message whose recipient lost their access before reading it."`

	LegacyBody json.RawMessage      `json:"legacy_body,omitempty" doc:"In a legacy report, the body in plaintext instead of enc_body."`
	ReaderIDs  []UserID             `json:"reader_ids,omitempty" doc:"In a legacy report, the recipients who may read it."`
	SealedBy   protocol.Fingerprint `json:"sealed_by,omitempty" doc:"The author who encrypted this imported item, and signed it in place of its own."`
}

// Author is a member of staff who wrote on a report, with the key that they had then.
type Author struct {
	Reader
	Fingerprint protocol.Fingerprint `json:"fingerprint"`
}

// Summary is what an inbox row and a whole report have in common.
type Summary struct {
	ID             protocol.ReportID    `json:"id"`
	Number         int64                `json:"number,omitempty" doc:"Counts the site's reports. Not shown to the whistleblower."`
	ChannelID      ChannelID            `json:"channel_id"`
	ChannelName    Text                 `json:"channel_name"`
	Legacy         bool                 `json:"legacy" doc:"Imported, and not encrypted yet."`
	LegacyAnswers  json.RawMessage      `json:"legacy_answers,omitempty" doc:"In a legacy report, the answers in plaintext instead of enc_answers."`
	FormerNumber   string               `json:"former_number,omitempty" doc:"An imported report's number in the system that it came from."`
	SealedBy       protocol.Fingerprint `json:"sealed_by,omitempty" doc:"The author who encrypted this imported report, and signed its answers."`
	CreatedAt      time.Time            `json:"created_at"`
	UpdatedAt      time.Time            `json:"updated_at" doc:"The time of the newest item that the caller can read."`
	LastSequence   int                  `json:"last_sequence,omitempty" doc:"That item's sequence. Not shown to the whistleblower."`
	Unread         bool                 `json:"unread"`
	ReadSequence   int                  `json:"read_sequence,omitempty" doc:"The sequence up to which the caller has read."`
	UnreadMessages int                  `json:"unread_messages,omitempty" doc:"How many private messages to a recipient come after that."`
	WBAccessEndsAt time.Time            `json:"wb_access_ends_at"`
	WBHasAccess    bool                 `json:"wb_has_access"`
	WBPublicKey    string               `json:"wb_public_key"`
	EncAnswers     string               `json:"enc_answers"`
	TitleQuestion  string               `json:"title_question" doc:"The question whose answer serves as a title."`
	Progress
	ExpiresAt       time.Time `json:"expires_at,omitzero" doc:"When the report will be deleted."`
	KeptWhileUnread bool      `json:"kept_while_unread,omitempty" doc:"It is unread, and will not be deleted while it is."`
	EnteredBy       string    `json:"entered_by,omitempty" doc:"The recipient who typed it in, if the whistleblower did not."`
	Transport       Transport `json:"transport,omitempty" enum:"tor,https" doc:"How the report arrived. Absent if it was entered or imported, or came by plain HTTP. Not shown to the whistleblower."`
	RecipientIDs    []UserID  `json:"recipient_ids"`
	Labels          []Item    `json:"labels"`
	Authors         []Author  `json:"authors" doc:"In an inbox, only if they are needed to verify labels or answers."`
}

// Report is a report with every item that the caller may see.
type Report struct {
	Summary
	Questionnaire Questionnaire `json:"questionnaire"`
	Recipients    []Reader      `json:"recipients"`
	Comments      []Item        `json:"comments"`
	Messages      []Item        `json:"messages"`
	Files         []Item        `json:"files"`
	Notes         []Item        `json:"notes"`
	Identity      Identity      `json:"identity"`

	Version              string   `json:"version,omitempty" doc:"Changes when the report does, as far as the caller can see."`
	DisabledRecipientIDs []UserID `json:"disabled_recipient_ids,omitempty" doc:"The recipients who cannot sign in. Not shown to the whistleblower."`
	ReadDisclosures      int      `json:"read_disclosures,omitempty" doc:"How many of the identity's given_to the whistleblower has seen. Shown only to them."`
}

// ReportVersion lets a client find out whether a report has changed, without fetching it.
type ReportVersion struct {
	Version string `json:"version"`
}

// Lists returns the report's list of each kind of item that it can have any number of.
func (r *Report) Lists() map[protocol.Kind]*[]Item {
	return map[protocol.Kind]*[]Item{
		protocol.KindComment: &r.Comments, protocol.KindMessage: &r.Messages, protocol.KindFile: &r.Files,
		protocol.KindNote: &r.Notes, protocol.KindLabel: &r.Labels,
	}
}

// AfterReading is what reading a report can change.
type AfterReading struct {
	Status    StatusID  `json:"status"`
	ExpiresAt time.Time `json:"expires_at,omitzero"`
}

// ReadMark says how far a recipient has read.
type ReadMark struct {
	Sequence int `json:"sequence" minimum:"0" doc:"The highest sequence that was shown. The answers are 1, and 0 records only the opening."`
}

// SeenMark says how far a whistleblower has read. It names an item, as the sequences that they are shown can shift.
type SeenMark struct {
	ItemID      protocol.ItemID `json:"item_id" pattern:"^[0-9a-f]{32}$" doc:"The last item that was shown, of those that the whistleblower can open. The answers have the report's id."`
	Disclosures int             `json:"disclosures,omitempty" minimum:"0" doc:"How many of the identity's given_to were shown."`
}
