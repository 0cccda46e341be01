package store

import (
	"letterlock/protocol"
	"letterlock/wire"
)

// Recipients returns the users who can read a report, by name.
func (tx *Tx) Recipients(report protocol.ReportID) ([]wire.Reader, error) {
	return queryAll(tx, readerColumns, `SELECT u.id, `+shownName+`, u.public_key
		FROM report_recipients a JOIN users u ON u.site_id = $1 AND u.id = a.user_id
		WHERE a.site_id = $1 AND a.report_id = $2 ORDER BY u.name, u.id`, report)
}

func readerColumns(r *wire.Reader) []any { return []any{&r.ID, &r.Name, &r.PublicKey} }

// AddRecipient puts a report in a user's inbox.
func (tx *Tx) AddRecipient(report Report, user wire.UserID) error {
	err := tx.exec(`INSERT INTO report_recipients (site_id, report_id, user_id, report_number, active_at) VALUES ($1, $2, $3, $4, $5)`,
		report.ID, user, report.Number, report.CreatedAt)
	if err != nil {
		return err
	}
	return tx.RecountActivity(report.ID, user)
}

// ReadSequence returns how far a recipient has read. Only a report's recipients have one.
func (tx *Tx) ReadSequence(report protocol.ReportID, user wire.UserID) (int, error) {
	return queryOne(tx, single[int], `SELECT read_sequence FROM report_recipients
		WHERE site_id = $1 AND report_id = $2 AND user_id = $3`, report, user)
}

// MarkRead moves a recipient's read mark forward, but not past the last item.
func (tx *Tx) MarkRead(report protocol.ReportID, user wire.UserID, sequence int) error {
	// An item that has been deleted must not keep the report unread.
	if err := tx.RecountActivity(report, user); err != nil {
		return err
	}
	return tx.exec(`UPDATE report_recipients
		SET read_sequence = (SELECT CASE WHEN max(sequence) < $4 THEN max(sequence) ELSE $4 END FROM items WHERE site_id = $1 AND report_id = $2)
		WHERE site_id = $1 AND report_id = $2 AND user_id = $3 AND read_sequence < $4`, report, user, sequence)
}

// IsUnread reports whether a report has recipients, and none has read as far as the whistleblower's last item.
func (tx *Tx) IsUnread(report protocol.ReportID) (bool, error) {
	return queryOne(tx, single[bool], `SELECT coalesce(
		(SELECT max(read_sequence) FROM report_recipients WHERE site_id = $1 AND report_id = $2) <
		(SELECT coalesce(max(sequence), 0) FROM items WHERE site_id = $1 AND report_id = $2 AND author_key = ''
			AND undelivered = 0 AND kind NOT IN ('identity', 'identity_key')), FALSE)`, report)
}

// RemoveRecipient deletes a user's access to one report, with their key packets and open requests.
func (tx *Tx) RemoveRecipient(report protocol.ReportID, user wire.UserID) error {
	if err := tx.exec(markUndelivered+` AND report_id = $3`, user, report); err != nil {
		return err
	}
	return tx.erase([]string{
		`DELETE FROM items WHERE site_id = $1 AND report_id = $2 AND recipient_id = $3 AND ` + isPendingRequest,
		`DELETE FROM key_packets WHERE site_id = $1 AND report_id = $2 AND reader = $3`,
		`DELETE FROM report_recipients WHERE site_id = $1 AND report_id = $2 AND user_id = $3`,
	}, report, user)
}

// RecipientIDs is [Tx.Recipients] without their names and keys, in the order of their ids.
func (tx *Tx) RecipientIDs(report protocol.ReportID) ([]wire.UserID, error) {
	return queryAll(tx, single[wire.UserID], `SELECT user_id FROM report_recipients WHERE site_id = $1 AND report_id = $2
		ORDER BY user_id`, report)
}

// DisabledRecipientIDs lists those of a report's recipients who cannot sign in.
func (tx *Tx) DisabledRecipientIDs(report protocol.ReportID) ([]wire.UserID, error) {
	return queryAll(tx, single[wire.UserID], `SELECT u.id FROM report_recipients a JOIN users u ON u.site_id = $1 AND u.id = a.user_id
		WHERE a.site_id = $1 AND a.report_id = $2 AND u.disabled = 1 ORDER BY u.id`, report)
}
