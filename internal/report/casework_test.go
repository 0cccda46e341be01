package report_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"letterlock/internal/questionnaire"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func dateOf(t time.Time) string { return t.Format(time.DateOnly) }

func TestAGrantSharesAllButPrivateMessages(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	first, outsider := w.As("first"), w.As("outsider")
	report := w.SendReport(sitetest.Draft(sitetest.Attachment("evidence")))
	Check(first.Comment(w.Ctx, report.ID, "comment"))
	Check(first.Note(w.Ctx, report.ID, "note"))
	Check(first.Label(w.Ctx, report.ID, "label"))
	Check(first.Message(w.Ctx, report.ID, first.User.ID, "private"))
	post := func(grant wire.Grant) error { return first.Call(w.Ctx, "POST "+report.Path+"/recipients", grant, nil) }
	prepare := func(to string) wire.Grant { return Must(first.PrepareGrant(w.Ctx, report.ID, w.Reader(to))) }

	stale := prepare("outsider")
	Check(report.Whistleblower.Comment(w.Ctx, report.ID, "meanwhile"))
	before := w.Rows()
	w.Refused(post(stale), 409, "wrong_readers")
	w.Refused(post(prepare("admin")), 409, "not_a_colleague")
	misaddressed, withMessage, garbled := prepare("admin"), prepare("outsider"), prepare("outsider")
	misaddressed.UserID = outsider.User.ID
	withMessage.KeyPackets[0].ItemID = w.StoredReport("first", report).Messages[0].ID
	garbled.KeyPackets[0].Packet = []byte(sitetest.Marker)
	w.Refused(post(misaddressed), 409, "wrong_readers")
	w.Refused(post(withMessage), 409, "wrong_readers")
	w.Refused(post(garbled), 422, "not_encrypted")
	w.Equal(w.Rows(), before)

	for range 2 {
		Check(post(prepare("outsider")))
	}
	got := Must(outsider.Report(w.Ctx, report.ID))
	w.Equal(fmt.Sprint(sitetest.Texts(got.Comments), " ", sitetest.Texts(got.Notes), " ", sitetest.Texts(got.Labels), " ", len(got.Messages)), "comment|meanwhile note label 0")
	w.Equal(w.DownloadText(outsider, report.ID, got.Files[0]), "evidence")
	theirs := Must(report.Whistleblower.Report(w.Ctx, report.ID))
	w.Equal(fmt.Sprint(len(theirs.Stored.Recipients), len(theirs.Notes), len(theirs.Labels)), "3 0 0")
}

func TestRevokingAndHandingOver(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	first, second, report := w.As("first"), w.As("second"), w.SendReport(sitetest.Draft())
	Check(second.Message(w.Ctx, report.ID, second.User.ID, "from second"))
	answers := Must(protocol.ParseMessage(w.StoredReport("second", report).EncAnswers))
	packet := Must(answers.KeyPackets([]*protocol.PublicKey{second.Key.Public()}))
	revoke := func(who string) error {
		return first.Call(w.Ctx, "DELETE "+report.Path+"/recipients/"+string(w.UserID(who)), nil, nil)
	}

	Check(revoke("second"))
	w.Equal(w.Holds(packet...), false)
	w.Refused(second.Call(w.Ctx, "GET "+report.Path, nil, nil), 404, "not_found")
	w.Equal(sitetest.Texts(Must(report.Whistleblower.Report(w.Ctx, report.ID)).Messages), "from second")
	w.Refused(revoke("first"), 409, "last_recipient")

	Check(first.Grant(w.Ctx, report.ID, w.Reader("outsider"), true))
	w.Equal(w.InboxSize(), 0)
	w.Equal(sitetest.Actions(sitetest.Get[wire.Events](w, w.As("outsider"), report.Path+"/history")),
		"message_added, acknowledged, access_revoked Second (second), access_granted Outsider (outsider), handed_over Outsider (outsider)")
}

func TestDeadlinesFollowTheCalendar(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.TravelTo("2099-11-23")
	silent, answered := w.SendReport(sitetest.Draft()), w.SendReport(sitetest.Draft())
	w.Equal(dateOf(w.StoredReport("first", silent).AcknowledgeDueAt), "2099-11-30")
	w.Equal(dateOf(w.StoredReport("first", silent).FeedbackDueAt), "2100-02-28")
	w.TravelTo("2099-11-25")
	Check(w.As("first").Note(w.Ctx, silent.ID, "a note is no acknowledgement"))
	Check(w.As("first").Comment(w.Ctx, answered.ID, "a reply is"))
	w.TravelTo("2099-11-27")
	Check(w.As("first").Call(w.Ctx, "POST "+answered.Path+"/acknowledgement", nil, nil))
	w.Equal(w.StoredReport("first", silent).AcknowledgedAt.IsZero(), true)
	w.Equal(dateOf(w.StoredReport("first", answered).FeedbackDueAt), "2100-02-25")

	w.ChangeChannel(func(c *wire.ChannelDetails) { c.AcknowledgeDays, c.FeedbackMonths = 2, 6 })
	w.Equal(dateOf(w.StoredReport("first", w.SendReport(sitetest.Draft())).FeedbackDueAt), "2100-05-29")
}

