package store

import (
	"errors"
	"time"

	"letterlock/internal/fault"
	"letterlock/wire"
)

// LongestMailPause bounds how far ahead a mailbox's RetryAt is set.
const LongestMailPause = 24 * time.Hour

// Mailbox is a user's choices about mail, and how delivery to them is going.
type Mailbox struct {
	wire.MailChoices
	// FormerKey is the external key that a reset removed, until the notice of that reset has gone.
	FormerKey string
	// ClaimedUntil keeps other servers away while one sends.
	ClaimedUntil time.Time
	// Attempts counts failures in a row.
	Attempts   int
	RetryAt    time.Time
	Failure    wire.MailFailure
	SMTPStatus int
	// GivenUp counts the notices dropped since the last delivery.
	GivenUp  int
	TestedAt time.Time
}

// Mailbox returns a user's mailbox, which starts as the zero value.
func (tx *Tx) Mailbox(user wire.UserID) (Mailbox, error) {
	box, err := queryOne(tx, func(b *Mailbox) []any {
		return []any{&b.Muted, &b.Encrypt, &b.FormerKey, &b.ClaimedUntil, &b.Attempts, &b.RetryAt, &b.Failure, &b.SMTPStatus, &b.GivenUp, &b.TestedAt, &b.Language}
	}, `SELECT muted, encrypt, former_key, claimed_until, attempts, retry_at, failure, smtp_status, given_up, tested_at, language
		FROM mailboxes WHERE site_id = $1 AND user_id = $2`, user)
	if errors.Is(err, fault.NotFound) {
		err = nil
	}
	return box, err
}

// SaveMailbox creates or replaces a user's mailbox.
func (tx *Tx) SaveMailbox(user wire.UserID, b Mailbox) error {
	return tx.exec(`INSERT INTO mailboxes (site_id, user_id, muted, encrypt, former_key, claimed_until, attempts, retry_at,
			failure, smtp_status, given_up, tested_at, language)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)
		ON CONFLICT (site_id, user_id) DO UPDATE SET muted = $3, encrypt = $4, former_key = $5, claimed_until = $6,
			attempts = $7, retry_at = $8, failure = $9, smtp_status = $10, given_up = $11, tested_at = $12, language = $13`,
		user, b.Muted, b.Encrypt, b.FormerKey, b.ClaimedUntil, b.Attempts, b.RetryAt, b.Failure, b.SMTPStatus, b.GivenUp, b.TestedAt, b.Language)
}

// RetryMail forgets a user's failures, after a change that may have cured them.
func (tx *Tx) RetryMail(user wire.UserID) error {
	return tx.exec(`UPDATE mailboxes SET attempts = 0, retry_at = NULL, failure = '', smtp_status = 0 WHERE site_id = $1 AND user_id = $2`, user)
}

// EndMailPauses has the waiting mail of all sites tried at once, after a change that may have cured the relay's refusals.
func (tx *Tx) EndMailPauses() error {
	return tx.exec(`UPDATE mailboxes SET attempts = 0, retry_at = NULL WHERE $1 >= 0 AND retry_at IS NOT NULL`)
}
