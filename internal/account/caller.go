package account

import (
	"context"
	"errors"
	"slices"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle"
	"letterlock/protocol"
	"letterlock/wire"
)

// RoleWhistleblower is the role of someone who sends a report or signs in with a receipt.
const RoleWhistleblower wire.Role = "whistleblower"

// ErrSignedOut means that a request has no valid token.
var ErrSignedOut = fault.New(fault.Unauthenticated, "signed_out", "Sign in first.")

var (
	errPasswordChangeNeeded = fault.New(fault.Forbidden, "password_change_needed", "Choose a new password first.")
	errTOTPSetupNeeded      = fault.New(fault.Forbidden, "totp_setup_needed", "This site requires a second factor. Set one up first.")
)

// Caller is whoever makes a request: a [Visitor], a [Whistleblower] or a [Staff].
type Caller interface {
	// AsVisitor returns what is known of the request without its token.
	AsVisitor() Visitor
}

// SignedIn is a [Whistleblower] or a [Staff].
type SignedIn interface {
	Caller
	Write(ctx context.Context, db *store.DB, change func(*store.Tx) error) error
	tokenDigest() []byte
}

// Visitor is a caller who has shown no token.
type Visitor struct {
	// Request is shared by all copies, so that a proof of work which one step has spent counts for the next.
	*throttle.Request
	// Transport comes from the listener that took the request.
	Transport wire.Transport
}

// NewVisitor describes a request to a site, with the proof of work that it carries, if any.
func NewVisitor(site store.SiteID, transport wire.Transport, proof string) Visitor {
	return Visitor{Request: &throttle.Request{Site: site, Proof: proof}, Transport: transport}
}

// AsVisitor implements [Caller].
func (v Visitor) AsVisitor() Visitor { return v }

// Whistleblower signed in with a receipt. A receipt is free to get, so the limits on strangers apply to them too.
type Whistleblower struct {
	tokenHolder
	ReportID protocol.ReportID
}

// Staff signed in with an account.
type Staff struct {
	tokenHolder
	UserID wire.UserID
	Role   wire.Role

	usernameKey          string
	byRecovery           bool
	passwordChangeNeeded bool
	totpSetupNeeded      bool
}

// Require fails unless the user has one of the roles, a password of their own, and a second factor if the site requires one.
func (s Staff) Require(roles ...wire.Role) error {
	switch {
	case s.passwordChangeNeeded, s.byRecovery:
		return errPasswordChangeNeeded
	case s.totpSetupNeeded:
		return errTOTPSetupNeeded
	case !slices.Contains(roles, s.Role):
		return fault.NotFound
	}
	return nil
}

// RequireAnyRole is [Staff.Require] for what every member of staff may do.
func (s Staff) RequireAnyRole() error {
	return s.Require(wire.RoleAdmin, wire.RoleRecipient, wire.RoleCustodian)
}

// Administer runs a change that only an admin may make. Of two admins who remove each other at the same moment,
// the second is no longer signed in.
func (s Staff) Administer(ctx context.Context, db *store.DB, change func(*store.Tx) error) error {
	if err := s.Require(wire.RoleAdmin); err != nil {
		return err
	}
	return s.Write(ctx, db, change)
}

// Record writes what the user did to the audit log.
func (s Staff) Record(tx *store.Tx, action string, reportNumber int64, subject string) error {
	return tx.AddEvent(s.UserID, wire.Event{Action: action, ReportNumber: reportNumber, Subject: subject})
}

// tokenHolder is what both kinds of signed-in caller have.
type tokenHolder struct {
	Visitor
	session []byte
}

func (h tokenHolder) tokenDigest() []byte { return h.session }

// Confirm fails if the sign-in has ended since its token was checked. A request can
// wait for its body or its turn, and a reset or a disabling meanwhile must stop it.
func (h tokenHolder) Confirm(tx *store.Tx) error {
	session, err := tx.Session(h.session)
	switch {
	case errors.Is(err, fault.NotFound):
		return ErrSignedOut
	case err == nil && session.Ended:
		return errSignInEnded
	}
	return err
}

// Write runs a change once Confirm has passed in the same transaction.
func (h tokenHolder) Write(ctx context.Context, db *store.DB, change func(*store.Tx) error) error {
	return db.Write(ctx, h.Site, func(tx *store.Tx) error {
		if err := h.Confirm(tx); err != nil {
			return err
		}
		return change(tx)
	})
}
