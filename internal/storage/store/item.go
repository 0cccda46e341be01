package store

import (
	"cmp"
	"time"

	"letterlock/protocol"
	"letterlock/wire"
)

// WhistleblowerAuthor is the author's key of the whistleblower's items, as their key is in the report's own row.
const WhistleblowerAuthor protocol.Fingerprint = ""

// Item is a stored item.
type Item struct {
	ID          protocol.ItemID
	Sequence    int
	Kind        protocol.Kind
	CreatedAt   time.Time
	AuthorKey   protocol.Fingerprint
	RecipientID wire.UserID
	UploadID    wire.UploadID
	SealedBy    protocol.Fingerprint
	// Undelivered marks a message whose recipient lost their access before reading it.
	Undelivered bool
	Body        []byte
	// KeyPacket belongs to the reader who asked. It is nil if they have none.
	KeyPacket []byte
}

// ByWhistleblower reports whether the item has no author among the staff.
func (i Item) ByWhistleblower() bool { return i.AuthorKey == WhistleblowerAuthor }

const selectItems = `SELECT i.id, i.sequence, i.kind, i.created_at, i.author_key, i.recipient_id, i.upload_id, i.sealed_by,
		i.undelivered, i.body, k.packet
	FROM items i LEFT JOIN key_packets k ON k.site_id = $1 AND k.report_id = $2 AND k.item_id = i.id AND k.reader = $3
	WHERE i.site_id = $1 AND i.report_id = $2`

func itemColumns(i *Item) []any {
	return []any{
		&i.ID, &i.Sequence, &i.Kind, &i.CreatedAt, &i.AuthorKey, &i.RecipientID, &i.UploadID, &i.SealedBy,
		&i.Undelivered, &i.Body, &i.KeyPacket,
	}
}

// Item returns one item, whether or not reader has a key packet for it.
func (tx *Tx) Item(report protocol.ReportID, reader Reader, id protocol.ItemID) (Item, error) {
	return queryOne(tx, itemColumns, selectItems+` AND i.id = $4`, report, reader, id)
}

// Items returns a report's items in order, whether or not reader has key packets for them.
func (tx *Tx) Items(report protocol.ReportID, reader Reader) ([]Item, error) {
	return queryAll(tx, itemColumns, selectItems+` ORDER BY i.sequence`, report, reader)
}

// ItemsOfKind is [Tx.Items] for one kind.
func (tx *Tx) ItemsOfKind(report protocol.ReportID, reader Reader, kind protocol.Kind) ([]Item, error) {
	return queryAll(tx, itemColumns, selectItems+` AND i.kind = $4 ORDER BY i.sequence`, report, reader, kind)
}

// SequenceFor returns the sequence of an item that reader can open.
func (tx *Tx) SequenceFor(report protocol.ReportID, reader Reader, id protocol.ItemID) (int, error) {
	return queryOne(tx, single[int], `SELECT i.sequence FROM items i
		JOIN key_packets k ON k.site_id = $1 AND k.report_id = $2 AND k.item_id = i.id AND k.reader = $3
		WHERE i.site_id = $1 AND i.report_id = $2 AND i.id = $4`, report, reader, id)
}

// ItemState is what can change about an item that a reader sees.
type ItemState struct {
	ID          protocol.ItemID
	Undelivered bool
	// Decision is the state of a request for the identity, and empty for any other item.
	Decision wire.RequestState
}

// ItemStates lists, in order and without their bodies, the items that reader can open and the whistleblower's files.
func (tx *Tx) ItemStates(report protocol.ReportID, reader Reader) ([]ItemState, error) {
	return queryAll(tx, func(s *ItemState) []any { return []any{&s.ID, &s.Undelivered, &s.Decision} },
		`SELECT i.id, i.undelivered, coalesce(q.state, '') FROM items i
		LEFT JOIN key_packets k ON k.site_id = $1 AND k.report_id = $2 AND k.item_id = i.id AND k.reader = $3
		LEFT JOIN identity_requests q ON q.site_id = $1 AND q.report_id = $2 AND q.id = i.id
		WHERE i.site_id = $1 AND i.report_id = $2 AND (k.item_id IS NOT NULL OR (i.kind = 'file' AND i.author_key = ''))
		ORDER BY i.sequence`, report, reader)
}

// markUndelivered flags the messages that the user $2 could read and has not, if their whistleblower can still open
// them. It must run before the user's key packets and read marks are deleted.
const markUndelivered = `UPDATE items SET undelivered = 1
	WHERE site_id = $1 AND recipient_id = $2 AND kind = 'message' AND author_key = ''
	AND sequence > (SELECT a.read_sequence FROM report_recipients a JOIN reports r ON r.site_id = $1 AND r.id = a.report_id
		WHERE a.site_id = $1 AND a.report_id = items.report_id AND a.user_id = $2 AND r.legacy = 0)
	AND 2 = (SELECT count(*) FROM key_packets k
		WHERE k.site_id = $1 AND k.report_id = items.report_id AND k.item_id = items.id AND k.reader IN ($2, ''))`

