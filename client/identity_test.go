package client_test

import (
	"cmp"
	"errors"
	"fmt"
	"testing"

	"letterlock/client"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
)

var ada = protocol.Identity{Name: "Ada Ö.", Contact: "ada@example.org"}

func identityAs(w *sitetest.Fixture, as *client.Session, report protocol.ReportID) string {
	identity, err := as.OpenIdentity(w.Ctx, report)
	if errors.Is(err, client.ErrNoIdentity) {
		return "locked"
	}
	Check(cmp.Or(err, identity.Err))
	return fmt.Sprint(identity.Body["name"], " ", identity.Body["contact"])
}

func TestAnIdentityIsGivenReleasedAndOpened(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	const opened = "Ada Ö. ada@example.org"
	draft := sitetest.Draft()
	draft.Identity = &ada
	unguarded := w.SendReport(draft)
	w.Equal(identityAs(w, w.As("second"), unguarded.ID), opened)

	w.UseCustodian(w.UserID("custodian"))
	siteKey := w.NewKey()
	w.Publish(siteKey)
	report, first, custodian := w.SendReport(sitetest.Draft()), pinned(w, siteKey, "first"), pinned(w, siteKey, "custodian")
	Check(report.Whistleblower.GiveIdentity(w.Ctx, report.ID, ada))
	w.Refused(report.Whistleblower.GiveIdentity(w.Ctx, report.ID, ada), 409, "identity_closed")
	w.Equal(identityAs(w, report.Whistleblower, report.ID), opened)
	w.Equal(identityAs(w, first, report.ID), "locked")

	Check(first.RequestIdentity(w.Ctx, report.ID, "To call them"))
	Check(w.As("second").RequestIdentity(w.Ctx, report.ID, "Curiosity"))
	for _, request := range Must(custodian.IdentityRequests(w.Ctx)) {
		Check(request.Reason.Err)
		Check(custodian.DecideIdentityRequest(w.Ctx, request, request.Reason.Body == "To call them"))
	}
	w.Equal(identityAs(w, first, report.ID), opened)
	w.Equal(identityAs(w, w.As("second"), report.ID), "locked")
	w.Equal(w.Holds([]byte("ada@")), false)

	// A server that calls the identity unguarded does not get it passed on with the report.
	w.SQL(`UPDATE reports SET identity_guarded = 0`)
	Check(first.Grant(w.Ctx, report.ID, w.Reader("outsider"), false))
	w.Equal(identityAs(w, w.As("outsider"), report.ID), "locked")
}

func TestAPinnedCustodianReleasesNothingToAnUnapprovedKey(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.UseCustodian(w.UserID("custodian"))
	siteKey, report := w.NewKey(), w.SendReport(sitetest.Draft())
	w.Publish(siteKey)
	Check(report.Whistleblower.GiveIdentity(w.Ctx, report.ID, ada))
	mole := w.As("first")
	mole.Key = w.NewKey()
	w.SQL(`UPDATE users SET public_key = $1 WHERE username = 'first'`, armored(mole.Key))
	Check(mole.RequestIdentity(w.Ctx, report.ID, "Trust me"))

	custodian := pinned(w, siteKey, "custodian")
	request := Must(custodian.IdentityRequests(w.Ctx))[0]
	is(w, request.Reason.Err, client.ErrUnverifiedAuthor)
	is(w, custodian.DecideIdentityRequest(w.Ctx, request, true), client.ErrUnverified)
}
