package store

import (
	"letterlock/protocol"
	"letterlock/wire"
)

// unmoved selects a user's key packets that have no copy for their next key. $3 is plainPermit.
const unmoved = ` FROM key_packets k WHERE k.site_id = $1 AND k.reader = $2 AND k.packet <> $3 AND NOT EXISTS (
	SELECT 1 FROM next_key_packets n WHERE n.site_id = $1 AND n.report_id = k.report_id AND n.item_id = k.item_id AND n.reader = $2)`

// CountPacketsToMove counts a user's key packets that have no copy for their next key.
func (tx *Tx) CountPacketsToMove(user wire.UserID) (int, error) {
	return queryOne(tx, single[int], `SELECT count(*)`+unmoved, user, plainPermit)
}

// PacketsToMove lists up to limit of them, in order, after the given report and item.
func (tx *Tx) PacketsToMove(user wire.UserID, report protocol.ReportID, item protocol.ItemID, limit int) ([]wire.HeldPacket, error) {
	return queryAll(tx, func(p *wire.HeldPacket) []any { return []any{&p.ReportID, &p.ItemID, &p.Packet} },
		`SELECT k.report_id, k.item_id, k.packet`+unmoved+` AND (k.report_id, k.item_id) > ($4, $5)
		ORDER BY k.report_id, k.item_id LIMIT $6`, user, plainPermit, report, item, limit)
}

// KeyPacket returns a user's key packet for an item.
func (tx *Tx) KeyPacket(report protocol.ReportID, item protocol.ItemID, user wire.UserID) ([]byte, error) {
	return queryOne(tx, single[[]byte], `SELECT packet FROM key_packets
		WHERE site_id = $1 AND report_id = $2 AND item_id = $3 AND reader = $4`, report, item, user)
}

// SaveNextPacket keeps a key packet for a user's next key.
func (tx *Tx) SaveNextPacket(user wire.UserID, p wire.HeldPacket) error {
	return tx.exec(`INSERT INTO next_key_packets (site_id, report_id, item_id, reader, packet) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT (site_id, report_id, item_id, reader) DO UPDATE SET packet = $5`, p.ReportID, p.ItemID, user, p.Packet)
}

const deleteNextPackets = `DELETE FROM next_key_packets WHERE site_id = $1 AND reader = $2`

// DeleteNextPackets deletes what was kept for a user's next key.
func (tx *Tx) DeleteNextPackets(user wire.UserID) error {
	return tx.erase([]string{deleteNextPackets}, user)
}

// UseNextPackets puts the packets for a user's next key in the place of their current ones. It
// withdraws their pending requests for identities, which a custodian would answer for the old key,
// and deletes their inbox entries, which the old key opens.
func (tx *Tx) UseNextPackets(user wire.UserID) error {
	return tx.erase([]string{
		`DELETE FROM items WHERE site_id = $1 AND recipient_id = $2 AND ` + isPendingRequest,
		`UPDATE key_packets SET packet = n.packet FROM next_key_packets n
			WHERE n.site_id = $1 AND n.reader = $2 AND key_packets.site_id = $1 AND key_packets.reader = $2
			AND key_packets.report_id = n.report_id AND key_packets.item_id = n.item_id`,
		deleteNextPackets,
		deleteInboxKey,
	}, user)
}
