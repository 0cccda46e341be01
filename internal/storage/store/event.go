package store

import (
	"math"
	"strconv"
	"time"

	"letterlock/internal/fault"
	"letterlock/wire"
)

const eventsPerPage = 500

var errBadCursor = fault.New(fault.Invalid, "invalid", "cursor must be the next of an earlier page.")

// ParseCursor returns the number that a page of a newest-first list starts below.
func ParseCursor(cursor string) (int64, error) {
	if cursor == "" {
		return math.MaxInt64, nil
	}
	before, err := strconv.ParseInt(cursor, 10, 64)
	if err != nil {
		return 0, errBadCursor
	}
	return before, nil
}

// AddEvent writes what a user did to the audit log, with their name as it is now.
func (tx *Tx) AddEvent(actor wire.UserID, e wire.Event) error {
	user, err := tx.User(actor)
	if err != nil {
		return err
	}
	e.Actor = user.String()
	return tx.addEvent(actor, e)
}

// AddServerEvent writes what the server or its operator did to the audit log.
func (tx *Tx) AddServerEvent(e wire.Event) error { return tx.addEvent("", e) }

func (tx *Tx) addEvent(actor wire.UserID, e wire.Event) error {
	return tx.exec(`INSERT INTO events (site_id, at, actor_id, actor, action, report_number, subject, detail)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8)`, tx.Now, actor, e.Actor, e.Action, e.ReportNumber, e.Subject, e.Detail)
}

// SubjectsSince returns the subject of each time that an actor has done something to a report since then.
func (tx *Tx) SubjectsSince(actor wire.UserID, action string, reportNumber int64, since time.Time) ([]string, error) {
	return queryAll(tx, single[string], `SELECT subject FROM events
		WHERE site_id = $1 AND actor_id = $2 AND action = $3 AND report_number = $4 AND at > $5 AND at <= $6`,
		actor, action, reportNumber, since, tx.Now)
}

// Events returns a page of the whole log.
func (tx *Tx) Events(cursor string) (wire.Events, error) {
	return tx.eventPage(cursor, "")
}

// ReportEvents returns a page of one report's events.
func (tx *Tx) ReportEvents(number int64, cursor string) (wire.Events, error) {
	return tx.eventPage(cursor, "AND report_number = $4", number)
}

func (tx *Tx) eventPage(cursor, condition string, args ...any) (page wire.Events, err error) {
	before, err := ParseCursor(cursor)
	if err != nil {
		return page, err
	}
	page.Events, err = queryAll(tx, func(e *wire.Event) []any {
		return []any{&e.ID, &e.At, &e.Actor, &e.Action, &e.ReportNumber, &e.Subject, &e.Detail}
	}, `SELECT id, at, actor, action, report_number, subject, detail FROM events
		WHERE site_id = $1 AND id < $2 `+condition+` ORDER BY id DESC LIMIT $3`, append([]any{before, eventsPerPage + 1}, args...)...)
	if len(page.Events) > eventsPerPage {
		page.Events = page.Events[:eventsPerPage]
		page.Next = strconv.FormatInt(page.Events[eventsPerPage-1].ID, 10)
	}
	return page, err
}
