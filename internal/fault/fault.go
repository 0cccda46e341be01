// Package fault describes the errors that a caller caused and can act on. Their
// text is safe to show: it never holds anything that the caller sent.
package fault

import (
	"errors"
	"fmt"

	"letterlock/protocol"
)

// Kind is the class of a fault. The API maps each to one HTTP status.
type Kind int

// The kinds of fault.
const (
	Invalid Kind = iota
	Unauthenticated
	Forbidden
	Missing
	Conflict
	TooLarge
	TooMany
	Malformed
	NoSpace
	Misdirected
)

// Error is a refusal with a stable code and an explanation.
type Error struct {
	Kind   Kind
	Code   string
	Detail string
	// Reason narrows a general code down, and Values are the numbers and names in Detail.
	// With them, a page can explain the fault in its own language.
	Reason string
	Values Values
}

// Values holds strings and numbers by name. None may come from the caller's input.
type Values map[string]any

// Because returns a copy of the fault with a reason, which may be empty, and values.
func (e *Error) Because(reason string, values Values) *Error {
	return &Error{Kind: e.Kind, Code: e.Code, Detail: e.Detail, Reason: reason, Values: values}
}

func (e *Error) Error() string { return e.Detail }

// New returns a fault. No argument may come from the caller's input.
func New(kind Kind, code, format string, args ...any) *Error {
	return &Error{Kind: kind, Code: code, Detail: fmt.Sprintf(format, args...)}
}

// NotFound covers both what does not exist and what the caller may not see.
var NotFound = New(Missing, "not_found", "There is no such thing, or it is not yours to see.")

// DiskFull is not the caller's doing, but they must know that trying again at once is of no use.
var DiskFull = New(NoSpace, "disk_full", "The server's disk is full, so this was not stored. Try again later.")

// ErrUnavailable is wrapped around a failure to reach the database or the blob store, which may pass.
// Unlike an [Error], its cause is for the operator alone.
var ErrUnavailable = errors.New("storage is unavailable")

// BadCiphertext refuses something that is not encrypted as it must be. what starts the sentence.
func BadCiphertext(what string, cause error) error {
	if errors.Is(cause, protocol.ErrTooLarge) {
		return New(TooLarge, "too_large", "%s is %v.", what, cause)
	}
	return New(Invalid, "not_encrypted", "%s is not encrypted as the protocol demands: %v.", what, cause)
}
