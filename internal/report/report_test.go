package report_test

import (
	"crypto/rand"
	"fmt"
	"testing"
	"time"

	"letterlock/client"
	"letterlock/internal/account"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func TestEachSideSeesWhatIsTheirs(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	first, second := w.As("first"), w.As("second")
	report := w.SendReport(sitetest.Draft(sitetest.Attachment("evidence")))
	whistleblower := report.Whistleblower
	Check(first.Comment(w.Ctx, report.ID, "question"))
	Check(whistleblower.Comment(w.Ctx, report.ID, "answer"))
	Check(first.Message(w.Ctx, report.ID, first.User.ID, "to the whistleblower"))
	Check(whistleblower.Message(w.Ctx, report.ID, second.User.ID, "to second"))
	Check(second.AddFile(w.Ctx, report.ID, sitetest.Attachment("a form")))

	for session, messages := range map[*client.Session]string{
		first: "to the whistleblower", second: "to second", whistleblower: "to the whistleblower|to second",
	} {
		opened := Must(session.Report(w.Ctx, report.ID))
		w.Equal(sitetest.Texts(opened.Comments), "question|answer")
		w.Equal(sitetest.Texts(opened.Messages), messages)
		w.Equal(w.DownloadText(session, report.ID, opened.Files[1]), "a form")
		if session == whistleblower {
			w.Equal(opened.Files[0].Err, client.ErrNotAReader)
			w.Equal(opened.Stored.Number, int64(0))
		}
	}
	forged := wire.NewMessage{NewItem: w.SealItem(first, protocol.KindMessage, report.ID, "x", second, whistleblower), RecipientID: second.User.ID}
	w.Refused(first.Call(w.Ctx, "POST "+report.Path+"/messages", forged, nil), 404, "not_found")
}

func TestUnreadMarks(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	first, second, report := w.As("first"), w.As("second"), w.SendReport(sitetest.Draft())
	unread := func(session *client.Session) bool { return Must(session.Inbox(w.Ctx))[0].Unread }
	w.Equal(unread(first), true)
	Check(first.Call(w.Ctx, "PUT "+report.Path+"/read", wire.ReadMark{Sequence: 99}, nil))
	w.Equal(unread(first), false)
	w.Equal(unread(second), true)
	Check(first.Comment(w.Ctx, report.ID, "my own"))
	Check(report.Whistleblower.Message(w.Ctx, report.ID, second.User.ID, "not for first"))
	w.Equal(unread(first), false)
	Check(report.Whistleblower.Comment(w.Ctx, report.ID, "news"))
	w.Equal(unread(first), true)
}

func TestInboxPages(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	for i := range 51 {
		request := report.Request
		request.ID, request.ReceiptHash = protocol.NewID[protocol.ReportID](), fmt.Sprintf("%0128d", i)
		Check(w.Call(w.Ctx, "POST /reports", request, nil))
	}
	w.Equal(len(sitetest.Get[wire.Inbox](w, w.As("first"), "/reports").Reports), 50)
	all := Must(w.As("first").Inbox(w.Ctx))
	w.Equal(len(all), 52)
	w.Equal(all[51].ID, report.ID)
}

func TestRepeatedRequestsAreStoredOnce(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft(sitetest.Attachment("content")))
	w.ChangeChannel(func(c *wire.ChannelDetails) { c.Disabled = true })
	Check(w.Send(w.Ctx, report.Sealed))
	comment := w.SealItem(w.As("first"), protocol.KindComment, report.ID, "once", w.As("first"), w.As("second"), report.Whistleblower)
	for range 2 {
		Check(w.As("first").Call(w.Ctx, "POST "+report.Path+"/comments", comment, nil))
	}
	w.Refused(w.As("second").Call(w.Ctx, "POST "+report.Path+"/comments", comment, nil), 409, "id_taken")
	w.Equal(len(Must(w.As("first").Inbox(w.Ctx))), 1)
	w.Equal(sitetest.Texts(Must(w.As("first").Report(w.Ctx, report.ID)).Comments), "once")
}

