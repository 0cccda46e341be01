package store

import (
	"letterlock/protocol"
	"letterlock/wire"
)

// Authors returns the staff who have written on a report. A key that is on the signed list has the name that is
// there, since a client verifies the two together. Any other has the name under which it first wrote.
func (tx *Tx) Authors(report protocol.ReportID) ([]wire.Author, error) {
	return queryAll(tx, func(a *wire.Author) []any { return append(readerColumns(&a.Reader), &a.Fingerprint) },
		`SELECT a.user_id, coalesce(nullif(u.signed_name, ''), a.name), a.public_key, a.fingerprint FROM authors a
		LEFT JOIN users u ON u.site_id = $1 AND u.id = a.user_id AND u.public_key = a.public_key
		WHERE a.site_id = $1 AND a.report_id = $2 ORDER BY a.name`, report)
}

// AddAuthor keeps an author's public key with a report.
func (tx *Tx) AddAuthor(report protocol.ReportID, a wire.Author) error {
	return tx.exec(`INSERT INTO authors (site_id, report_id, fingerprint, user_id, name, public_key)
		VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING`, report, a.Fingerprint, a.ID, a.Name, a.PublicKey)
}
