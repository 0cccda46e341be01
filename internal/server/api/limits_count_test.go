package api_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"letterlock/internal/questionnaire"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/wire"
)

// copyRows adds copies of one row. Changes are SQL by column, in which n numbers the copies from 1.
func copyRows(w *sitetest.Fixture, table, where string, copies int, changes map[string]string) {
	if copies == 0 {
		return
	}
	db, done := w.Connect()
	defer done()
	var values []string
	sitetest.EachValue(db, "SELECT * FROM "+table+" LIMIT 1", func(_ int, column string, _ any) { values = append(values, cmp.Or(changes[column], column)) })
	Must(db.ExecContext(w.Ctx, fmt.Sprintf(`WITH RECURSIVE copies(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copies WHERE n < %d)
		INSERT INTO %s SELECT %s FROM copies, (SELECT * FROM %[2]s WHERE %[4]s LIMIT 1) AS original`, copies, table, strings.Join(values, ", "), where)))
}

// copyUser adds users whose ids are [copyIDs].
func copyUser(w *sitetest.Fixture, username, prefix string, copies int) {
	id := "'" + prefix + "' || n"
	copyRows(w, "users", "username = '"+username+"'", copies, map[string]string{"id": id, "username": id, "username_key": id, "enc_private_key": "''"})
}

func copyIDs(prefix string, copies int) (ids []wire.UserID) {
	for n := range copies {
		ids = append(ids, wire.UserID(fmt.Sprint(prefix, n+1)))
	}
	return ids
}

func TestLimitsOfCounts(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	admin := func(route string, body any) error { return w.As("admin").Call(w.Ctx, route, body, nil) }
	copyUser(w, "outsider", "r", 51)
	copyUser(w, "custodian", "c", 51)
	channel := newChannel(w)
	members := func(recipients, custodians int) error {
		details := someChannel
		details.RecipientIDs, details.CustodianIDs = copyIDs("r", recipients), copyIDs("c", custodians)
		return admin("PUT /admin/channels/"+string(channel.ID), details)
	}
	newUser := func(n int, channels ...wire.ChannelID) error {
		return admin("POST /admin/users", wire.UserDetails{
			Username: fmt.Sprint("new", n), Name: "New", Role: wire.RoleRecipient, ChannelIDs: append([]wire.ChannelID{}, channels...),
		})
	}
	fill := func(table string, to int) {
		copyRows(w, table, "true", to-w.Count(table), map[string]string{"id": "'copy' || n"})
	}
	holdsTo(w, []boundary{
		{"recipients of a channel", 50, "invalid", func(n int) error { return members(n, 0) }},
		{"custodians of a channel", 50, "invalid", func(n int) error { return members(1, n) }},
		{"recipients who join a channel", 50, "channel_full", func(n int) error {
			Check(members(n-1, 0))
			return newUser(n, channel.ID)
		}},
		{"recipients of a report", 50, "too_many_recipients", func(n int) error {
			grant := Must(w.As("first").PrepareGrant(w.Ctx, report.ID, w.Reader("outsider")))
			grant.UserID = wire.UserID(fmt.Sprint("r", n))
			copyRows(w, "report_recipients", "true", n-1-w.Count("report_recipients"), map[string]string{"user_id": "'r' || n"})
			return w.As("first").Call(w.Ctx, "POST "+report.Path+"/recipients", grant, nil)
		}},
		{"questionnaires", 500, "too_many_questionnaires", func(n int) error {
			fill("questionnaires", n-1)
			return admin("POST /admin/questionnaires", questionnaire.Default())
		}},
		{"channels", 200, "too_many_channels", func(n int) error {
			fill("channels", n-1)
			return admin("POST /admin/channels", someChannel)
		}},
		{"users", 2000, "too_many_users", func(n int) error {
			copyUser(w, "outsider", "u", n-1-w.Count("users"))
			return newUser(n)
		}},
	})
}

