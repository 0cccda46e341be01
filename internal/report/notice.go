package report

import (
	"context"
	"time"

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

// notifyReaders tells the staff who can read a new item, except its author.
func (a *Access) notifyReaders(item protocol.Kind, keyPackets map[store.Reader][]byte) error {
	kind := store.NoticeReply
	switch item {
	case protocol.KindLabel, protocol.KindIdentity:
		// A label causes no notice. An identity is two items, and its identity_key causes the notice.
		return nil
	case protocol.KindAnswers:
		kind = store.NoticeReport
	case protocol.KindIdentityRequest:
		kind = store.NoticeIdentityRequest
	}
	var readers []wire.UserID
	for reader := range keyPackets {
		if user, isUser := reader.User(); isUser && reader != a.reader {
			readers = append(readers, user)
		}
	}
	return a.Tx.Notify(kind, a.Report.Number, readers...)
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
		state, err := load(tx, id)
		if err != nil {
			return nil, err
		}
		near, err := state.datesNear(slot)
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

func (s *State) datesNear(slot time.Time) (near []store.Reminder, err error) {
	consider := func(kind store.NoticeKind, date time.Time) {
		if !date.IsZero() && date.Before(slot.Add(reminderLeads[kind])) {
			near = append(near, store.Reminder{Report: s.Report.ID, Kind: kind, DueAt: date})
		}
	}
	if s.Report.Status != wire.StatusClosed && s.Report.FeedbackAt.IsZero() {
		if s.Report.AcknowledgedAt.IsZero() {
			consider(store.NoticeAcknowledge, s.Report.AcknowledgeDueAt)
		}
		consider(store.NoticeFeedback, s.Report.FeedbackDueAt)
	}
	kept, err := s.keptWhileUnread()
	if !kept {
		consider(store.NoticeExpiry, s.deletionDate())
	}
	return near, err
}
