package report_test

import (
	"fmt"
	"testing"
	"time"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/wire"
)

func unreadMessages(w *sitetest.Fixture, username string) []wire.UnreadMessages {
	return sitetest.Get[wire.UnreadMessagesList](w, w.As(username), "/unread-messages").Reports
}

func TestGivingUpAReportLosesNoMessageThatWasNotWarnedOf(t *testing.T) {
	t.Parallel()
	ways := map[string]func(w *sitetest.Fixture, report sitetest.SentReport, giveUpTo int) error{
		"handing over": func(w *sitetest.Fixture, report sitetest.SentReport, giveUpTo int) error {
			grant := Must(w.As("first").PrepareGrant(w.Ctx, report.ID, w.Reader("outsider")))
			grant.HandOver, grant.GiveUpTo = true, &giveUpTo
			return w.As("first").Call(w.Ctx, "POST "+report.Path+"/recipients", grant, nil)
		},
		"leaving": func(w *sitetest.Fixture, report sitetest.SentReport, giveUpTo int) error {
			return w.As("first").Call(w.Ctx, "POST "+report.Path+"/departure", wire.Departure{GiveUpTo: giveUpTo}, nil)
		},
	}
	for name, giveUp := range ways {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := sitetest.New(t)
			read, report := w.SendReport(sitetest.Draft()), w.SendReport(sitetest.Draft())
			Check(read.Whistleblower.Message(w.Ctx, read.ID, w.UserID("first"), "read"))
			Check(w.As("first").Call(w.Ctx, "PUT "+read.Path+"/read", wire.ReadMark{Sequence: 2}, nil))
			Check(report.Whistleblower.Message(w.Ctx, report.ID, w.UserID("first"), "warned of"))
			Check(report.Whistleblower.Message(w.Ctx, report.ID, w.UserID("second"), "someone else's"))
			Check(w.As("first").Message(w.Ctx, report.ID, w.UserID("first"), "their own"))
			warned := unreadMessages(w, "first")
			w.Equal(fmt.Sprint(warned), fmt.Sprint([]wire.UnreadMessages{{ReportID: report.ID, Count: 1, LastSequence: 2}}))

			Check(report.Whistleblower.Message(w.Ctx, report.ID, w.UserID("first"), "meanwhile"))
			before := w.Rows()
			w.Refused(giveUp(w, report, 0), 409, "unread_messages")
			w.Refused(giveUp(w, report, warned[0].LastSequence), 409, "unread_messages")
			w.Equal(w.Rows(), before)

			Check(giveUp(w, report, unreadMessages(w, "first")[0].LastSequence))
			Check(giveUp(w, read, 0))
			w.Equal(w.InboxSize(), 0)

			// Messages from before they left do not come back with the report.
			Check(w.As("second").Grant(w.Ctx, report.ID, w.Reader("first"), false))
			w.Equal(len(unreadMessages(w, "first")), 0)
		})
	}
}

func TestAReportIsNotLeftToADisabledColleague(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, first := w.SendReport(sitetest.Draft()), w.As("first")
	leave := w.Request(first, "POST "+report.Path+"/departure", wire.Departure{})
	disabled := sitetest.RecipientNamed("second")
	disabled.Disabled = true
	Check(w.AsAdmin("PUT "+w.UserPath("second"), disabled))
	w.Refused(leave(), 409, "last_enabled_recipient")
	Check(first.Grant(w.Ctx, report.ID, w.Reader("outsider"), false))
	Check(leave())
}

func TestAHandOverCanBeSentAgainAfterALostReply(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft(sitetest.Attachment("content")))
	repeat := func(from, to string) error {
		grant := wire.Grant{UserID: w.UserID(to), HandOver: true, KeyPackets: []wire.KeyPacket{}}
		return w.As(from).Call(w.Ctx, "POST "+report.Path+"/recipients", grant, nil)
	}
	w.Refused(repeat("outsider", "second"), 404, "not_found")
	Check(w.As("first").Grant(w.Ctx, report.ID, w.Reader("second"), true))
	before := w.Rows()
	Check(repeat("first", "second"))
	w.Refused(repeat("first", "outsider"), 404, "not_found")
	w.Refused(repeat("outsider", "second"), 404, "not_found")
	w.Equal(w.Rows(), before)
	w.Wait(2 * time.Hour)
	w.Refused(repeat("first", "second"), 404, "not_found")
}

func TestARepeatedHandOverFollowsTheAccountAndNotItsName(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, first, outsider := w.SendReport(sitetest.Draft()), w.As("first"), w.As("outsider")
	Check(first.Grant(w.Ctx, report.ID, w.Reader("second"), true))
	repeat := wire.Grant{UserID: w.UserID("second"), HandOver: true, KeyPackets: []wire.KeyPacket{}}
	firstPath, outsiderPath := w.UserPath("first"), w.UserPath("outsider")
	former := wire.UserDetails{Username: first.User.Username, Name: first.User.Name, Role: wire.RoleRecipient}
	Check(w.AsAdmin("PUT "+firstPath, sitetest.RecipientNamed("renamed")))
	Check(w.AsAdmin("PUT "+outsiderPath, former))
	w.Refused(outsider.Call(w.Ctx, "POST "+report.Path+"/recipients", repeat, nil), 404, "not_found")
	Check(first.Call(w.Ctx, "POST "+report.Path+"/recipients", repeat, nil))
}
