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

// Colleagues lists the recipients who can be given access to a report.
type Colleagues struct {
	Colleagues []Reader `json:"colleagues"`
}

// Grant gives a colleague access to a report.
type Grant struct {
	UserID     UserID      `json:"user_id" maxLength:"64"`
	KeyPackets []KeyPacket `json:"key_packets" maxItems:"10000" doc:"One for each item that the caller can read and that is to be shared."`
	HandOver   bool        `json:"hand_over,omitempty" doc:"The caller gives up their own access in the same step."`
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
