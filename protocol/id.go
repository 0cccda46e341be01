package protocol

import (
	"crypto/rand"
	"encoding/hex"
)

// ReportID names a report. The client that sends the report picks it.
type ReportID string

// ItemID names an item within its report. The item's author picks it.
type ItemID string

// NewID returns 32 random lowercase hex digits.
func NewID[T ~string]() T {
	return T(hex.EncodeToString(randomBytes(16)))
}

func randomBytes(n int) []byte {
	b := make([]byte, n)
	rand.Read(b)
	return b
}
