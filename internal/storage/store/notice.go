package store

import (
	"time"

	"letterlock/protocol"
	"letterlock/wire"
)

// NoticeKind is what a notice by mail is about.
type NoticeKind string

// The kinds of notice.
const (
	NoticeReport          NoticeKind = "report"
	NoticeReply           NoticeKind = "reply"
	NoticeAcknowledge     NoticeKind = "acknowledge"
	NoticeFeedback        NoticeKind = "feedback"
	NoticeExpiry          NoticeKind = "expiry"
	NoticeIdentityRequest NoticeKind = "identity_request"
	NoticeDecision        NoticeKind = "decision"
	NoticeReset           NoticeKind = "reset"
	NoticeListExpiry      NoticeKind = "list_expiry"
	NoticeListExpired     NoticeKind = "list_expired"
	NoticeTest            NoticeKind = "test"
)

// Notice is one line of a mail that has not gone yet.
type Notice struct {
	Kind         NoticeKind
	ReportNumber int64
	Slot         time.Time
}

// Addressee is a user of any site.
type Addressee struct {
	Site SiteID
	User wire.UserID
}

// Conditions on a user u.
const (
	hasAddress = `u.mail <> '' AND u.disabled = 0`
	isMuted    = `EXISTS (SELECT 1 FROM mailboxes b WHERE b.site_id = $1 AND b.user_id = u.id AND b.muted = 1)`
)

// SetMailSlots says how far apart mail goes out on all sites, or with zero that there is no relay.
// The transaction must be the first site's.
func (tx *Tx) SetMailSlots(every time.Duration) error {
	if every == 0 {
		return tx.exec(`DELETE FROM mail_schedule WHERE site_id = $1`)
	}
	return tx.exec(`INSERT INTO mail_schedule (site_id, slot_seconds) VALUES ($1, $2)
		ON CONFLICT (site_id) DO UPDATE SET slot_seconds = $2`, int64(every/time.Second))
}

// MailSlots returns what [Tx.SetMailSlots] set, on any site.
func (tx *Tx) MailSlots() (time.Duration, error) {
	seconds, err := queryOne(tx, single[int64], `SELECT coalesce(max(slot_seconds), 0) FROM mail_schedule WHERE $1 >= 0`)
	return time.Duration(seconds) * time.Second, err
}

// Notify queues a notice for the next slot, if there is a relay.
func (tx *Tx) Notify(kind NoticeKind, reportNumber int64, users ...wire.UserID) error {
	every, err := tx.MailSlots()
	if every == 0 || err != nil {
		return err
	}
	now, err := tx.Latest()
	if err != nil {
		return err
	}
	return tx.QueueNotice(Notice{kind, reportNumber, nextSlot(now, every)}, users...)
}

// QueueNotice queues a notice for those of the users who have an address and want it. One about no report cannot be muted.
func (tx *Tx) QueueNotice(n Notice, users ...wire.UserID) error {
	for _, user := range users {
		err := tx.exec(`INSERT INTO mail_notices (site_id, user_id, kind, report_number, slot)
			SELECT u.site_id, u.id, $3, $4, $5 FROM users u
			WHERE u.site_id = $1 AND u.id = $2 AND `+hasAddress+` AND ($6 = 1 OR NOT `+isMuted+`)
			ON CONFLICT DO NOTHING`, user, n.Kind, n.ReportNumber, n.Slot, n.ReportNumber == 0)
		if err != nil {
			return err
		}
	}
	return nil
}

// AddresseesDue lists the users of all sites for whom a mail can be tried now, those who wait for a test first.
func (tx *Tx) AddresseesDue(limit int) ([]Addressee, error) {
	now, err := tx.Latest()
	if err != nil {
		return nil, err
	}
	return queryAll(tx, func(a *Addressee) []any { return []any{&a.Site, &a.User} }, `SELECT n.site_id, n.user_id
		FROM mail_notices n LEFT JOIN mailboxes b ON b.site_id = n.site_id AND b.user_id = n.user_id
		WHERE $1 >= 0 AND n.slot <= $2 AND coalesce(b.retry_at, 0) <= $2 AND coalesce(b.claimed_until, 0) <= $2
		GROUP BY n.site_id, n.user_id ORDER BY count(*) FILTER (WHERE n.kind = 'test') DESC, n.site_id, n.user_id LIMIT $3`, now, limit)
}

// DropUnwantedNotices deletes what a user has since muted, lost access to, or has no address for.
func (tx *Tx) DropUnwantedNotices(user wire.UserID) error {
	return tx.exec(`DELETE FROM mail_notices WHERE site_id = $1 AND user_id = $2 AND NOT EXISTS (
		SELECT 1 FROM users u WHERE u.site_id = $1 AND u.id = $2 AND `+hasAddress+` AND (mail_notices.report_number = 0
			OR NOT `+isMuted+` AND (mail_notices.kind = 'identity_request' AND u.role = 'custodian'
				OR EXISTS (SELECT 1 FROM report_recipients a
					WHERE a.site_id = $1 AND a.user_id = $2 AND a.report_number = mail_notices.report_number))))`, user)
}