func TestExpiryWaitsForTheFeedbackDeadlineAndForAReader(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.ChangeChannel(func(c *wire.ChannelDetails) { c.RetentionDays = 10 })
	read, unread, postponed := w.SendReport(sitetest.Draft(sitetest.Attachment("content"))), w.SendReport(sitetest.Draft()), w.SendReport(sitetest.Draft())
	w.Read(read)
	w.Read(postponed)
	postpone := func(by time.Duration) error {
		return w.As("first").Call(w.Ctx, "PUT "+postponed.Path+"/expiry", wire.Postponement{Until: w.Now().Add(by)}, nil)
	}
	w.Refused(postpone(sitetest.Day), 422, "not_later")
	Check(postpone(300 * sitetest.Day))

	w.Wait(90 * sitetest.Day)
	w.Equal(w.InboxSize(), 3)
	w.Wait(110 * sitetest.Day)
	w.Equal(w.InboxSize(), 2)
	w.Equal(len(w.Blobs()), 0)
	w.Equal(w.Holds([]byte(read.ID)), false)
	w.Equal(w.StoredReport("first", unread).KeptWhileUnread, true)

	w.Read(unread)
	w.Wait(13 * sitetest.Day)
	w.Equal(w.InboxSize(), 2)
	w.Wait(sitetest.Day)
	w.Equal(w.InboxSize(), 1)
	w.Equal(strings.Count(sitetest.Actions(sitetest.Get[wire.Events](w, w.As("admin"), "/admin/audit")), "report_expired"), 2)
}

func TestStrictAndEndlessRetention(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.ChangeChannel(func(c *wire.ChannelDetails) { c.RetentionDays = 0 })
	w.Read(w.SendReport(sitetest.Draft()))
	w.ChangeChannel(func(c *wire.ChannelDetails) { c.RetentionDays, c.StrictRetention = 10, true })
	w.SendReport(sitetest.Draft())
	w.Wait(10*sitetest.Day - time.Minute)
	w.Equal(w.InboxSize(), 2)
	w.Wait(time.Minute)
	w.Equal(w.InboxSize(), 1)
	w.Wait(10_000 * sitetest.Day)
	w.Equal(w.InboxSize(), 1)
}

func TestARecipientExtendsAccessButCannotReviveIt(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	extend := func() error {
		return w.As("first").Call(w.Ctx, "PUT "+report.Path+"/access-end", wire.Postponement{Until: w.Now().Add(100 * sitetest.Day)}, nil)
	}
	Check(extend())
	w.Wait(99 * sitetest.Day)
	Must(w.SignInByReceipt(w.Ctx, report.Receipt))
	w.Wait(15 * sitetest.Day)
	w.Refused(extend(), 409, "access_ended")
}

func TestAnActionThatCannotBeAuditedDoesNotHappen(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, first, admin, second := w.SendReport(sitetest.Draft()), w.As("first"), w.As("admin"), w.UserPath("second")
	w.SQL(w.Dialect(`CREATE TRIGGER broken BEFORE INSERT ON events BEGIN SELECT raise(FAIL, 'no audit'); END`,
		`ALTER TABLE events ADD CHECK (FALSE) NOT VALID`))
	before := w.Rows()
	w.Refused(first.Note(w.Ctx, report.ID, "note"), 500, "server_error")
	w.Refused(first.Grant(w.Ctx, report.ID, wire.Reader{ID: w.UserID("second"), PublicKey: w.Reader("second").PublicKey}, true), 500, "server_error")
	w.Refused(first.Call(w.Ctx, "DELETE "+report.Path, nil, nil), 500, "server_error")
	w.Refused(admin.Call(w.Ctx, "POST "+second+"/reset", nil, nil), 500, "server_error")
	w.Equal(w.Rows(), before)
	Check(report.Whistleblower.Comment(w.Ctx, report.ID, "whistleblowers are not audited"))
}

func TestAReportKeepsItsQuestions(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	early, begun := w.SendReport(sitetest.Draft()), Must(w.Seal(w.Ctx, sitetest.Draft()))
	path, changed := "/admin/questionnaires/"+string(w.Channel().QuestionnaireID), questionnaire.Default()
	changed.Steps[0].Questions = changed.Steps[0].Questions[:1]
	Check(w.As("admin").Call(w.Ctx, "PUT "+path, changed, nil))
	Check(w.Send(w.Ctx, begun))
	for report, questions := range map[protocol.ReportID]int{early.ID: 5, begun.Request.ID: 5, w.SendReport(sitetest.Draft()).ID: 1} {
		w.Equal(len(Must(w.As("first").Report(w.Ctx, report)).Stored.Questionnaire.Steps[0].Questions), questions)
	}
	w.Refused(w.As("admin").Call(w.Ctx, "DELETE "+path, nil, nil), 409, "questionnaire_in_use")

	exported := sitetest.Get[wire.Questionnaire](w, w.As("admin"), path)
	for range 2 {
		Check(w.As("admin").Call(w.Ctx, "POST /admin/questionnaires/import", exported, nil))
	}
	w.Refused(w.As("admin").Call(w.Ctx, "POST /admin/questionnaires/import", []byte(`{"steps": [`), nil), 422, "bad_questionnaire")
	w.Equal(len(sitetest.Get[wire.Questionnaires](w, w.As("admin"), "/admin/questionnaires").Questionnaires), 3)
}

func TestLabelLimits(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, first := w.SendReport(sitetest.Draft()), w.As("first")
	w.Refused(first.Label(w.Ctx, report.ID, strings.Repeat("x", 4096)), 413, "too_large")
	for range 20 {
		Check(first.Label(w.Ctx, report.ID, "label"))
	}
	w.Refused(first.Label(w.Ctx, report.ID, "label"), 413, "too_many_labels")
	w.Refused(first.Call(w.Ctx, "DELETE "+report.Path+"/labels/"+string(report.ID), nil, nil), 404, "not_found")
}
