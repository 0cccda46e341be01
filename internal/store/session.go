package store

import (
	"time"

	"letterlock/protocol"
	"letterlock/wire"
)

// Session is a sign-in by a user or by a report's whistleblower.
type Session struct {
	Digest    []byte
	UserID    wire.UserID
	ReportID  protocol.ReportID
	CreatedAt time.Time
	ExpiresAt time.Time
}

// Session returns an unexpired sign-in by its token's digest.
func (tx *Tx) Session(digest []byte) (Session, error) {
	return queryOne(tx, func(s *Session) []any {
		return []any{&s.Digest, &s.UserID, &s.ReportID, &s.CreatedAt, &s.ExpiresAt}
	}, `SELECT digest, coalesce(user_id, ''), coalesce(report_id, ''), created_at, expires_at
		FROM sessions WHERE site_id = $1 AND digest = $2 AND expires_at > $3`, digest, tx.Now)
}

// AddSession records a sign-in.
func (tx *Tx) AddSession(s Session) error {
	return tx.exec(`INSERT INTO sessions (site_id, digest, user_id, report_id, created_at, expires_at)
		VALUES ($1, $2, nullif($3, ''), nullif($4, ''), $5, $6)`, s.Digest, s.UserID, s.ReportID, s.CreatedAt, s.ExpiresAt)
}

// ExtendSession moves a sign-in's end.
func (tx *Tx) ExtendSession(digest []byte, until time.Time) error {
	return tx.exec(`UPDATE sessions SET expires_at = $3 WHERE site_id = $1 AND digest = $2`, digest, until)
}

// EndSession ends one sign-in.
func (tx *Tx) EndSession(digest []byte) error {
	return tx.exec(`DELETE FROM sessions WHERE site_id = $1 AND digest = $2`, digest)
}

// EndSessions ends all of a user's sign-ins.
func (tx *Tx) EndSessions(user wire.UserID) error {
	return tx.exec(`DELETE FROM sessions WHERE site_id = $1 AND user_id = $2`, user)
}

// DeleteExpiredSignInRecords deletes the sign-ins, wrong guesses and challenges that have run out.
func (tx *Tx) DeleteExpiredSignInRecords() error {
	return tx.execEach([]string{
		`DELETE FROM sessions WHERE site_id = $1 AND expires_at <= $2`,
		`DELETE FROM wrong_guesses WHERE site_id = $1 AND expires_at <= $2`,
		`DELETE FROM spent_challenges WHERE site_id = $1 AND expires_at <= $2`,
	}, tx.Now)
}
