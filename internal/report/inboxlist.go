package report

import (
	"slices"
	"time"

	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// How long before its date a report enters the view "due" or "expiring". The last starts a day before warningPeriod,
// so that a report is in it after its first reading.
const (
	day             = 24 * time.Hour
	acknowledgeSoon = 2 * day
	feedbackSoon    = 7 * day
	expirySoon      = warningPeriod + day
)

// inboxList is some or all rows of one recipient's inbox, with what they refer to.
type inboxList struct {
	tx       *store.Tx
	user     wire.UserID
	channels []store.Channel
	users    []store.User
	disabled map[wire.UserID]bool
	rows     []wire.InboxRow
}

// listInbox loads up to limit rows from offset on, by their latest activity.
func listInbox(tx *store.Tx, user wire.UserID, offset, limit int) (*inboxList, error) {
	stored, err := tx.InboxRows(user, offset, limit)
	if err != nil {
		return nil, err
	}
	list := &inboxList{tx: tx, user: user, disabled: map[wire.UserID]bool{}, rows: make([]wire.InboxRow, len(stored))}
	if list.channels, err = tx.Channels(); err != nil {
		return nil, err
	}
	if list.users, err = tx.Users(); err != nil {
		return nil, err
	}
	for _, user := range list.users {
		list.disabled[user.ID] = user.Disabled
	}
	channels := map[wire.ChannelID]store.Channel{}
	for _, channel := range list.channels {
		channels[channel.ID] = channel
	}
	for i, row := range stored {
		if list.rows[i], err = list.complete(row, channels[row.ChannelID]); err != nil {
			return nil, err
		}
	}
	return list, nil
}

// complete gives a row its date of deletion and its views.
func (l *inboxList) complete(stored store.InboxRow, channel store.Channel) (row wire.InboxRow, err error) {
	row = stored.InboxRow
	state := State{Tx: l.tx, Channel: channel, Report: store.Report{ID: row.ID, Progress: row.Progress, ExpiresAt: row.ExpiresAt}}
	row.ExpiresAt, row.Views = state.deletionDate(), []wire.InboxView{}
	deadline, soon := nextDeadline(row.Progress)
	isWithin := func(date time.Time, period time.Duration) bool { return !date.IsZero() && date.Sub(l.tx.Now) <= period }
	addIf := func(holds bool, view wire.InboxView) {
		if holds {
			row.Views = append(row.Views, view)
		}
	}
	addIf(!slices.ContainsFunc(row.RecipientIDs, func(id wire.UserID) bool { return id != l.user && !l.disabled[id] }), wire.ViewMine)
	addIf(stored.Unread, wire.ViewUnread)
	addIf(isWithin(deadline, soon), wire.ViewDue)
	addIf(isWithin(deadline, 0), wire.ViewOverdue)
	addIf(isWithin(row.ExpiresAt, expirySoon), wire.ViewExpiring)
	addIf(row.Status == wire.StatusClosed, wire.ViewClosed)
	if stored.Unread && isWithin(row.ExpiresAt, expirySoon) {
		row.KeptWhileUnread, err = state.keptWhileUnread()
	}
	return row, err
}

// nextDeadline returns when the next step on a report is due, or zero, and how long before that it counts as soon.
func nextDeadline(progress wire.Progress) (time.Time, time.Duration) {
	switch {
	case !progress.FeedbackAt.IsZero() || progress.Status == wire.StatusClosed:
		return time.Time{}, 0
	case progress.AcknowledgedAt.IsZero():
		return progress.AcknowledgeDueAt, acknowledgeSoon
	}
	return progress.FeedbackDueAt, feedbackSoon
}

// overview names the channels and recipients of the rows.
func (l *inboxList) overview() (wire.InboxOverview, error) {
	overview := wire.InboxOverview{Channels: []wire.InboxChannel{}, Recipients: []wire.InboxRecipient{}}
	channels, recipients := map[wire.ChannelID]bool{}, map[wire.UserID]bool{}
	for _, row := range l.rows {
		channels[row.ChannelID] = true
		for _, id := range row.RecipientIDs {
			recipients[id] = true
		}
	}
	for _, channel := range l.channels {
		if channels[channel.ID] {
			overview.Channels = append(overview.Channels, wire.InboxChannel{ID: channel.ID, Name: channel.Name})
		}
	}
	for _, user := range l.users {
		if recipients[user.ID] {
			overview.Recipients = append(overview.Recipients, wire.InboxRecipient{ID: user.ID, Name: user.Reader().Name, Disabled: user.Disabled})
		}
	}
	site, err := l.tx.Site()
	if err != nil {
		return overview, err
	}
	overview.Statuses = append([]wire.Status{}, site.Statuses...)
	overview.EncKey, err = l.tx.InboxKey(l.user)
	return overview, err
}

func (l *inboxList) counts() *wire.InboxCounts {
	counts := &wire.InboxCounts{All: len(l.rows), Views: map[wire.InboxView]int{}}
	for _, row := range l.rows {
		for _, view := range row.Views {
			counts.Views[view]++
		}
		if row.Legacy {
			counts.Legacy++
		}
		if len(row.LabelSequences) > 0 {
			counts.Labelled++
		}
	}
	return counts
}
