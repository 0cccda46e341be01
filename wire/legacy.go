package wire

import "letterlock/protocol"

// ClosingComment is the one thing that an imported report takes. It is plaintext.
type ClosingComment struct {
	ID   protocol.ItemID `json:"id" pattern:"^[0-9a-f]{32}$"`
	Text string          `json:"text" minLength:"1" maxLength:"20000"`
}

// Sealing encrypts an imported report.
type Sealing struct {
	Items []NewItem `json:"items" minItems:"1" maxItems:"10000" doc:"Every item that the caller can read, except the identity, encrypted to its reader_ids."`
}