func TestLimitsOfPages(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	w.GuardIdentity(report)
	Check(w.AskIdentity("first", report))
	shows := func(what string, limit int, grow func(to int), page func() (length int, more bool), hasNext bool) {
		t.Helper()
		for _, n := range []int{limit, limit + 1} {
			grow(n)
			if length, more := page(); length != limit || more != (hasNext && n > limit) {
				t.Errorf("%s: of %d, a page has %d and more is %t", what, n, length, more)
			}
		}
	}

	growEvents := func(to int) {
		w.SQL(`DELETE FROM events WHERE id <> (SELECT max(id) FROM events WHERE report_number > 0)`)
		copyRows(w, "events", "true", to-1, map[string]string{"id": "id + n"})
	}
	events := func(username, path string) func() (int, bool) {
		session := w.As(username)
		return func() (int, bool) {
			page := sitetest.Get[wire.Events](w, session, path)
			return len(page.Events), page.Next != ""
		}
	}
	shows("the audit log", 500, growEvents, events("admin", "/admin/audit"), true)
	shows("a report's history", 500, growEvents, events("first", report.Path+"/history"), false)

	request := string(w.StoredReport("first", report).Identity.Request.ID)
	shows("a custodian's list", 200, func(to int) {
		copies, id := to-w.Count("identity_requests"), fmt.Sprintf("'%d-' || n", to)
		copyRows(w, "items", "id = '"+request+"'", copies, map[string]string{"id": id})
		copyRows(w, "key_packets", "reader = '"+string(w.UserID("custodian"))+"' AND item_id = '"+request+"'", copies, map[string]string{"item_id": id})
		copyRows(w, "identity_requests", "true", copies, map[string]string{"id": id})
	}, func() (int, bool) {
		return len(sitetest.Get[wire.CustodianRequests](w, w.As("custodian"), "/identity-requests").Requests), false
	}, false)

	w.BeginNextKey("second")
	held := "reader = '" + string(w.UserID("second")) + "'"
	shows("key packets to move", 200, func(to int) {
		copies, id := to-w.Count("key_packets WHERE "+held), fmt.Sprintf("'note-%d-' || n", to)
		copyRows(w, "items", "kind = 'answers'", copies, map[string]string{"id": id, "kind": "'note'"})
		copyRows(w, "key_packets", held, copies, map[string]string{"item_id": id})
	}, func() (int, bool) {
		return len(sitetest.Get[wire.PacketsToMove](w, w.As("second"), "/me/next-key/packets").Packets), false
	}, false)

	growInbox := func(to int) {
		copies := to - w.Count("reports")
		id, number := fmt.Sprintf("'%d-' || n", to), fmt.Sprint(w.Count("reports"), " + n")
		ours := "report_id = '" + string(report.ID) + "' AND "
		copyRows(w, "reports", "number = 1", copies, map[string]string{"id": id, "number": number})
		copyRows(w, "report_recipients", ours+"user_id = '"+string(w.UserID("first"))+"'", copies, map[string]string{"report_id": id, "report_number": number})
		copyRows(w, "items", ours+"kind = 'answers'", copies, map[string]string{"report_id": id, "id": id})
		copyRows(w, "key_packets", ours+"item_id = report_id AND reader = '"+string(w.UserID("first"))+"'", copies, map[string]string{"report_id": id, "item_id": id})
	}
	inbox := func() (int, bool) {
		page := sitetest.Get[wire.Inbox](w, w.As("first"), "/reports")
		return len(page.Reports), page.Next != ""
	}
	shows("the inbox", 50, growInbox, inbox, true)
	// In armor, these come to a little less and a little more than 1 MiB.
	for size, want := range map[int]int{770_000: 2, 775_000: 1} {
		w.SQL(`UPDATE items SET body = $1 WHERE kind = 'answers' AND report_id IN (SELECT id FROM reports WHERE number >= 50)`, make([]byte, size))
		length, _ := inbox()
		w.Equal(length, want)
	}
}
