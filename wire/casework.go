package wire

import (
	"time"

	"letterlock/protocol"
)

// StatusID names a status: a built-in one, or one that an admin added.
type StatusID string

// The built-in statuses.
const (
	StatusNew    StatusID = "new"
	StatusOpen   StatusID = "open"
	StatusClosed StatusID = "closed"
)

// Status is a status that an admin added. It counts as open.
type Status struct {
	ID   StatusID `json:"id" pattern:"^[0-9a-f]{32}$"`
	Name Text     `json:"name"`
}

// Statuses lists the statuses that an admin added.
type Statuses struct {
	Statuses []Status `json:"statuses" maxItems:"50"`
}

// StatusChange gives a report a status.
type StatusChange struct {
	Status StatusID `json:"status" maxLength:"64"`
}

// Progress is how far the work on a report has come.
type Progress struct {
	Status           StatusID  `json:"status" doc:"The whistleblower sees an admin's own statuses as open."`
	AcknowledgeDueAt time.Time `json:"acknowledge_due_at,omitzero"`
	AcknowledgedAt   time.Time `json:"acknowledged_at,omitzero"`
	FeedbackDueAt    time.Time `json:"feedback_due_at,omitzero"`
	FeedbackAt       time.Time `json:"feedback_at,omitzero"`
	ClosedAt         time.Time `json:"closed_at,omitzero"`
}

// Postponement moves a date to later.
type Postponement struct {
	Until time.Time `json:"until"`
}

// AccessExtension moves the end of a whistleblower's access to later.
type AccessExtension struct {
	Postponement
	PostponeDeletion *bool `json:"postpone_deletion,omitempty" doc:"For an until that is after the report's deletion: true moves the deletion there too, and false refuses. If absent, the deletion stays."`
}

// ExportState is how far an export has come, short of being saved.
type ExportState string

// The states of an export that has not been saved.
const (
	ExportStarted ExportState = "started"
	ExportStopped ExportState = "stopped"
)

// ExportProgress says that an export has started, or has stopped without being saved.
type ExportProgress struct {
	State ExportState `json:"state" enum:"started,stopped"`
}

// Colleagues lists the recipients who can be given access to a report.
type Colleagues struct {
	Colleagues []Reader `json:"colleagues"`
}

// Grant gives a colleague access to a report.
type Grant struct {
	UserID     UserID      `json:"user_id" maxLength:"64"`
	KeyPackets []KeyPacket `json:"key_packets" maxItems:"10000" doc:"One for each item that the caller can read and that is to be shared."`
	HandOver   bool        `json:"hand_over,omitempty" doc:"The caller gives up their own access in the same step."`
	GiveUpTo   *int        `json:"give_up_to,omitempty" minimum:"0" doc:"With hand_over: refuses if the caller has an unread private message with a higher sequence."`
}

// Departure gives up the caller's own access to a report.
type Departure struct {
	GiveUpTo int `json:"give_up_to" minimum:"0" doc:"Refuses if the caller has an unread private message with a higher sequence."`
}

// UnreadMessages counts the private messages in one report that a recipient has not read.
type UnreadMessages struct {
	ReportID     protocol.ReportID `json:"report_id"`
	Count        int               `json:"count"`
	LastSequence int               `json:"last_sequence" doc:"The sequence of the newest of them."`
}

// UnreadMessagesList has an entry for each report with unread private messages, newest report first.
type UnreadMessagesList struct {
	Reports []UnreadMessages `json:"reports"`
}

// KeyPacket lets a new reader open an item.
type KeyPacket struct {
	ItemID protocol.ItemID `json:"item_id" maxLength:"64"`
	Packet []byte          `json:"packet,omitempty" doc:"Absent for an item that the caller could not open and verify."`
}

// ExternalKey is a user's own OpenPGP key from another program, which exports can be encrypted to.
type ExternalKey struct {
	PublicKey string `json:"public_key" doc:"Empty if there is none."`
}
