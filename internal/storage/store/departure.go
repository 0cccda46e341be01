package store

import (
	"letterlock/protocol"
	"letterlock/wire"
)

// unreadMessagesOfUser selects from the private messages, i, that the recipient $2 can open and has not read.
const unreadMessagesOfUser = `FROM report_recipients a
	JOIN items i ON i.site_id = $1 AND i.report_id = a.report_id AND i.sequence > a.read_sequence
	JOIN key_packets k ON k.site_id = $1 AND k.report_id = a.report_id AND k.item_id = i.id AND k.reader = $2
	WHERE a.site_id = $1 AND a.user_id = $2 AND i.kind = 'message' AND i.author_key = ''`

// ReportsWithUnreadMessages lists up to limit of the reports in which a recipient has unread private messages.
func (tx *Tx) ReportsWithUnreadMessages(user wire.UserID, limit int) ([]wire.UnreadMessages, error) {
	return queryAll(tx, func(u *wire.UnreadMessages) []any { return []any{&u.ReportID, &u.Count, &u.LastSequence} },
		`SELECT a.report_id, count(*), max(i.sequence) `+unreadMessagesOfUser+`
		GROUP BY a.report_id, a.report_number ORDER BY a.report_number DESC LIMIT $3`, user, limit)
}

// LastUnreadMessage returns the sequence of a recipient's newest unread private message in a report, or 0.
func (tx *Tx) LastUnreadMessage(report protocol.ReportID, user wire.UserID) (int, error) {
	return queryOne(tx, single[int],
		`SELECT coalesce(max(i.sequence), 0) `+unreadMessagesOfUser+` AND a.report_id = $3`, user, report)
}

// HasOtherEnabledRecipient reports whether someone besides user can sign in and read a report.
func (tx *Tx) HasOtherEnabledRecipient(report protocol.ReportID, user wire.UserID) (bool, error) {
	return queryOne(tx, single[bool], `SELECT EXISTS (SELECT 1 FROM report_recipients a
		JOIN users u ON u.site_id = $1 AND u.id = a.user_id
		WHERE a.site_id = $1 AND a.report_id = $2 AND a.user_id <> $3 AND u.disabled = 0)`, report, user)
}
