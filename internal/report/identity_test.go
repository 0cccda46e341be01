package report_test

import (
	"fmt"
	"testing"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

// keysHeld says whether a recipient is served the inner and the outer item.
func keysHeld(w *sitetest.Fixture, username string, report sitetest.SentReport) string {
	identity := w.StoredReport(username, report).Identity
	return fmt.Sprint(identity.Inner != nil, identity.Outer != nil)
}

func givenTo(w *sitetest.Fixture, report sitetest.SentReport) (names string) {
	for _, disclosure := range sitetest.Get[wire.Report](w, report.Whistleblower, report.Path).Identity.GivenTo {
		names += disclosure.Name + " "
	}
	return names
}

func TestACustodianReleasesTheOuterKeyToOneRecipient(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, custodian := w.SendReport(sitetest.Draft()), w.As("custodian")
	w.UseCustodian(custodian.User.ID)
	w.Refused(w.AskIdentity("first", report), 409, "nothing_to_ask")
	w.Refused(w.GiveIdentity(report, "first", "second"), 409, "wrong_readers")
	w.GuardIdentity(report)
	w.Refused(w.GiveIdentity(report, "custodian"), 409, "identity_closed")
	w.Equal(keysHeld(w, "first", report), "true false")
	Check(w.AskIdentity("first", report))
	Check(w.AskIdentity("second", report))
	w.Refused(w.AskIdentity("first", report), 409, "nothing_to_ask")

	outer := sitetest.Get[wire.CustodianRequests](w, custodian, "/identity-requests").Requests[0].Outer
	session := Must(custodian.Key.Open(outer.EncBody, protocol.Place{Kind: protocol.KindIdentity, ReportID: report.ID, ID: outer.ID},
		report.Whistleblower.Key.Public(), new(string)))
	approve := func(requester, keyOf string) error {
		decision := wire.Decision{Approve: true, KeyPacket: Must(session.KeyPacket(w.As(keyOf).Key.Public()))}
		return custodian.Call(w.Ctx, "PUT "+w.RequestPath(requester, report), decision, nil)
	}
	w.Refused(approve("first", "second"), 409, "wrong_readers")
	Check(approve("first", "first"))
	Check(custodian.Call(w.Ctx, "PUT "+w.RequestPath("second", report), wire.Decision{}, nil))
	w.Refused(approve("second", "second"), 409, "already_decided")
	Check(w.As("first").Grant(w.Ctx, report.ID, w.Reader("outsider"), false))
	w.Equal(keysHeld(w, "first", report), "true true")
	w.Equal(keysHeld(w, "second", report), "true false")
	w.Equal(keysHeld(w, "outsider", report), "true false")

	Check(w.AskIdentity("second", report))
	pending := w.RequestPath("second", report)
	Check(w.As("outsider").Call(w.Ctx, "DELETE "+report.Path+"/recipients/"+string(w.UserID("second")), nil, nil))
	w.Refused(custodian.Call(w.Ctx, "PUT "+pending, wire.Decision{}, nil), 404, "not_found")
	Check(w.As("admin").Call(w.Ctx, "DELETE "+w.UserPath("first"), nil, nil))
	w.Equal(givenTo(w, report), "First ")
}

func TestAnUnguardedIdentityGoesWithTheReport(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	Check(w.GiveIdentity(report, "first", "second"))
	Check(w.As("first").Grant(w.Ctx, report.ID, w.Reader("outsider"), false))
	w.Equal(keysHeld(w, "outsider", report), "true true")
	w.Equal(len(givenTo(w, report)), len("First Second Outsider "))
}

func TestAnIdentityNeverGoesUnguardedBecauseACustodianIsMissing(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, path := w.SendReport(sitetest.Draft()), w.UserPath("custodian")
	w.GuardIdentity(report)
	w.Refused(w.As("admin").Call(w.Ctx, "PUT "+path, sitetest.RecipientNamed("custodian"), nil), 409, "user_has_reports")
	w.Equal(sitetest.Get[wire.Impact](w, w.As("admin"), path+"/impact"), wire.Impact{Identities: 1, LastCustodianIdentities: 1})

	Check(w.As("admin").Call(w.Ctx, "POST "+path+"/reset", nil, nil))
	w.Equal(Must(w.Site(w.Ctx)).Channels[0].AskIdentity, false)
	w.Refused(w.GiveIdentity(w.SendReport(sitetest.Draft()), "first", "second"), 409, "identity_closed")

	w.Claim("custodian")
	w.Refused(w.AskIdentity("first", report), 409, "nothing_to_ask")
	Check(w.GiveIdentity(report, "custodian"))
	Check(w.AskIdentity("first", report))
}

func TestADecisionMakesTheReportUnreadForItsRequesterAlone(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, custodian := w.SendReport(sitetest.Draft()), w.As("custodian")
	w.GuardIdentity(report)
	Check(w.AskIdentity("first", report))
	Check(report.Whistleblower.Comment(w.Ctx, report.ID, "after the request"))
	readAll := func(username string) {
		mark := wire.ReadMark{Sequence: w.StoredReport(username, report).LastSequence}
		Check(w.As(username).Call(w.Ctx, "PUT "+report.Path+"/read", mark, nil))
	}
	unread := func() string {
		return fmt.Sprint(w.StoredReport("first", report).Unread, w.StoredReport("second", report).Unread)
	}
	pending := func() int {
		return len(sitetest.Get[wire.PendingRequests](w, custodian, "/identity-requests/pending").IDs)
	}
	readAll("first")
	readAll("second")
	w.Equal(unread(), "false false")
	w.Equal(pending(), 1)
	versionBefore := w.StoredReport("first", report).Version

	Check(custodian.Call(w.Ctx, "PUT "+w.RequestPath("first", report), wire.Decision{}, nil))
	w.Equal(unread(), "true false")
	w.Equal(pending(), 0)
	stored := w.StoredReport("first", report)
	w.Equal(stored.Identity.Request.Sequence, stored.LastSequence)
	w.Equal(stored.Version != versionBefore, true)
	readAll("first")
	w.Equal(unread(), "false false")
}
