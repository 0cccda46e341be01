package wire

import (
	"time"

	"letterlock/protocol"
)

// NewIdentity gives a whistleblower's identity, as two items that are needed together.
type NewIdentity struct {
	Outer NewItem `json:"outer" doc:"Kind identity: for the whistleblower and the custodians, or the recipients if the channel has none."`
	Inner NewItem `json:"inner" doc:"Kind identity_key: for the whistleblower and the recipients."`
}

// Identity is the state of a report's identity, as far as the caller may know it.
type Identity struct {
	CanGive    bool             `json:"can_give" doc:"Whether the whistleblower can give it now."`
	Custodians []Reader         `json:"custodians" doc:"Who holds its outer key, or would if it were given now."`
	GivenAt    time.Time        `json:"given_at,omitzero"`
	Guarded    bool             `json:"guarded" doc:"Whether it was locked for custodians."`
	Outer      *Item            `json:"outer,omitempty"`
	Inner      *Item            `json:"inner,omitempty"`
	GivenTo    []Disclosure     `json:"given_to" doc:"Every recipient who has ever had both keys."`
	Request    *IdentityRequest `json:"request,omitempty" doc:"The caller's latest request."`
}

// Disclosure records that a recipient was given an identity.
type Disclosure struct {
	Name string    `json:"name"`
	At   time.Time `json:"at"`
}

// RequestState is where a request for an identity stands.
type RequestState string

// The states of a request.
const (
	Pending  RequestState = "pending"
	Approved RequestState = "approved"
	Denied   RequestState = "denied"
)

// IdentityRequest is a recipient's request to see an identity. It has the id of the item with its reason.
type IdentityRequest struct {
	ID        protocol.ItemID `json:"id"`
	State     RequestState    `json:"state" enum:"pending,approved,denied"`
	DecidedBy string          `json:"decided_by,omitempty"`
	DecidedAt time.Time       `json:"decided_at,omitzero"`
	Sequence  int             `json:"sequence,omitempty" doc:"The position of its decision in the report. Absent while it is pending, and for a decision made by the first release."`
}

// CustodianRequest is a request with what a custodian needs in order to decide it.
type CustodianRequest struct {
	IdentityRequest
	ReportID          protocol.ReportID `json:"report_id"`
	ReportNumber      int64             `json:"report_number"`
	ChannelName       Text              `json:"channel_name"`
	Requester         Reader            `json:"requester"`
	Reason            Item              `json:"reason"`
	WBPublicKey       string            `json:"wb_public_key"`
	Outer             *Item             `json:"outer,omitempty" doc:"Only while the request is pending."`
	RequesterDisabled bool              `json:"requester_disabled,omitempty" doc:"The request is pending, and its requester's account is disabled."`
}

// PendingRequests names the requests that wait for a custodian.
type PendingRequests struct {
	IDs []protocol.ItemID `json:"ids"`
}

// CustodianRequests lists a custodian's requests: pending ones first, then the newest.
type CustodianRequests struct {
	Requests []CustodianRequest `json:"requests"`
}

// Decision approves or denies a request.
type Decision struct {
	Approve   bool   `json:"approve"`
	KeyPacket []byte `json:"key_packet,omitempty" doc:"With an approval: the outer item's key packet for the requester."`
}
