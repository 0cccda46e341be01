package store

import (
	"database/sql"

	"letterlock/protocol"
	"letterlock/wire"
)

// An entry goes with its owner's access to the report, and with their inbox key.
const (
	// deleteInboxKey takes the user as $2.
	deleteInboxKey = `DELETE FROM inbox_keys WHERE site_id = $1 AND user_id = $2`
	// deleteReportEntries takes the report as $2.
	deleteReportEntries = `DELETE FROM inbox_entries WHERE site_id = $1 AND report_id = $2
		AND user_id IN (SELECT user_id FROM report_recipients WHERE site_id = $1 AND report_id = $2)`
)

// InboxKey returns the sealed key of a user's entries, or "" if they have none.
func (tx *Tx) InboxKey(user wire.UserID) (string, error) {
	return queryOne(tx, single[string], `SELECT coalesce(max(enc_key), '') FROM inbox_keys WHERE site_id = $1 AND user_id = $2`, user)
}

// AddInboxKey stores the key of a user who has none.
func (tx *Tx) AddInboxKey(user wire.UserID, encKey string) error {
	return tx.exec(`INSERT INTO inbox_keys (site_id, user_id, enc_key) VALUES ($1, $2, $3)`, user, encKey)
}

// DeleteInboxKey deletes a user's inbox key and all their entries.
func (tx *Tx) DeleteInboxKey(user wire.UserID) error { return tx.erase([]string{deleteInboxKey}, user) }

// InboxHead returns a user's entry for a report, without its text.
func (tx *Tx) InboxHead(user wire.UserID, report protocol.ReportID) (wire.InboxEntry, error) {
	return queryOne(tx, func(e *wire.InboxEntry) []any { return []any{&e.ReportID, &e.EncHead} },
		`SELECT report_id, enc_head FROM inbox_entries WHERE site_id = $1 AND user_id = $2 AND report_id = $3`, user, report)
}

// InboxEntries returns a user's entries for the reports whose ids follow after. The page ends at limit entries, or
// once it has passed maxBytes.
func (tx *Tx) InboxEntries(user wire.UserID, after protocol.ReportID, withTexts bool, limit, maxBytes int) (wire.InboxEntries, error) {
	page := wire.InboxEntries{Entries: []wire.InboxEntry{}}
	// PostgreSQL sends every row that is asked for, so the page is measured first.
	err := tx.queryRaw(`SELECT report_id, length(enc_head) + $5 * coalesce(length(enc_text), 0) FROM inbox_entries
		WHERE site_id = $1 AND user_id = $2 AND report_id > $3 ORDER BY report_id LIMIT $4`,
		tx.arguments([]any{user, after, limit + 1, withTexts}), func(rows *sql.Rows) error {
			var last string
			for count, total := 0, 0; rows.Next(); count++ {
				if count == limit || total > maxBytes {
					page.Next, limit = last, count
					break
				}
				var size int
				if err := rows.Scan(&last, &size); err != nil {
					return err
				}
				total += size
			}
			return nil
		})
	if err != nil {
		return page, err
	}
	page.Entries, err = queryAll(tx, func(e *wire.InboxEntry) []any { return []any{&e.ReportID, &e.EncHead, &e.EncText} },
		`SELECT report_id, enc_head, CASE WHEN $5 = 1 THEN enc_text END FROM inbox_entries
		WHERE site_id = $1 AND user_id = $2 AND report_id > $3 ORDER BY report_id LIMIT $4`, user, after, limit, withTexts)
	return page, err
}

// SaveInboxEntry stores a user's entry, if they are a recipient of its report. Without a text, the stored one stays.
func (tx *Tx) SaveInboxEntry(user wire.UserID, e wire.InboxEntry) error {
	return tx.exec(`INSERT INTO inbox_entries (site_id, user_id, report_id, enc_head, enc_text)
		SELECT site_id, user_id, report_id, $4, CASE WHEN length($5) > 0 THEN $5 END FROM report_recipients
		WHERE site_id = $1 AND user_id = $2 AND report_id = $3
		ON CONFLICT (site_id, user_id, report_id)
		DO UPDATE SET enc_head = excluded.enc_head, enc_text = coalesce(excluded.enc_text, inbox_entries.enc_text)`,
		user, e.ReportID, e.EncHead, e.EncText)
}