// NoticesDue lists a user's notices whose slot has come, by report number.
func (tx *Tx) NoticesDue(user wire.UserID) ([]Notice, error) {
	now, err := tx.Latest()
	if err != nil {
		return nil, err
	}
	return queryAll(tx, func(n *Notice) []any { return []any{&n.Kind, &n.ReportNumber, &n.Slot} }, `SELECT kind, report_number, slot
		FROM mail_notices WHERE site_id = $1 AND user_id = $2 AND slot <= $3 ORDER BY report_number`, user, now)
}

// DeleteNotice takes a notice off a user's queue.
func (tx *Tx) DeleteNotice(user wire.UserID, n Notice) error {
	return tx.exec(`DELETE FROM mail_notices WHERE site_id = $1 AND user_id = $2 AND kind = $3 AND report_number = $4 AND slot = $5`,
		user, n.Kind, n.ReportNumber, n.Slot)
}

// ReportsWithDatesBy lists the reports that have an open deadline or an expiry by then, and a recipient who takes mail.
func (tx *Tx) ReportsWithDatesBy(then time.Time) ([]protocol.ReportID, error) {
	return queryAll(tx, single[protocol.ReportID], `SELECT id FROM reports r WHERE site_id = $1
		AND (expires_at <= $2 OR status <> 'closed' AND feedback_at IS NULL
			AND (feedback_due_at <= $2 OR acknowledged_at IS NULL AND acknowledge_due_at <= $2))
		AND EXISTS (SELECT 1 FROM report_recipients a JOIN users u ON u.site_id = $1 AND u.id = a.user_id
			WHERE a.site_id = $1 AND a.report_id = r.id AND `+hasAddress+` AND NOT `+isMuted+`)`, then)
}

// Reminder is one date of a report.
type Reminder struct {
	Report protocol.ReportID
	Kind   NoticeKind
	DueAt  time.Time
}

// WasReminded reports whether [Tx.AddReminder] has recorded this one.
func (tx *Tx) WasReminded(r Reminder) (bool, error) {
	return queryOne(tx, single[bool], `SELECT EXISTS (SELECT 1 FROM mail_reminders
		WHERE site_id = $1 AND report_id = $2 AND kind = $3 AND due_at = $4)`, r.Report, r.Kind, r.DueAt)
}

// AddReminder records that a reminder was queued.
func (tx *Tx) AddReminder(r Reminder) error {
	return tx.exec(`INSERT INTO mail_reminders (site_id, report_id, kind, due_at) VALUES ($1, $2, $3, $4)`, r.Report, r.Kind, r.DueAt)
}

// SetListReminder records the last reminder of the signed list's expiry, and reports whether it is a new one.
func (tx *Tx) SetListReminder(dueAt time.Time) (bool, error) {
	changed, err := tx.execCount(`INSERT INTO list_reminders (site_id, due_at) VALUES ($1, $2)
		ON CONFLICT (site_id) DO UPDATE SET due_at = $2 WHERE list_reminders.due_at <> $2`, dueAt)
	return changed == 1, err
}

// ForgetRemindersDueAfter lets a reminder go again that was queued too early.
func (tx *Tx) ForgetRemindersDueAfter(kind NoticeKind, then time.Time) error {
	return tx.exec(`DELETE FROM mail_reminders WHERE site_id = $1 AND kind = $2 AND due_at > $3`, kind, then)
}

// repairFutureMail moves the notices that wait for a slot in the far future to the next one, and ends such pauses.
func (tx *Tx) repairFutureMail(now, future time.Time) error {
	every, err := tx.MailSlots()
	if every == 0 || err != nil {
		return err
	}
	err = tx.exec(`INSERT INTO mail_notices (site_id, user_id, kind, report_number, slot)
		SELECT site_id, user_id, kind, report_number, $3 FROM mail_notices WHERE site_id = $1 AND slot > $2
		ON CONFLICT DO NOTHING`, future.Add(every), nextSlot(now, every))
	if err != nil {
		return err
	}
	if err := tx.exec(`DELETE FROM mail_notices WHERE site_id = $1 AND slot > $2`, future.Add(every)); err != nil {
		return err
	}
	return tx.exec(`UPDATE mailboxes SET claimed_until = NULL, tested_at = NULL, retry_at = NULL
		WHERE site_id = $1 AND (claimed_until > $2 OR tested_at > $2 OR retry_at > $3)`, future, future.Add(LongestMailPause))
}

func nextSlot(now time.Time, every time.Duration) time.Time { return now.Truncate(every).Add(every) }
