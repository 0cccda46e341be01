package store

import (
	"bytes"

	"letterlock/protocol"
	"letterlock/wire"
)

// How imported reports are stored. The values that stand in for their missing keys do not leave this package.

// ImportState says whether a report came from another system, and whether it has been encrypted since.
type ImportState int

// The states of a report.
const (
	NotImported ImportState = iota
	// ImportedPlaintext has items that are neither encrypted nor signed. The API calls it legacy.
	ImportedPlaintext
	// ImportedSealed has been encrypted by one of its recipients.
	ImportedSealed
)

// Import is what a report has for having been imported.
type Import struct {
	State ImportState
	// FormerNumber is its number in the other system.
	FormerNumber string
	// SealedBy is the key of the recipient who encrypted it.
	SealedBy protocol.Fingerprint
}

// importState is a report's [ImportState], from the two columns that hold it. The numbers are the constants above, in order.
const importState = `CASE WHEN legacy = 1 THEN 1 WHEN sealed_by <> '' THEN 2 ELSE 0 END`

// plainPermit stands in for the key packet of a plaintext item, so that one table says who may read what.
var plainPermit = []byte{0}

// IsPlain reports whether the item's body is plaintext that the reader may see.
func (i Item) IsPlain() bool { return bytes.Equal(i.KeyPacket, plainPermit) }

// AddPlaintextItem stores an item of an imported report. A nil author is the whistleblower.
func (tx *Tx) AddPlaintextItem(report protocol.ReportID, item Item, author *wire.Reader, readers []Reader) error {
	if author != nil {
		// They signed nothing, so a label stands in for their key's fingerprint.
		item.AuthorKey = protocol.Fingerprint("imported:" + string(author.ID) + ":" + author.Name)
		if err := tx.AddAuthor(report, wire.Author{Reader: *author, Fingerprint: item.AuthorKey}); err != nil {
			return err
		}
	}
	permits := map[Reader][]byte{}
	for _, reader := range readers {
		permits[reader] = plainPermit
	}
	return tx.AddItem(report, item, permits)
}

// PermittedUsers lists the staff who may read a plaintext item.
func (tx *Tx) PermittedUsers(report protocol.ReportID, item protocol.ItemID) ([]wire.UserID, error) {
	return queryAll(tx, single[wire.UserID], `SELECT reader FROM key_packets
		WHERE site_id = $1 AND report_id = $2 AND item_id = $3 AND reader <> $4`, report, item, Whistleblower)
}

// ReplaceItem erases a plaintext item's body and permits, and stores ciphertext in their place.
func (tx *Tx) ReplaceItem(report protocol.ReportID, item Item, keyPackets map[Reader][]byte) error {
	err := tx.exec(`DELETE FROM key_packets WHERE site_id = $1 AND report_id = $2 AND item_id = $3`, report, item.ID)
	if err != nil {
		return err
	}
	err = tx.erase([]string{`UPDATE items SET body = $4, sealed_by = $5 WHERE site_id = $1 AND report_id = $2 AND id = $3`},
		report, item.ID, item.Body, item.SealedBy)
	if err != nil {
		return err
	}
	return tx.addKeyPackets(report, item.ID, keyPackets)
}

// SetKeyOfKeylessAuthors gives an imported report's authors the key that signed for them.
func (tx *Tx) SetKeyOfKeylessAuthors(report protocol.ReportID, publicKey string) error {
	return tx.exec(`UPDATE authors SET public_key = $3 WHERE site_id = $1 AND report_id = $2 AND public_key = ''`, report, publicKey)
}

// deletePlaintextOnlyFor deletes the imported items that nobody but one user may read, such as their labels and files.
// The answers go with their report, and a guarded identity waits for its custodians.
func (tx *Tx) deletePlaintextOnlyFor(user wire.UserID) error {
	type place struct {
		report protocol.ReportID
		item   protocol.ItemID
	}
	items, err := queryAll(tx, func(p *place) []any { return []any{&p.report, &p.item} }, `SELECT i.report_id, i.id
		FROM reports r JOIN items i ON i.site_id = $1 AND i.report_id = r.id
		JOIN key_packets k ON k.site_id = $1 AND k.report_id = r.id AND k.item_id = i.id
		WHERE r.site_id = $1 AND r.legacy = 1 AND i.kind NOT IN ('answers', 'identity')
		GROUP BY i.report_id, i.id HAVING min(k.reader) = $2 AND max(k.reader) = $2`, user)
	if err != nil {
		return err
	}
	for _, place := range items {
		if err := tx.DeleteItem(place.report, place.item); err != nil {
			return err
		}
	}
	return nil
}
