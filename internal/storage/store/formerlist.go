package store

import (
	"letterlock/protocol"
	"letterlock/wire"
)

// Approval is a site key's approval of a recipient's key under a name.
type Approval struct {
	SiteKey, Fingerprint protocol.Fingerprint
	NameSHA256           string
}

// KeepFormerList keeps a list as the proof of approvals, unless earlier ones prove them all.
func (tx *Tx) KeepFormerList(list wire.SignedList, approvals []Approval) error {
	id := protocol.NewID[string]()
	err := tx.exec(`INSERT INTO former_lists (site_id, id, site_key, document, signature) VALUES ($1, $2, $3, $4, $5)`,
		id, list.SiteKey, list.Document, list.Signature)
	if err != nil {
		return err
	}
	for _, a := range approvals {
		err := tx.exec(`INSERT INTO former_approvals (site_id, site_key, fingerprint, name_sha256, list_id)
			VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING`, a.SiteKey, a.Fingerprint, a.NameSHA256, id)
		if err != nil {
			return err
		}
	}
	return tx.exec(`DELETE FROM former_lists WHERE site_id = $1 AND id = $2
		AND NOT EXISTS (SELECT 1 FROM former_approvals WHERE site_id = $1 AND list_id = $2)`, id)
}

const fromFormerList = ` FROM former_approvals a JOIN former_lists l ON l.site_id = $1 AND l.id = a.list_id
	WHERE a.site_id = $1 AND a.site_key = $2 AND a.fingerprint = $3 AND a.name_sha256 = $4`

// FormerList returns the replaced list that proves an approval.
func (tx *Tx) FormerList(a Approval) (wire.SignedList, error) {
	return queryOne(tx, signedListColumns, `SELECT l.site_key, l.document, l.signature`+fromFormerList, a.SiteKey, a.Fingerprint, a.NameSHA256)
}

// FormerListSize measures that list's document, in bytes, without loading it.
func (tx *Tx) FormerListSize(a Approval) (int64, error) {
	return queryOne(tx, single[int64], `SELECT octet_length(l.document)`+fromFormerList, a.SiteKey, a.Fingerprint, a.NameSHA256)
}
