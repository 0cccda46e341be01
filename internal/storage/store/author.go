package store

import (
	"letterlock/protocol"
	"letterlock/wire"
)

// Authors returns the staff who have written on a report.
func (tx *Tx) Authors(report protocol.ReportID) ([]wire.Author, error) {
	return queryAll(tx, func(a *wire.Author) []any { return append(readerColumns(&a.Reader), &a.Fingerprint) },
		`SELECT user_id, name, public_key, fingerprint FROM authors WHERE site_id = $1 AND report_id = $2 ORDER BY name`, report)
}

// AddAuthor keeps an author's public key with a report.
func (tx *Tx) AddAuthor(report protocol.ReportID, a wire.Author) error {
	return tx.exec(`INSERT INTO authors (site_id, report_id, fingerprint, user_id, name, public_key)
		VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING`, report, a.Fingerprint, a.ID, a.Name, a.PublicKey)
}

// GiveAuthorsTheirSignedNames renames the authors whose key is on the signed list under
// another name, since a client verifies a key and a name together.
func (tx *Tx) GiveAuthorsTheirSignedNames() error {
	return tx.exec(`UPDATE authors SET name = (SELECT u.signed_name FROM users u WHERE u.site_id = authors.site_id AND u.id = authors.user_id)
		WHERE site_id = $1 AND EXISTS (SELECT 1 FROM users u WHERE u.site_id = authors.site_id AND u.id = authors.user_id
			AND u.public_key = authors.public_key AND u.signed_name NOT IN ('', authors.name))`)
}
