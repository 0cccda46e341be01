package store

import (
	"time"

	"letterlock/protocol"
	"letterlock/wire"
)

// Report is a report's own row.
type Report struct {
	ID                   protocol.ReportID
	Number               int64
	ChannelID            wire.ChannelID
	QuestionnaireVersion string
	TitleQuestion        string
	CreatedAt            time.Time
	WBPublicKey          string
	WBAccessEndsAt       time.Time
}

// Report returns a report, whoever may see it.
func (tx *Tx) Report(id protocol.ReportID) (Report, error) {
	return queryOne(tx, func(r *Report) []any {
		return []any{
			&r.ID, &r.Number, &r.ChannelID, &r.QuestionnaireVersion, &r.TitleQuestion, &r.CreatedAt,
			&r.WBPublicKey, &r.WBAccessEndsAt,
		}
	}, `SELECT id, number, channel_id, questionnaire_version, title_question, created_at, wb_public_key, wb_access_ends_at
		FROM reports WHERE site_id = $1 AND id = $2`, id)
}

// Inbox lists up to limit of a recipient's reports with numbers under before, highest first.
func (tx *Tx) Inbox(user wire.UserID, before int64, limit int) ([]protocol.ReportID, error) {
	return queryAll(tx, single[protocol.ReportID], `SELECT report_id FROM report_recipients
		WHERE site_id = $1 AND user_id = $2 AND report_number < $3 ORDER BY report_number DESC LIMIT $4`, user, before, limit)
}

// AddReport stores a report and gives it the site's next number.
func (tx *Tx) AddReport(r *Report) (err error) {
	r.Number, err = queryOne(tx, single[int64], `UPDATE sites SET last_report = last_report + 1 WHERE id = $1 RETURNING last_report`)
	if err != nil {
		return err
	}
	return tx.exec(`INSERT INTO reports (site_id, id, number, channel_id, questionnaire_version, title_question,
			created_at, wb_public_key, wb_access_ends_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)`,
		r.ID, r.Number, r.ChannelID, r.QuestionnaireVersion, r.TitleQuestion, r.CreatedAt, r.WBPublicKey, r.WBAccessEndsAt)
}

// DeleteReport deletes a report's rows and discards its uploads.
func (tx *Tx) DeleteReport(id protocol.ReportID) error {
	return tx.erase([]string{
		`UPDATE uploads SET state = 'discarded'
			WHERE site_id = $1 AND id IN (SELECT upload_id FROM items WHERE site_id = $1 AND report_id = $2)`,
		`DELETE FROM reports WHERE site_id = $1 AND id = $2`,
	}, id)
}

// ReportsWithoutReaders lists the reports that no key can open any more.
func (tx *Tx) ReportsWithoutReaders() ([]protocol.ReportID, error) {
	return queryAll(tx, single[protocol.ReportID], `SELECT id FROM reports r WHERE site_id = $1
		AND NOT EXISTS (SELECT 1 FROM receipts WHERE site_id = $1 AND report_id = r.id)
		AND NOT EXISTS (SELECT 1 FROM report_recipients WHERE site_id = $1 AND report_id = r.id)`)
}

// Recipients returns the users who can read a report, by name.
func (tx *Tx) Recipients(report protocol.ReportID) ([]wire.Reader, error) {
	return queryAll(tx, readerColumns, `SELECT u.id, u.name, u.public_key
		FROM report_recipients a JOIN users u ON u.site_id = $1 AND u.id = a.user_id
		WHERE a.site_id = $1 AND a.report_id = $2 ORDER BY u.name, u.id`, report)
}

func readerColumns(r *wire.Reader) []any { return []any{&r.ID, &r.Name, &r.PublicKey} }

// AddRecipient puts a report in a user's inbox.
func (tx *Tx) AddRecipient(report Report, user wire.UserID) error {
	return tx.exec(`INSERT INTO report_recipients (site_id, report_id, user_id, report_number) VALUES ($1, $2, $3, $4)`,
		report.ID, user, report.Number)
}

// ReadSequence returns how far a recipient has read. Only a report's recipients have one.
func (tx *Tx) ReadSequence(report protocol.ReportID, user wire.UserID) (int, error) {
	return queryOne(tx, single[int], `SELECT read_sequence FROM report_recipients
		WHERE site_id = $1 AND report_id = $2 AND user_id = $3`, report, user)
}

// MarkRead moves a recipient's read mark forward, but not past the last item.
func (tx *Tx) MarkRead(report protocol.ReportID, user wire.UserID, sequence int) error {
	return tx.exec(`UPDATE report_recipients
		SET read_sequence = min($4, (SELECT max(sequence) FROM items WHERE site_id = $1 AND report_id = $2))
		WHERE site_id = $1 AND report_id = $2 AND user_id = $3 AND read_sequence < $4`, report, user, sequence)
}
