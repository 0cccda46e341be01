package store

import (
	"bytes"

	"letterlock/protocol"
	"letterlock/wire"
)

// Faults lists what SQLite finds wrong with its pages, indexes and foreign keys, in all sites. It quotes no row.
// PostgreSQL does not let its users ask.
func (tx *Tx) Faults() (all []string, err error) {
	for _, query := range tx.session.catalog().faults {
		found, err := queryAll(tx, single[string], query)
		if err != nil {
			return all, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// SitesFrom lists the transaction's site and all later ones.
func (tx *Tx) SitesFrom() ([]SiteID, error) {
	return queryAll(tx, single[SiteID], `SELECT id FROM sites WHERE id >= $1 ORDER BY id`)
}

// CountReports counts the site's reports.
func (tx *Tx) CountReports() (int, error) {
	return queryOne(tx, single[int], `SELECT count(*) FROM reports WHERE site_id = $1`)
}

// HasHadReports reports whether the site has ever taken a report.
func (tx *Tx) HasHadReports() (bool, error) {
	return queryOne(tx, single[bool], `SELECT last_report > 0 FROM sites WHERE id = $1`)
}

// NumberedReport is a report's id, with the number under which it may be named.
type NumberedReport struct {
	ID     protocol.ReportID
	Number int64
}

// ReportsAfter lists up to limit reports in the order of their ids.
func (tx *Tx) ReportsAfter(id protocol.ReportID, limit int) ([]NumberedReport, error) {
	return queryAll(tx, func(r *NumberedReport) []any { return []any{&r.ID, &r.Number} },
		`SELECT id, number FROM reports WHERE site_id = $1 AND id > $2 ORDER BY id LIMIT $3`, id, limit)
}

// ItemIDs lists a report's items in order.
func (tx *Tx) ItemIDs(report protocol.ReportID) ([]protocol.ItemID, error) {
	return queryAll(tx, single[protocol.ItemID], `SELECT id FROM items WHERE site_id = $1 AND report_id = $2 ORDER BY sequence`, report)
}

// ReaderPacket is one reader's key packet or permit.
type ReaderPacket struct {
	Reader Reader
	Packet []byte
}

// IsPermit reports whether it is no key packet, but the right to read a plaintext item.
func (p ReaderPacket) IsPermit() bool { return bytes.Equal(p.Packet, plainPermit) }

// ItemPackets returns all of an item's key packets.
func (tx *Tx) ItemPackets(report protocol.ReportID, item protocol.ItemID) ([]ReaderPacket, error) {
	return queryAll(tx, func(p *ReaderPacket) []any { return []any{&p.Reader, &p.Packet} },
		`SELECT reader, packet FROM key_packets WHERE site_id = $1 AND report_id = $2 AND item_id = $3`, report, item)
}

// WhistleblowerLockedKey returns the locked key that a report's receipt opens.
func (tx *Tx) WhistleblowerLockedKey(report protocol.ReportID) (string, error) {
	return queryOne(tx, single[string], `SELECT wb_enc_private_key FROM receipts WHERE site_id = $1 AND report_id = $2`, report)
}

// HasReplacedKey reports whether a user has ever replaced their key.
func (tx *Tx) HasReplacedKey(user wire.UserID) (bool, error) {
	return queryOne(tx, single[bool], `SELECT EXISTS (SELECT 1 FROM events
		WHERE site_id = $1 AND report_number = 0 AND action = 'key_replaced' AND actor_id = $2)`, user)
}

// Segment is the record of a stored segment.
type Segment struct {
	Number int
	Digest string
}

// Segments lists an upload's segments in order.
func (tx *Tx) Segments(upload wire.UploadID) ([]Segment, error) {
	return queryAll(tx, func(s *Segment) []any { return []any{&s.Number, &s.Digest} },
		`SELECT number, sha256 FROM segments WHERE site_id = $1 AND upload_id = $2 ORDER BY number`, upload)
}

// CountUnattachedUploads counts the uploads that are open or discarded.
func (tx *Tx) CountUnattachedUploads() (int, error) {
	return queryOne(tx, single[int], `SELECT count(*) FROM uploads WHERE site_id = $1 AND state <> 'attached'`)
}

// CountUploadsWithoutItem counts the uploads that are marked as attached, but to nothing.
func (tx *Tx) CountUploadsWithoutItem() (int, error) {
	return queryOne(tx, single[int], `SELECT count(*) FROM (
		SELECT id FROM uploads WHERE site_id = $1 AND state = 'attached'
		EXCEPT SELECT upload_id FROM items WHERE site_id = $1 AND kind = 'file') AS unowned`)
}
