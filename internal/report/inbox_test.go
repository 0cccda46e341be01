package report_test

import (
	"bytes"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"letterlock/client"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func inboxPage(w *sitetest.Fixture, user, query string) wire.InboxPage {
	return sitetest.Get[wire.InboxPage](w, w.As(user), "/inbox?"+query)
}

func numbersIn(rows []wire.InboxRow) (numbers []int64) {
	for _, row := range rows {
		numbers = append(numbers, row.Number)
	}
	return numbers
}

func TestInboxRowsAgreeWithTheirReports(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	first, report := w.As("first"), w.SendReport(sitetest.Draft(sitetest.Attachment("evidence")))
	agree := func(users ...string) {
		t.Helper()
		for _, user := range users {
			row, whole := inboxPage(w, user, "").Rows[0], w.StoredReport(user, report)
			unread := sitetest.Get[wire.UnreadCount](w, w.As(user), "/inbox/unread").Unread == 1
			w.Equal(fmt.Sprint(row.UpdatedAt, row.LastSequence, unread, len(row.LabelSequences), row.ExpiresAt),
				fmt.Sprint(whole.UpdatedAt, whole.LastSequence, whole.Unread, len(whole.Labels), whole.ExpiresAt))
		}
	}
	agree("first", "second")
	for _, change := range []func() error{
		func() error {
			return first.Call(w.Ctx, "PUT "+report.Path+"/read", wire.ReadMark{Sequence: 2}, nil)
		},
		func() error { return first.Comment(w.Ctx, report.ID, "my own") },
		func() error { return first.Label(w.Ctx, report.ID, "label") },
		func() error { return report.Whistleblower.Message(w.Ctx, report.ID, first.User.ID, "private") },
		func() error {
			w.GuardIdentity(report)
			return w.AskIdentity("first", report)
		},
		func() error {
			return w.As("custodian").Call(w.Ctx, "PUT "+w.RequestPath("first", report), wire.Decision{}, nil)
		},
	} {
		w.Wait(time.Minute)
		Check(change())
		agree("first", "second")
	}
	Check(first.Call(w.Ctx, "POST "+report.Path+"/recipients", Must(first.PrepareGrant(w.Ctx, report.ID, w.Reader("outsider"))), nil))
	agree("outsider")

	// The migration must arrive at the same for reports that were there before it.
	migration := Must(os.ReadFile("../storage/store/migrations/0016_inbox.sql"))
	w.SQL(`UPDATE identity_requests SET announced = 0`)
	w.SQL(`UPDATE report_recipients SET active_at = 0, last_sequence = 0, last_from_others = 0`)
	w.SQL(string(regexp.MustCompile(`UPDATE [^;]+`).Find(migration)))
	agree("first", "second", "outsider")
	w.Equal(w.StoredReport("first", report).Identity.Request.Sequence, 0)
}

func TestTheInboxFiltersSortsAndCounts(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	first := w.As("first")
	var reports []sitetest.SentReport
	for range 3 {
		reports = append(reports, w.SendReport(sitetest.Draft()))
		w.Wait(time.Minute)
	}
	Check(first.Comment(w.Ctx, reports[0].ID, "acknowledged"))
	Check(first.Call(w.Ctx, "PUT "+reports[1].Path+"/status", wire.StatusChange{Status: wire.StatusClosed}, nil))
	Check(first.Call(w.Ctx, "PUT "+reports[1].Path+"/read", wire.ReadMark{Sequence: 1}, nil))
	w.SQL(`UPDATE reports SET acknowledge_due_at = 1 WHERE number = 3`)
	for query, want := range map[string]string{
		"": "[1 3 2]", "counts=true": "[1 3 2]", "order=newest": "[3 2 1]", "order=oldest": "[1 2 3]", "order=deadline": "[3 1 2]",
		"view=unread": "[1 3]", "view=overdue": "[3]", "view=due": "[3]", "view=closed": "[2]", "view=mine": "[]",
		"status=open": "[1]", "channel=other": "[]", "offset=2": "[2]", "offset=50": "[1 3 2]", "offset=50&view=unread": "[1 3]",
	} {
		w.Equal(query+fmt.Sprint(numbersIn(inboxPage(w, "first", query).Rows)), query+want)
	}
	w.Equal(fmt.Sprint(*inboxPage(w, "first", "view=closed&counts=true").Overview.Counts), "{3 map[closed:1 due:1 overdue:1 unread:2] 0 0}")
	w.Equal(inboxPage(w, "outsider", "counts=true").Total, 0)

	w.SQL(`UPDATE users SET disabled = 1 WHERE username = 'second'`)
	w.Equal(inboxPage(w, "first", "view=mine").Total, 3)
}

func TestOnlyChangedRowsAreSentAgain(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	first, one, two := w.As("first"), w.SendReport(sitetest.Draft()), w.SendReport(sitetest.Draft())
	known := wire.InboxDigests{Digests: make([]string, wire.InboxBuckets)}
	changed := func() (text string) {
		var changes wire.InboxChanges
		Check(first.Call(w.Ctx, "POST /inbox/changes", known, &changes))
		for _, bucket := range changes.Buckets {
			known.Digests[bucket.Index] = bucket.Digest
			text += fmt.Sprint(bucket.Index, numbersIn(bucket.Rows))
		}
		return text
	}
	w.Equal(changed(), "1 [1]2 [2]")
	w.Equal(changed(), "")
	Check(two.Whistleblower.Message(w.Ctx, two.ID, w.UserID("second"), "not for the first"))
	w.Equal(changed(), "")
	Check(w.As("second").Label(w.Ctx, two.ID, "label"))
	w.Equal(changed(), "2 [2]")
	Check(first.Call(w.Ctx, "DELETE "+one.Path, nil, nil))
	w.Equal(changed(), "1 []")
}

func TestAHeadingLeavesOutLargeAnswers(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	small := w.SendReport(sitetest.Draft())
	large := w.SendReport(client.Draft{Answers: map[string]any{"summary": "Large", "description": strings.Repeat("x", 32<<10)}})
	path := "/inbox/headings?ids=" + string(small.ID) + ",gone," + string(large.ID)
	headings := sitetest.Get[wire.Headings](w, w.As("first"), path).Headings
	w.Equal(headings[0].EncAnswers, w.StoredReport("first", small).EncAnswers)
	w.Equal(fmt.Sprint(len(headings), headings[0].Large, headings[1].Large, len(headings[1].EncAnswers)), "2 false true 0")
	w.Refused(w.As("outsider").Call(w.Ctx, "GET "+path, nil, nil), 404, "not_found")
	w.Refused(w.As("first").Call(w.Ctx, "GET /inbox/headings?ids=a"+strings.Repeat(",a", 25), nil, nil), 422, "invalid")
}

func newInboxKey(w *sitetest.Fixture, user string) string {
	key := w.As(user).Key
	return w.SealFor(key.Public(), key, protocol.KindOwnData, "key")
}

func entryFor(report protocol.ReportID, head, text []byte, labels ...int) []wire.NewInboxEntry {
	entry := wire.InboxEntry{ReportID: report, EncHead: head, EncText: text}
	return []wire.NewInboxEntry{{InboxEntry: entry, LabelSequences: append([]int{}, labels...)}}
}

func TestStoringEntries(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, key := w.SendReport(sitetest.Draft()), newInboxKey(w, "first")
	save := func(user, key, replaces string, entries []wire.NewInboxEntry) error {
		return w.As(user).Call(w.Ctx, "PUT /inbox/entries", wire.NewInboxEntries{EncKey: key, Replaces: replaces, Entries: entries}, nil)
	}
	stored := func(user, query string) (text string) {
		for _, entry := range sitetest.Get[wire.InboxEntries](w, w.As(user), "/inbox/entries"+query).Entries {
			text += string(entry.EncHead) + "+" + string(entry.EncText)
		}
		return text
	}
	Check(save("first", key, "", entryFor(report.ID, []byte("a"), []byte("text"))))
	Check(save("first", key, "", entryFor(report.ID, []byte("b"), nil)))
	Check(save("first", key, "", entryFor(report.ID, []byte("with a label that is gone"), nil, 2)))
	Check(save("outsider", newInboxKey(w, "outsider"), "", entryFor(report.ID, []byte("c"), nil)))
	w.Equal(stored("first", "?texts=true")+stored("first", "")+stored("second", "")+stored("outsider", ""), "b+textb+")
	page := inboxPage(w, "first", "heads=true")
	w.Equal(fmt.Sprint(page.Overview.EncKey == key, len(page.Entries[0].EncHead), len(page.Entries[0].EncText)), "true 1 0")

	const overhead = 28
	head, text := make([]byte, 16<<10+overhead), make([]byte, 256<<10+overhead)
	Check(save("first", key, "", entryFor(report.ID, head, text)))
	w.Refused(save("first", key, "", entryFor(report.ID, append(head, 0), nil)), 413, "too_large")
	w.Refused(save("first", key, "", entryFor(report.ID, head, append(text, 0))), 413, "too_large")

	none, other := []wire.NewInboxEntry{}, newInboxKey(w, "first")
	w.Refused(save("second", "", "", none), 422, "not_encrypted")
	w.Refused(save("first", newInboxKey(w, "second"), key, none), 422, "not_encrypted")
	w.Refused(save("first", other, "", none), 409, "changed_meanwhile")
	Check(save("first", other, key, none))
	w.Equal(stored("first", ""), "")
}

func TestEntriesComeInPagesOfLimitedSize(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	first, key := w.As("first"), newInboxKey(w, "first")
	for range 9 {
		entries := entryFor(w.SendReport(sitetest.Draft()).ID, []byte{1}, make([]byte, 256<<10))
		Check(first.Call(w.Ctx, "PUT /inbox/entries", wire.NewInboxEntries{EncKey: key, Entries: entries}, nil))
	}
	page := sitetest.Get[wire.InboxEntries](w, first, "/inbox/entries?texts=true")
	rest := sitetest.Get[wire.InboxEntries](w, first, "/inbox/entries?texts=true&cursor="+page.Next)
	heads := sitetest.Get[wire.InboxEntries](w, first, "/inbox/entries")
	w.Equal(fmt.Sprint(len(page.Entries), len(rest.Entries), len(heads.Entries), rest.Next+heads.Next), "8 1 9")
}

func TestAnEntryIsErasedWithWhatItWasMadeFrom(t *testing.T) {
	t.Parallel()
	call := func(w *sitetest.Fixture, user, route string, body any) {
		Check(w.As(user).Call(w.Ctx, route, body, nil))
	}
	for name, remove := range map[string]func(*sitetest.Fixture, sitetest.SentReport){
		"report": func(w *sitetest.Fixture, report sitetest.SentReport) { call(w, "second", "DELETE "+report.Path, nil) },
		"label": func(w *sitetest.Fixture, report sitetest.SentReport) {
			call(w, "second", "DELETE "+report.Path+"/labels/"+string(w.StoredReport("second", report).Labels[0].ID), nil)
		},
		"revocation": func(w *sitetest.Fixture, report sitetest.SentReport) {
			call(w, "second", "DELETE "+report.Path+"/recipients/"+string(w.UserID("first")), nil)
		},
		"hand-over": func(w *sitetest.Fixture, report sitetest.SentReport) {
			grant := Must(w.As("first").PrepareGrant(w.Ctx, report.ID, w.Reader("outsider")))
			grant.HandOver = true
			call(w, "first", "POST "+report.Path+"/recipients", grant)
		},
		"reset": func(w *sitetest.Fixture, _ sitetest.SentReport) {
			Check(w.ResetRequest("first")())
			w.Equal(w.Count("inbox_keys"), 0)
		},
		"user": func(w *sitetest.Fixture, _ sitetest.SentReport) { call(w, "admin", "DELETE "+w.UserPath("first"), nil) },
		"key": func(w *sitetest.Fixture, _ sitetest.SentReport) {
			next := w.BeginNextKey("first")
			w.MovePackets("first", next)
			call(w, "first", "PUT /me/key", w.KeyChange("first", next))
			w.Equal(w.Count("inbox_keys"), 0)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := sitetest.New(t)
			report, marker := w.SendReport(sitetest.Draft()), []byte("made from the report")
			Check(w.As("second").Label(w.Ctx, report.ID, "label"))
			entries := entryFor(report.ID, marker, bytes.Repeat(marker, 1000), 2)
			call(w, "first", "PUT /inbox/entries", wire.NewInboxEntries{EncKey: newInboxKey(w, "first"), Entries: entries})
			w.Equal(w.Holds(marker), true)
			w.Equal(bytes.Contains(w.BackUp(), []byte("inbox_entries")), false)
			remove(w, report)
			w.Equal(w.Holds(marker), false)
		})
	}
}