func TestFilesOfEverySizeAndNumber(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	const segment = protocol.SegmentSize
	var contents []string
	var files []client.Attachment
	for i := range 100 {
		size := i
		if edges := []int{0, 1, segment - 1, segment, segment + 1, 3 * segment}; i < len(edges) {
			size = edges[i]
		}
		content := make([]byte, size)
		rand.Read(content)
		contents, files = append(contents, string(content)), append(files, sitetest.Attachment(string(content)))
	}
	report := w.SendReport(sitetest.Draft(files...))
	for _, name := range []string{"first", "second"} {
		opened := Must(w.As(name).Report(w.Ctx, report.ID))
		w.Equal(len(opened.Files), 100)
		for i, file := range opened.Files {
			if w.DownloadText(w.As(name), report.ID, file) != contents[i] {
				t.Errorf("%s got other bytes for file %d", name, i)
			}
		}
	}
}

func TestDeletingAReportLeavesNothing(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, other := w.SendReport(sitetest.Draft(sitetest.Attachment("content"))), w.SendReport(sitetest.Draft(sitetest.Attachment("other")))
	traces := append(sitetest.SecretLines(report.Request.WBEncPrivateKey), []byte(report.ID), Must(protocol.ParseMessage(report.Request.EncAnswers)).Body[:64])
	w.Equal(w.Holds(traces...), true)

	Check(w.As("first").Call(w.Ctx, "DELETE "+report.Path, nil, nil))

	w.Equal(w.Holds(traces...), false)
	w.Equal(len(w.Blobs()), 1)
	w.Refused(report.Whistleblower.Call(w.Ctx, "GET "+report.Path, nil, nil), 401, "signed_out")
	w.Equal(w.DownloadText(w.As("second"), other.ID, Must(w.As("second").Report(w.Ctx, other.ID)).Files[0]), "other")
}

func TestAccessEndsAfterTheLastVisit(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	traces := append(sitetest.SecretLines(report.Request.WBEncPrivateKey), account.Digest(report.Request.ReceiptHash))
	w.Wait(15*sitetest.Day - time.Minute)
	w.Sweep()
	whistleblower := Must(w.SignInByReceipt(w.Ctx, report.Receipt))
	ends := Must(whistleblower.Report(w.Ctx, report.ID)).Stored.WBAccessEndsAt
	w.Equal(ends.Sub(w.Now()).Round(time.Minute), 15*sitetest.Day)
	w.Equal(w.Holds(traces...), true)

	w.Wait(15 * sitetest.Day)
	_, err := w.SignInByReceipt(w.Ctx, report.Receipt)
	w.Refused(err, 401, "wrong_receipt")
	w.Sweep()
	w.Equal(w.Holds(traces...), false)

	first := w.As("first")
	Check(first.Comment(w.Ctx, report.ID, "without them"))
	withThem := w.SealItem(first, protocol.KindComment, report.ID, "with them", first, w.As("second"), whistleblower)
	Check(first.Call(w.Ctx, "POST "+report.Path+"/comments", withThem, nil))
	w.Refused(first.Message(w.Ctx, report.ID, first.User.ID, "hello?"), 409, "access_ended")
	kept := Must(w.As("second").Report(w.Ctx, report.ID))
	w.Equal(kept.Answers.Body["summary"], "A title")
	w.Equal(kept.Stored.WBHasAccess, false)
	w.Equal(sitetest.Texts(kept.Comments), "without them|with them")
}

func TestAccessPeriodIsTheChannels(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.ChangeChannel(func(c *wire.ChannelDetails) { c.AccessDays = 90 })
	report := w.SendReport(sitetest.Draft())
	w.ChangeChannel(func(c *wire.ChannelDetails) { c.AccessDays = 1 })
	for range 2 {
		w.Wait(40 * sitetest.Day)
		Must(w.SignInByReceipt(w.Ctx, report.Receipt))
	}
}
