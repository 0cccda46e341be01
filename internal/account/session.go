package account

import (
	"context"
	"errors"
	"time"

	"letterlock/internal/fault"
	"letterlock/internal/store"
	"letterlock/protocol"
)

const (
	sessionIdleLimit = 30 * time.Minute
	sessionLifetime  = 12 * time.Hour
	// extendEvery spares most requests a write.
	extendEvery = time.Minute
)

// Authenticate turns a visitor into whoever token belongs to, and keeps that sign-in alive.
func (s *Service) Authenticate(ctx context.Context, visitor Actor, token string) (Actor, error) {
	actor := visitor
	actor.session = Digest(token)
	var extendTo time.Time
	err := s.DB.Read(ctx, actor.Site, func(tx *store.Tx) error {
		session, err := tx.Session(actor.session)
		if err != nil {
			return err
		}
		until := tx.Now.Add(min(sessionIdleLimit, session.CreatedAt.Add(sessionLifetime).Sub(tx.Now)))
		if until.Sub(session.ExpiresAt) > extendEvery {
			extendTo = until
		}
		if session.ReportID != "" {
			actor.Role, actor.ReportID = Whistleblower, session.ReportID
			return nil
		}
		user, err := tx.User(session.UserID)
		actor.Role, actor.UserID, actor.passwordChangeNeeded = user.Role, user.ID, user.PasswordChangeNeeded
		return err
	})
	if errors.Is(err, fault.NotFound) {
		return Actor{}, ErrSignedOut
	}
	if err == nil && !extendTo.IsZero() {
		err = s.DB.Write(ctx, actor.Site, func(tx *store.Tx) error { return tx.ExtendSession(actor.session, extendTo) })
	}
	return actor, err
}

// SignOut ends the actor's sign-in.
func (s *Service) SignOut(ctx context.Context, actor Actor) error {
	return s.DB.Write(ctx, actor.Site, func(tx *store.Tx) error { return tx.EndSession(actor.session) })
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