// DeleteItem deletes an item, and discards its upload if it has one.
func (tx *Tx) DeleteItem(report protocol.ReportID, id protocol.ItemID) error {
	return tx.erase([]string{
		`UPDATE uploads SET state = 'discarded'
			WHERE site_id = $1 AND id IN (SELECT upload_id FROM items WHERE site_id = $1 AND report_id = $2 AND id = $3)`,
		`DELETE FROM items WHERE site_id = $1 AND report_id = $2 AND id = $3`,
		deleteReportEntries,
	}, report, id)
}

// nextSequence counts on the report, so it never reuses the sequence of a deleted item, which a read mark may cover.
func (tx *Tx) nextSequence(report protocol.ReportID) (int, error) {
	return queryOne(tx, single[int], `UPDATE reports SET last_sequence = last_sequence + 1
		WHERE site_id = $1 AND id = $2 RETURNING last_sequence`, report)
}

// AddItem stores an item, last in its report, with one key packet for each reader.
func (tx *Tx) AddItem(report protocol.ReportID, item Item, keyPackets map[Reader][]byte) error {
	sequence, err := tx.nextSequence(report)
	if err != nil {
		return err
	}
	err = tx.exec(`INSERT INTO items (site_id, report_id, id, sequence, kind, created_at, author_key, recipient_id, upload_id, body, sealed_by)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, '')`,
		report, item.ID, sequence, item.Kind, cmp.Or(item.CreatedAt, tx.Now), item.AuthorKey, item.RecipientID, item.UploadID, item.Body)
	if err != nil {
		return err
	}
	return tx.addKeyPackets(report, item.ID, keyPackets)
}

func (tx *Tx) addKeyPackets(report protocol.ReportID, item protocol.ItemID, keyPackets map[Reader][]byte) error {
	for reader, packet := range keyPackets {
		if err := tx.AddKeyPacket(report, item, reader, packet); err != nil {
			return err
		}
	}
	return nil
}

// AddKeyPacket lets one more reader open an item.
func (tx *Tx) AddKeyPacket(report protocol.ReportID, item protocol.ItemID, reader Reader, packet []byte) error {
	err := tx.exec(`INSERT INTO key_packets (site_id, report_id, item_id, reader, packet) VALUES ($1, $2, $3, $4, $5)`,
		report, item, reader, packet)
	if err != nil {
		return err
	}
	return tx.noteActivity(report, item, reader)
}

// Usage is how much one author has put in one report.
type Usage struct {
	Items int
	Bytes int
}

// Usage measures an author's items, without their segments.
func (tx *Tx) Usage(report protocol.ReportID, author protocol.Fingerprint) (Usage, error) {
	return queryOne(tx, func(u *Usage) []any { return []any{&u.Items, &u.Bytes} },
		`SELECT count(*), coalesce(sum(length(body)), 0) FROM items WHERE site_id = $1 AND report_id = $2 AND author_key = $3`,
		report, author)
}

// ReportSize is how much a whole report has, for all its readers.
type ReportSize struct {
	Usage
	QuestionnaireBytes int
}

// ReportSize measures a report without loading it.
func (tx *Tx) ReportSize(report Report) (ReportSize, error) {
	return queryOne(tx, func(s *ReportSize) []any { return []any{&s.Items, &s.Bytes, &s.QuestionnaireBytes} },
		`SELECT count(*), coalesce(sum(length(body)), 0),
			(SELECT coalesce(max(octet_length(document)), 0) FROM questionnaire_versions WHERE site_id = $1 AND version = $3)
		FROM items WHERE site_id = $1 AND report_id = $2`, report.ID, report.QuestionnaireVersion)
}

// Activity is what has happened in a report, as far as one reader can see.
type Activity struct {
	UpdatedAt    time.Time
	LastSequence int
	// LastFromOthers is the highest sequence that somebody else wrote.
	LastFromOthers int
	// UnreadMessages counts the whistleblower's messages after a recipient's read mark.
	UnreadMessages int
}

// Activity sums up the items that reader can open, except labels, identity requests and an identity's outer
// item, which do not make a report unread. After [Tx.AnnounceDecision], a request counts as the custodian's.
func (tx *Tx) Activity(report protocol.ReportID, reader Reader) (Activity, error) {
	return queryOne(tx, func(a *Activity) []any {
		return []any{&a.UpdatedAt, &a.LastSequence, &a.LastFromOthers, &a.UnreadMessages}
	},
		`SELECT max(coalesce(q.decided_at, i.created_at)), coalesce(max(i.sequence), 0),
			coalesce(max(i.sequence) FILTER (WHERE coalesce(a.user_id, '') <> $3 OR q.id IS NOT NULL), 0),
			count(*) FILTER (WHERE i.kind = 'message' AND i.author_key = '' AND i.sequence > m.read_sequence)
		FROM items i JOIN key_packets k ON k.site_id = $1 AND k.report_id = $2 AND k.item_id = i.id AND k.reader = $3
		LEFT JOIN authors a ON a.site_id = $1 AND a.report_id = $2 AND a.fingerprint = i.author_key
		LEFT JOIN report_recipients m ON m.site_id = $1 AND m.report_id = $2 AND m.user_id = $3
		LEFT JOIN identity_requests q ON q.site_id = $1 AND q.report_id = $2 AND q.id = i.id AND q.announced = 1
		WHERE i.site_id = $1 AND i.report_id = $2
			AND (i.kind NOT IN ('label', 'identity', 'identity_request') OR q.id IS NOT NULL)`,
		report, reader)
}
