package store

import (
	"time"

	"letterlock/protocol"
)

// Receipt is a whistleblower's way back to their report.
type Receipt struct {
	ReportID        protocol.ReportID
	Digest          []byte
	WBEncPrivateKey string
}

// Receipt finds a receipt by its digest, even if its time has just run out.
func (tx *Tx) Receipt(digest []byte) (Receipt, error) {
	return queryOne(tx, func(r *Receipt) []any { return []any{&r.ReportID, &r.Digest, &r.WBEncPrivateKey} },
		`SELECT report_id, digest, wb_enc_private_key FROM receipts WHERE site_id = $1 AND digest = $2`, digest)
}

// AddReceipt stores a receipt.
func (tx *Tx) AddReceipt(r Receipt) error {
	return tx.exec(`INSERT INTO receipts (site_id, report_id, digest, wb_enc_private_key) VALUES ($1, $2, $3, $4)`,
		r.ReportID, r.Digest, r.WBEncPrivateKey)
}

// ReadMarks is how far a whistleblower has read. Recipients must not learn it.
type ReadMarks struct {
	Sequence    int
	Disclosures int
}

// ReadMarks returns the marks of a whistleblower who still has a receipt.
func (tx *Tx) ReadMarks(report protocol.ReportID) (ReadMarks, error) {
	return queryOne(tx, func(m *ReadMarks) []any { return []any{&m.Sequence, &m.Disclosures} },
		`SELECT read_sequence, read_disclosures FROM receipts WHERE site_id = $1 AND report_id = $2`, report)
}

// AdvanceReadMarks moves each of a whistleblower's marks forward, but never back.
func (tx *Tx) AdvanceReadMarks(report protocol.ReportID, to ReadMarks) error {
	return tx.exec(`UPDATE receipts SET
		read_sequence = CASE WHEN read_sequence < $3 THEN $3 ELSE read_sequence END,
		read_disclosures = CASE WHEN read_disclosures < $4 THEN $4 ELSE read_disclosures END
		WHERE site_id = $1 AND report_id = $2`, report, to.Sequence, to.Disclosures)
}

// ExtendAccess moves the end of the whistleblower's access, but never back.
func (tx *Tx) ExtendAccess(report protocol.ReportID, until time.Time) error {
	return tx.exec(`UPDATE reports SET wb_access_ends_at = $3 WHERE site_id = $1 AND id = $2 AND wb_access_ends_at < $3`,
		report, until)
}

// WhistleblowerHasAccess reports whether a report's receipt exists and has not run out.
func (tx *Tx) WhistleblowerHasAccess(report Report) (bool, error) {
	now, err := tx.Earliest()
	if err != nil || !now.Before(report.WBAccessEndsAt) {
		return false, err
	}
	return queryOne(tx, single[bool], `SELECT EXISTS (SELECT 1 FROM receipts WHERE site_id = $1 AND report_id = $2)`, report.ID)
}

// ExpiredReceipts lists the reports whose access has ended but whose receipt is still stored.
func (tx *Tx) ExpiredReceipts() ([]protocol.ReportID, error) {
	now, err := tx.Earliest()
	if err != nil {
		return nil, err
	}
	return queryAll(tx, single[protocol.ReportID], `SELECT r.id
		FROM receipts k JOIN reports r ON r.site_id = $1 AND r.id = k.report_id
		WHERE k.site_id = $1 AND r.wb_access_ends_at <= $2`, now)
}

// DeleteReceipt deletes a whistleblower's receipt digest, private key, key packets and sign-ins,
// and the undelivered messages that only they could open.
func (tx *Tx) DeleteReceipt(report protocol.ReportID) error {
	return tx.erase([]string{
		`DELETE FROM receipts WHERE site_id = $1 AND report_id = $2`,
		`DELETE FROM items WHERE site_id = $1 AND report_id = $2 AND undelivered = 1`,
		`DELETE FROM key_packets WHERE site_id = $1 AND report_id = $2 AND reader = ''`,
	}, report)
}
