package account

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"time"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

const (
	sessionIdleLimit = 30 * time.Minute
	sessionLifetime  = 12 * time.Hour
	// extendEvery spares most requests a write.
	extendEvery = time.Minute
)

var errSignInEnded = fault.New(fault.Unauthenticated, "sign_in_ended", "This sign-in was ended from elsewhere. Do not renew it without asking for the password.")

// Authenticate turns a visitor into whoever token belongs to, and keeps that sign-in alive.
func (s *Service) Authenticate(ctx context.Context, visitor Visitor, token string) (caller SignedIn, err error) {
	holder := tokenHolder{visitor, Digest(token)}
	var extendTo time.Time
	err = s.DB.Read(ctx, visitor.Site, func(tx *store.Tx) error {
		session, err := tx.Session(holder.session)
		if err != nil {
			return err
		}
		if session.Ended {
			return errSignInEnded
		}
		until := tx.Now.Add(min(sessionIdleLimit, session.CreatedAt.Add(sessionLifetime).Sub(tx.Now)))
		if until.Sub(session.ExpiresAt) > extendEvery {
			extendTo = until
		}
		caller, err = s.ownerOf(tx, session, holder)
		return err
	})
	if errors.Is(err, fault.NotFound) {
		return nil, ErrSignedOut
	}
	if err == nil && !extendTo.IsZero() {
		err = s.DB.Write(ctx, visitor.Site, func(tx *store.Tx) error { return tx.ExtendSession(holder.session, extendTo) })
	}
	return caller, err
}

func (s *Service) ownerOf(tx *store.Tx, session store.Session, holder tokenHolder) (SignedIn, error) {
	if session.IsByReceipt() {
		return Whistleblower{holder, session.ReportID}, s.checkTransport(tx, holder.Visitor, RoleWhistleblower)
	}
	user, err := tx.User(session.UserID)
	if err != nil {
		return nil, err
	}
	site, err := tx.Site()
	if err != nil {
		return nil, err
	}
	return Staff{
		tokenHolder: holder, UserID: user.ID, Role: user.Role, usernameKey: user.UsernameKey, byRecovery: session.ByRecovery,
		passwordChangeNeeded: user.PasswordChangeNeeded, totpSetupNeeded: site.RequireTOTP && !user.HasTOTP,
	}, s.checkTransport(tx, holder.Visitor, user.Role)
}

// SignOut ends the caller's sign-in.
func (s *Service) SignOut(ctx context.Context, caller SignedIn) error {
	return s.DB.Write(ctx, caller.AsVisitor().Site, func(tx *store.Tx) error { return tx.EndSession(caller.tokenDigest()) })
}

// SignIns lists the caller's sign-ins. Nothing is known about where they come from.
func (s *Service) SignIns(ctx context.Context, caller Staff) (wire.SignIns, error) {
	if err := caller.RequireAnyRole(); err != nil {
		return wire.SignIns{}, err
	}
	sessions, err := store.Query(ctx, s.DB, caller.Site, func(tx *store.Tx) ([]store.Session, error) { return tx.Sessions(caller.UserID) })
	list := wire.SignIns{SignIns: make([]wire.SignIn, len(sessions))}
	for i, session := range sessions {
		list.SignIns[i] = wire.SignIn{
			ID: signInID(session), CreatedAt: session.CreatedAt, ExpiresAt: session.ExpiresAt, Current: bytes.Equal(session.Digest, caller.session),
		}
	}
	return list, err
}

func signInID(session store.Session) string { return hex.EncodeToString(session.Digest[:16]) }

// EndSignIn ends one of the caller's sign-ins, if it is still there.
func (s *Service) EndSignIn(ctx context.Context, caller Staff, id string) error {
	return s.changeOwn(ctx, caller, func(tx *store.Tx, account ownAccount) error {
		sessions, err := tx.Sessions(account.ID)
		for _, session := range sessions {
			if signInID(session) == id {
				if err := tx.MarkSessionEnded(session.Digest, tx.Now.Add(sessionLifetime)); err != nil {
					return err
				}
				return caller.Record(tx, "sign_in_ended", 0, "")
			}
		}
		return err
	})
}

// Sweep deletes a site's expired sign-ins and the records that slow guessing.
func (s *Service) Sweep(ctx context.Context, site store.SiteID) error {
	return s.DB.Write(ctx, site, (*store.Tx).DeleteExpiredSignInRecords)
}

func startSession(tx *store.Tx, session store.Session) (token string, err error) {
	token = protocol.NewID[string]() + protocol.NewID[string]()
	session.Digest, session.CreatedAt, session.ExpiresAt = Digest(token), tx.Now, tx.Now.Add(sessionIdleLimit)
	return token, tx.AddSession(session)
}
