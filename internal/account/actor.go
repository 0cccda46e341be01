// Package account holds the rules for users, sign-in and reset. It is the only
// source of an [Actor], which every other operation checks.
package account

import (
	"crypto/hmac"
	"crypto/sha256"
	"slices"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// Whistleblower is the role of someone who signed in with a receipt.
const Whistleblower wire.Role = "whistleblower"

// ErrSignedOut means that a request has no valid token.
var ErrSignedOut = fault.New(fault.Unauthenticated, "signed_out", "Sign in first.")

var errPasswordChangeNeeded = fault.New(fault.Forbidden, "password_change_needed", "Choose a new password first.")

var errTOTPSetupNeeded = fault.New(fault.Forbidden, "totp_setup_needed", "This site requires a second factor. Set one up first.")

// Service carries out the operations on accounts.
type Service struct {
	DB *store.DB
	// RateFactor multiplies the allowance of every [Toll]. Zero means 1.
	RateFactor float64
	// ServesOnion is set if this server runs the onion service.
	ServesOnion bool

	loads loads
}

// Actor is whoever makes a request. A visitor who has not signed in has no role.
type Actor struct {
	Site store.SiteID
	Role wire.Role
	// UserID is [store.Whistleblower] for a whistleblower.
	UserID   wire.UserID
	ReportID protocol.ReportID
	// Transport comes from the listener that took the request.
	Transport wire.Transport
	// Proof is the proof of work that came with the request, unchecked.
	Proof string
	// BodySize is that of the request, in bytes.
	BodySize int64

	// provedBits is the difficulty of the proof that this request has spent, if any.
	provedBits           int
	session              []byte
	usernameKey          string
	passwordChangeNeeded bool
	totpSetupNeeded      bool
}

// IsStaff reports whether the actor signed in with an account. Everyone else is a stranger, since a receipt is free to get.
func (a Actor) IsStaff() bool { return a.UserID != store.Whistleblower }

// Require fails unless the actor has one of the roles, a password of their own, and a second factor if the site requires one.
func (a Actor) Require(roles ...wire.Role) error {
	switch {
	case a.Role == "":
		return ErrSignedOut
	case a.passwordChangeNeeded:
		return errPasswordChangeNeeded
	case a.totpSetupNeeded:
		return errTOTPSetupNeeded
	case !slices.Contains(roles, a.Role):
		return fault.NotFound
	}
	return nil
}

// Record writes what the actor did to the audit log. A whistleblower is not audited.
func (a Actor) Record(tx *store.Tx, action string, reportNumber int64, subject string) error {
	if a.Role == Whistleblower {
		return nil
	}
	return tx.AddEvent(a.UserID, wire.Event{Action: action, ReportNumber: reportNumber, Subject: subject})
}

// Digest is the form in which a hash or token that signs in is stored.
func Digest(secret string) []byte {
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

// keyed hashes text under the site's secret, separately for each purpose.
func keyed(site store.Site, purpose, text string) []byte {
	mac := hmac.New(sha256.New, site.Secret)
	mac.Write([]byte("letterlock/v1/" + purpose + "\x00" + text))
	return mac.Sum(nil)
}
