package report_test

import (
	"fmt"
	"testing"
	"time"

	"letterlock/client"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func TestAVersionFollowsOnlyWhatItsCallerSees(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	first, second, report := w.As("first"), w.As("second"), w.SendReport(sitetest.Draft())
	whistleblower := report.Whistleblower
	Check(first.Comment(w.Ctx, report.ID, "acknowledged"))
	changedFor := func(change func() error) (names string) {
		people := []*client.Session{whistleblower, first, second}
		var before []string
		for _, person := range people {
			before = append(before, sitetest.Get[wire.Report](w, person, report.Path).Version)
		}
		Check(change())
		for i, name := range []string{"whistleblower ", "first ", "second "} {
			if sitetest.Get[wire.ReportVersion](w, people[i], report.Path+"/version").Version != before[i] {
				names += name
			}
		}
		return names
	}

	w.Equal(changedFor(func() error { return first.Note(w.Ctx, report.ID, "note") }), "first second ")
	w.Equal(changedFor(func() error { return first.Label(w.Ctx, report.ID, "label") }), "first second ")
	w.Equal(changedFor(func() error { return second.Comment(w.Ctx, report.ID, "comment") }), "whistleblower first second ")
	w.Equal(changedFor(func() error { return whistleblower.Message(w.Ctx, report.ID, first.User.ID, "aside") }), "whistleblower first ")
	w.Equal(changedFor(func() error { return whistleblower.AddFile(w.Ctx, report.ID, sitetest.Attachment("file")) }), "whistleblower first second ")
	w.Equal(changedFor(func() error { return first.Grant(w.Ctx, report.ID, w.Reader("outsider"), false) }), "whistleblower first second ")
	w.Equal(changedFor(func() error { return first.Call(w.Ctx, "PUT "+report.Path+"/read", wire.ReadMark{Sequence: 99}, nil) }), "")
	w.Equal(changedFor(func() error {
		w.Pass(time.Minute)
		visit := Must(w.SignInByReceipt(w.Ctx, report.Receipt))
		return visit.Call(w.Ctx, "PUT "+report.Path+"/seen", wire.SeenMark{ItemID: protocol.ItemID(report.ID)}, nil)
	}), "")
}

func TestAWhistleblowersReadMarkIsTheirsAlone(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	first, report := w.As("first"), w.SendReport(sitetest.Draft())
	own := func() wire.Report { return sitetest.Get[wire.Report](w, report.Whistleblower, report.Path) }
	mark := func(item wire.Item) error {
		return report.Whistleblower.Call(w.Ctx, "PUT "+report.Path+"/seen", wire.SeenMark{ItemID: item.ID, Disclosures: 99}, nil)
	}
	for _, text := range []string{"one", "two", "three"} {
		Check(first.Note(w.Ctx, report.ID, text))
		Check(first.Comment(w.Ctx, report.ID, text))
	}
	Check(w.GiveIdentity(report, "first", "second"))
	before, comments := w.StoredReport("first", report), own().Comments
	w.Equal(own().ReadSequence, 0)

	Check(mark(comments[1]))
	Check(mark(comments[0]))
	w.Refused(mark(before.Notes[2]), 404, "not_found")

	w.Equal(fmt.Sprint(own().ReadSequence, comments[1].Sequence, own().ReadDisclosures), "3 3 2")
	after := w.StoredReport("first", report)
	w.Equal(fmt.Sprint(after.Summary, after.ReadDisclosures), fmt.Sprint(before.Summary, 0))
}

func TestUnreadMessagesAreCounted(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	first, report := w.As("first"), w.SendReport(sitetest.Draft())
	for _, name := range []string{"first", "first", "second"} {
		Check(report.Whistleblower.Message(w.Ctx, report.ID, w.UserID(name), "for "+name))
	}
	Check(first.Message(w.Ctx, report.ID, first.User.ID, "my own"))
	w.Equal(w.StoredReport("first", report).UnreadMessages, 2)
	Check(first.Call(w.Ctx, "PUT "+report.Path+"/read", wire.ReadMark{Sequence: 2}, nil))
	stored := w.StoredReport("first", report)
	w.Equal(fmt.Sprint(stored.ReadSequence, stored.UnreadMessages), "2 1")
}

func TestAMessageThatWasNeverReadIsMarkedUndelivered(t *testing.T) {
	t.Parallel()
	losses := map[string]struct {
		lose func(*sitetest.Fixture, sitetest.SentReport) error
		want string
	}{
		"hand-over": {func(w *sitetest.Fixture, report sitetest.SentReport) error {
			return w.As("first").Grant(w.Ctx, report.ID, w.Reader("outsider"), true)
		}, "read:false unread:true other:false "},
		"revocation": {func(w *sitetest.Fixture, report sitetest.SentReport) error {
			return w.As("second").Call(w.Ctx, "DELETE "+report.Path+"/recipients/"+string(w.UserID("first")), nil, nil)
		}, "read:false unread:true other:false "},
		"reset": {func(w *sitetest.Fixture, _ sitetest.SentReport) error {
			return w.AsAdmin("POST "+w.UserPath("first")+"/reset", nil)
		}, "unread:true other:false "},
		"deletion": {func(w *sitetest.Fixture, _ sitetest.SentReport) error {
			return w.AsAdmin("DELETE "+w.UserPath("first"), nil)
		}, "unread:true other:false "},
	}
	for name, loss := range losses {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := sitetest.New(t)
			report, elsewhere := w.SendReport(sitetest.Draft()), w.SendReport(sitetest.Draft())
			Check(elsewhere.Whistleblower.Message(w.Ctx, elsewhere.ID, w.UserID("first"), "elsewhere"))
			Check(report.Whistleblower.Message(w.Ctx, report.ID, w.UserID("first"), "read"))
			Check(w.As("first").Call(w.Ctx, "PUT "+report.Path+"/read", wire.ReadMark{Sequence: 2}, nil))
			Check(report.Whistleblower.Message(w.Ctx, report.ID, w.UserID("first"), "unread"))
			Check(report.Whistleblower.Message(w.Ctx, report.ID, w.UserID("second"), "other"))
			body := Must(protocol.ParseMessage(w.StoredReport("first", report).Messages[1].EncBody)).Body[:64]

			Check(loss.lose(w, report))

			got, opened := "", Must(report.Whistleblower.Report(w.Ctx, report.ID))
			for i, message := range opened.Messages {
				got += fmt.Sprintf("%s:%t ", message.Body, opened.Stored.Messages[i].Undelivered)
			}
			w.Equal(got, loss.want)
			lostEverywhere := name == "reset" || name == "deletion"
			w.Equal(sitetest.Get[wire.Report](w, elsewhere.Whistleblower, elsewhere.Path).Messages[0].Undelivered, lostEverywhere)
			w.Undamaged()

			w.Wait(16 * sitetest.Day)
			w.Sweep()
			w.Equal(w.Holds(body), false)
		})
	}
}
