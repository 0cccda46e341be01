package store

import (
	"slices"
	"strconv"
	"strings"

	"letterlock/protocol"
	"letterlock/wire"
)

// InboxRow is a report as one recipient's inbox lists it. Its expiry is the stored one, and it is in no view yet.
type InboxRow struct {
	wire.InboxRow
	Unread bool
}

// CROSS JOIN keeps SQLite from starting at the site's reports.
const selectInboxRows = `SELECT r.id, r.number, r.former_number, r.channel_id, r.legacy, r.created_at, m.active_at, r.status,
		r.acknowledge_due_at, r.acknowledged_at, r.feedback_due_at, r.feedback_at, r.closed_at, r.expires_at,
		m.last_sequence, m.size, m.last_from_others > m.read_sequence,
		(SELECT string_agg(o.user_id, ' ') FROM report_recipients o WHERE o.site_id = $1 AND o.report_id = m.report_id),
		(SELECT coalesce(string_agg(CAST(i.sequence AS TEXT), ' '), '') ` + fromReadableLabels + ` AND i.report_id = m.report_id)
	FROM report_recipients m CROSS JOIN reports r
	WHERE m.site_id = $1 AND m.user_id = $2 AND r.site_id = $1 AND r.id = m.report_id`

// fromReadableLabels selects the labels that the user $2 can open.
const fromReadableLabels = `FROM items i CROSS JOIN key_packets k WHERE i.site_id = $1 AND i.kind = 'label'
	AND k.site_id = $1 AND k.report_id = i.report_id AND k.item_id = i.id AND k.reader = $2`

func inboxColumns(r *InboxRow) []any {
	return []any{
		&r.ID, &r.Number, &r.FormerNumber, &r.ChannelID, &r.Legacy, &r.CreatedAt, &r.UpdatedAt, &r.Status,
		&r.AcknowledgeDueAt, &r.AcknowledgedAt, &r.FeedbackDueAt, &r.FeedbackAt, &r.ClosedAt, &r.ExpiresAt,
		&r.LastSequence, &r.Size, &r.Unread,
		listColumn[wire.UserID]{&r.RecipientIDs, func(id string) (wire.UserID, error) { return wire.UserID(id), nil }},
		listColumn[int]{&r.LabelSequences, strconv.Atoi},
	}
}

// listColumn scans values with spaces between them, and sorts them.
type listColumn[T ~int | ~string] struct {
	list  *[]T
	parse func(string) (T, error)
}

func (c listColumn[T]) Scan(value any) error {
	text, _ := value.(string)
	*c.list = []T{}
	for field := range strings.FieldsSeq(text) {
		parsed, err := c.parse(field)
		if err != nil {
			return err
		}
		*c.list = append(*c.list, parsed)
	}
	slices.Sort(*c.list)
	return nil
}

// InboxRows lists up to limit of a recipient's reports from offset on, by their latest activity.
func (tx *Tx) InboxRows(user wire.UserID, offset, limit int) ([]InboxRow, error) {
	return queryAll(tx, inboxColumns, selectInboxRows+` ORDER BY m.active_at DESC, m.report_number DESC LIMIT $4 OFFSET $3`,
		user, offset, limit)
}

// CountInbox counts a recipient's reports.
func (tx *Tx) CountInbox(user wire.UserID) (int, error) {
	return queryOne(tx, single[int], `SELECT count(*) FROM report_recipients WHERE site_id = $1 AND user_id = $2`, user)
}

// CountUnread counts the reports in which somebody else has written something that a recipient has not read.
func (tx *Tx) CountUnread(user wire.UserID) (int, error) {
	return queryOne(tx, single[int], `SELECT count(*) FROM report_recipients
		WHERE site_id = $1 AND user_id = $2 AND last_from_others > read_sequence`, user)
}

// LabelSequences lists, in order, the labels of a report that a user can open.
func (tx *Tx) LabelSequences(report protocol.ReportID, user wire.UserID) ([]int, error) {
	return queryAll(tx, single[int], `SELECT i.sequence `+fromReadableLabels+` AND i.report_id = $3 ORDER BY i.sequence`, user, report)
}

// AnswersSize measures a report's answers without loading them.
func (tx *Tx) AnswersSize(report protocol.ReportID) (int, error) {
	return queryOne(tx, single[int], `SELECT coalesce(max(length(body)), 0) FROM items WHERE site_id = $1 AND report_id = $2 AND id = $2`, report)
}

// isActivity is the condition on a new item i under which [Tx.Activity] counts it.
const isActivity = `i.kind NOT IN ('label', 'identity', 'identity_request')`

// noteActivity adds an item that a reader has just been given to their inbox's copy of [Tx.Activity].
func (tx *Tx) noteActivity(report protocol.ReportID, item protocol.ItemID, reader Reader) error {
	if reader == Whistleblower {
		return nil
	}
	return tx.exec(`UPDATE report_recipients SET size = size + length(i.body),
			active_at = CASE WHEN i.created_at > active_at THEN i.created_at ELSE active_at END,
			last_sequence = CASE WHEN i.sequence > last_sequence THEN i.sequence ELSE last_sequence END,
			last_from_others = CASE WHEN i.sequence > last_from_others AND NOT EXISTS (SELECT 1 FROM authors a
				WHERE a.site_id = $1 AND a.report_id = $2 AND a.fingerprint = i.author_key AND a.user_id = $4)
				THEN i.sequence ELSE last_from_others END
		FROM items i WHERE i.site_id = $1 AND i.report_id = $2 AND i.id = $3 AND `+isActivity+`
			AND report_recipients.site_id = $1 AND report_recipients.report_id = $2 AND report_recipients.user_id = $4`,
		report, item, reader)
}

// RecountActivity renews an inbox's copy of [Tx.Activity], after any change to that other than a new key packet.
func (tx *Tx) RecountActivity(report protocol.ReportID, user wire.UserID) error {
	activity, err := tx.Activity(report, UserReader(user))
	if err != nil || activity.LastSequence == 0 {
		return err
	}
	return tx.exec(`UPDATE report_recipients SET active_at = $4, last_sequence = $5, last_from_others = $6,
			size = (SELECT coalesce(sum(length(i.body)), 0) FROM items i
				JOIN key_packets k ON k.site_id = $1 AND k.report_id = $2 AND k.item_id = i.id AND k.reader = $3
				WHERE i.site_id = $1 AND i.report_id = $2 AND `+isActivity+`)
		WHERE site_id = $1 AND report_id = $2 AND user_id = $3`,
		report, user, activity.UpdatedAt, activity.LastSequence, activity.LastFromOthers)
}
