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
	EnteredBy            string
	Transport            wire.Transport
	wire.Progress
	// ExpiresAt is zero for a report that is kept for ever.
	ExpiresAt       time.Time
	IdentityGuarded bool
	Import          Import
}

// Report returns a report, whoever may see it.
func (tx *Tx) Report(id protocol.ReportID) (Report, error) {
	return queryOne(tx, func(r *Report) []any {
		return []any{
			&r.ID, &r.Number, &r.ChannelID, &r.QuestionnaireVersion, &r.TitleQuestion, &r.CreatedAt,
			&r.WBPublicKey, &r.WBAccessEndsAt, &r.EnteredBy, &r.Status, &r.AcknowledgeDueAt, &r.AcknowledgedAt,
			&r.FeedbackDueAt, &r.FeedbackAt, &r.ClosedAt, &r.ExpiresAt, &r.IdentityGuarded,
			&r.Import.State, &r.Import.FormerNumber, &r.Import.SealedBy, &r.Transport,
		}
	}, `SELECT id, number, channel_id, questionnaire_version, title_question, created_at, wb_public_key, wb_access_ends_at,
			entered_by, status, acknowledge_due_at, acknowledged_at, feedback_due_at, feedback_at, closed_at, expires_at,
			identity_guarded, `+importState+`, former_number, sealed_by, transport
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
	return tx.SaveReport(*r)
}

// SaveReport stores a report's row. What was fixed when it arrived stays as it is.
func (tx *Tx) SaveReport(r Report) error {
	return tx.exec(`INSERT INTO reports (site_id, id, number, channel_id, questionnaire_version, title_question,
			created_at, wb_public_key, entered_by, acknowledge_due_at, wb_access_ends_at, status, acknowledged_at,
			feedback_due_at, feedback_at, closed_at, expires_at, identity_guarded, legacy, former_number, sealed_by, transport)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, $20, $21, $22)
		ON CONFLICT (site_id, id) DO UPDATE SET wb_access_ends_at = $11, status = $12, acknowledged_at = $13,
			feedback_due_at = $14, feedback_at = $15, closed_at = $16, expires_at = $17, identity_guarded = $18,
			wb_public_key = $8, legacy = $19, sealed_by = $21`,
		r.ID, r.Number, r.ChannelID, r.QuestionnaireVersion, r.TitleQuestion,
		r.CreatedAt, r.WBPublicKey, r.EnteredBy, r.AcknowledgeDueAt, r.WBAccessEndsAt, r.Status, r.AcknowledgedAt,
		r.FeedbackDueAt, r.FeedbackAt, r.ClosedAt, r.ExpiresAt, r.IdentityGuarded,
		r.Import.State == ImportedPlaintext, r.Import.FormerNumber, r.Import.SealedBy, r.Transport)
}

// ReplaceStatus moves every report from one status to another.
func (tx *Tx) ReplaceStatus(from, to wire.StatusID) error {
	return tx.exec(`UPDATE reports SET status = $3 WHERE site_id = $1 AND status = $2`, from, to)
}

// ReportsPastExpiry lists the reports whose expiry date has come. Some may still have to be kept.
func (tx *Tx) ReportsPastExpiry() ([]protocol.ReportID, error) {
	return queryAll(tx, single[protocol.ReportID], `SELECT id FROM reports WHERE site_id = $1 AND expires_at <= $2`, tx.Now)
}

// DeleteReport deletes a report's rows and discards its uploads.
func (tx *Tx) DeleteReport(id protocol.ReportID) error {
	return tx.erase([]string{
		`UPDATE uploads SET state = 'discarded'
			WHERE site_id = $1 AND id IN (SELECT upload_id FROM items WHERE site_id = $1 AND report_id = $2)`,
		`DELETE FROM reports WHERE site_id = $1 AND id = $2`,
	}, id)
}

// ReportsWithoutReaders lists the reports that have neither a receipt nor a recipient. Nobody can be given access to one.
func (tx *Tx) ReportsWithoutReaders() ([]protocol.ReportID, error) {
	return queryAll(tx, single[protocol.ReportID], `SELECT id FROM reports r WHERE site_id = $1
		AND NOT EXISTS (SELECT 1 FROM receipts WHERE site_id = $1 AND report_id = r.id)
		AND NOT EXISTS (SELECT 1 FROM report_recipients WHERE site_id = $1 AND report_id = r.id)`)
}

// ReportFacts is what statistics need of a report.
type ReportFacts struct {
	ChannelID      wire.ChannelID
	Status         wire.StatusID
	CreatedAt      time.Time
	AcknowledgedAt time.Time
	ClosedAt       time.Time
}

const selectFacts = `SELECT channel_id, status, created_at, acknowledged_at, closed_at FROM reports WHERE site_id = $1`

func factColumns(f *ReportFacts) []any {
	return []any{&f.ChannelID, &f.Status, &f.CreatedAt, &f.AcknowledgedAt, &f.ClosedAt}
}

// FactsOfAllReports lists the site's reports.
func (tx *Tx) FactsOfAllReports() ([]ReportFacts, error) {
	return queryAll(tx, factColumns, selectFacts)
}

// FactsOfInbox lists one recipient's reports.
func (tx *Tx) FactsOfInbox(recipient wire.UserID) ([]ReportFacts, error) {
	return queryAll(tx, factColumns,
		selectFacts+` AND id IN (SELECT report_id FROM report_recipients WHERE site_id = $1 AND user_id = $2)`, recipient)
}
