package report

import (
	"context"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

const longestLead = 14 * 24 * time.Hour

// reminderLeads says how long before a date its reminder goes out.
var reminderLeads = map[store.NoticeKind]time.Duration{
	store.NoticeAcknowledge: 2 * 24 * time.Hour,
	store.NoticeExpiry:      7 * 24 * time.Hour,
	store.NoticeFeedback:    longestLead,
}

var noticeOfItem = map[protocol.Kind]store.NoticeKind{
	protocol.KindAnswers: store.NoticeReport, protocol.KindIdentityRequest: store.NoticeIdentityRequest,
	protocol.KindComment: store.NoticeReply, protocol.KindMessage: store.NoticeReply, protocol.KindFile: store.NoticeReply,
	protocol.KindNote: store.NoticeReply, protocol.KindIdentityKey: store.NoticeReply,
}

// notifyReaders tells the staff who can read a new item, except its author.
func (v *visit) notifyReaders(item protocol.Kind, keyPackets map[wire.UserID][]byte) error {
	kind, noticed := noticeOfItem[item]
	if !noticed {
		return nil
	}
	var readers []wire.UserID
	for reader := range keyPackets {
		if reader != store.Whistleblower && reader != v.actor.UserID {
			readers = append(readers, reader)
		}
	}
	return v.tx.Notify(kind, v.report.Number, readers...)
}

// Remind queues one notice for each deadline and expiry that is near. It measures from the start of
// a slot and not from now: these dates follow from when a report came, which mail must not give away.
func (s *Service) Remind(ctx context.Context, site store.SiteID, slot time.Time) error {
	find := func(tx *store.Tx) ([]store.Reminder, error) { return remindersDue(tx, slot) }
	if due, err := store.Query(ctx, s.DB, site, find); len(due) == 0 || err != nil {
		return err
	}
	return s.DB.Write(ctx, site, func(tx *store.Tx) error {
		due, err := find(tx)
		if err != nil {
			return err
		}
		for _, reminder := range due {
			if err := queueReminder(tx, reminder, slot); err != nil {
				return err
			}
		}
		return nil
	})
}

func queueReminder(tx *store.Tx, reminder store.Reminder, slot time.Time) error {
	report, err := tx.Report(reminder.Report)
	if err != nil {
		return err
	}
	recipients, err := tx.RecipientIDs(reminder.Report)
	if err != nil {
		return err
	}
	if err := tx.AddReminder(reminder); err != nil {
		return err
	}
	return tx.QueueNotice(store.Notice{Kind: reminder.Kind, ReportNumber: report.Number, Slot: slot}, recipients...)
}

// forgetEarlyReminders lets the reminders that a clock which was ahead has used up go again at their time.
func forgetEarlyReminders(tx *store.Tx) error {
	now, err := tx.Latest()
	if err != nil {
		return err
	}
	for kind, lead := range reminderLeads {
		if err := tx.ForgetRemindersDueAfter(kind, now.Add(lead+time.Hour)); err != nil {
			return err
		}
	}
	return nil
}

func remindersDue(tx *store.Tx, slot time.Time) (due []store.Reminder, err error) {
	ids, err := tx.ReportsWithDatesBy(slot.Add(longestLead))
	for _, id := range ids {
		v, err := load(tx, account.Actor{}, id)
		if err != nil {
			return nil, err
		}
		near, err := v.datesNear(slot)
		if err != nil {
			return nil, err
		}
		for _, reminder := range near {
			if reminded, err := tx.WasReminded(reminder); err != nil {
				return nil, err
			} else if !reminded {
				due = append(due, reminder)
			}
		}
	}
	return due, err
}

func (v *visit) datesNear(slot time.Time) (near []store.Reminder, err error) {
	consider := func(kind store.NoticeKind, date time.Time) {
		if !date.IsZero() && date.Before(slot.Add(reminderLeads[kind])) {
			near = append(near, store.Reminder{Report: v.report.ID, Kind: kind, DueAt: date})
		}
	}
	if v.report.Status != wire.StatusClosed && v.report.FeedbackAt.IsZero() {
		if v.report.AcknowledgedAt.IsZero() {
			consider(store.NoticeAcknowledge, v.report.AcknowledgeDueAt)
		}
		consider(store.NoticeFeedback, v.report.FeedbackDueAt)
	}
	kept, err := v.keptWhileUnread()
	if !kept {
		consider(store.NoticeExpiry, v.deletionDate())
	}
	return near, err
}
