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
	// Ended means that its owner ended it from elsewhere.
	Ended bool
	// ByRecovery means made with a recovery key, and no new password has been chosen since.
	ByRecovery bool
}

// IsByReceipt reports whether the sign-in is a whistleblower's, and so has a report in place of a user.
func (s Session) IsByReceipt() bool { return s.ReportID != "" }

const selectSessions = `SELECT digest, coalesce(user_id, ''), coalesce(report_id, ''), created_at, expires_at, ended, by_recovery
	FROM sessions WHERE site_id = $1 AND expires_at > $2`

func sessionColumns(s *Session) []any {
	return []any{&s.Digest, &s.UserID, &s.ReportID, &s.CreatedAt, &s.ExpiresAt, &s.Ended, &s.ByRecovery}
}

// Session returns an unexpired sign-in by its token's digest.
func (tx *Tx) Session(digest []byte) (Session, error) {
	return queryOne(tx, sessionColumns, selectSessions+` AND digest = $3`, tx.Now, digest)
}

// Sessions returns a user's current sign-ins, newest first.
func (tx *Tx) Sessions(user wire.UserID) ([]Session, error) {
	return queryAll(tx, sessionColumns, selectSessions+` AND user_id = $3 AND ended = 0 ORDER BY created_at DESC`, tx.Now, user)
}

// MarkSessionEnded ends a sign-in, and remembers that until the given time.
func (tx *Tx) MarkSessionEnded(digest []byte, until time.Time) error {
	return tx.exec(`UPDATE sessions SET ended = 1, expires_at = $3 WHERE site_id = $1 AND digest = $2`, digest, until)
}

// AddSession records a sign-in.
func (tx *Tx) AddSession(s Session) error {
	return tx.exec(`INSERT INTO sessions (site_id, digest, user_id, report_id, created_at, expires_at, by_recovery)
		VALUES ($1, $2, nullif($3, ''), nullif($4, ''), $5, $6, $7)`, s.Digest, s.UserID, s.ReportID, s.CreatedAt, s.ExpiresAt, s.ByRecovery)
}

// FinishRecovery makes a sign-in by recovery key an ordinary one.
func (tx *Tx) FinishRecovery(digest []byte) error {
	return tx.exec(`UPDATE sessions SET by_recovery = 0 WHERE site_id = $1 AND digest = $2`, digest)
}

// ExtendSession moves a sign-in's end.
func (tx *Tx) ExtendSession(digest []byte, until time.Time) error {
	return tx.exec(`UPDATE sessions SET expires_at = $3 WHERE site_id = $1 AND digest = $2 AND ended = 0`, digest, until)
}

// EndSession ends one sign-in.
func (tx *Tx) EndSession(digest []byte) error {
	return tx.exec(`DELETE FROM sessions WHERE site_id = $1 AND digest = $2`, digest)
}

// EndSessions ends all of a user's sign-ins.
func (tx *Tx) EndSessions(user wire.UserID) error {
	return tx.exec(`DELETE FROM sessions WHERE site_id = $1 AND user_id = $2`, user)
}

const endOtherSessions = `DELETE FROM sessions WHERE site_id = $1 AND user_id = $2 AND ($3 IS NULL OR digest <> $3)`

// EndOtherSessions ends a user's sign-ins except the one with the digest keep.
func (tx *Tx) EndOtherSessions(user wire.UserID, keep []byte) error {
	return tx.exec(endOtherSessions, user, keep)
}

// DeleteExpiredSignInRecords deletes the sign-ins, wrong guesses and challenges that have run out.
func (tx *Tx) DeleteExpiredSignInRecords() error {
	now, err := tx.Earliest()
	if err != nil {
		return err
	}
	return tx.execEach([]string{
		`DELETE FROM sessions WHERE site_id = $1 AND expires_at <= $2`,
		`DELETE FROM wrong_guesses WHERE site_id = $1 AND expires_at <= $2`,
		`DELETE FROM spent_challenges WHERE site_id = $1 AND expires_at <= $2`,
	}, now)
}
