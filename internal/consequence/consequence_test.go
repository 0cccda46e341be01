package consequence_test

import (
	"encoding/json"
	"testing"

	"letterlock/internal/imported/globaleaks2/oldsite"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/wire"
)

var (
	reset  = wire.UserChange{Action: wire.ActionReset}
	remove = wire.UserChange{Action: wire.ActionDelete}
)

func newSite(t *testing.T) *sitetest.Fixture {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	w.ChangeChannel(func(c *wire.ChannelDetails) { c.Name = wire.Text{"en": "Fraud"} })
	return w
}

func foresee(w *sitetest.Fixture, path string, change any) (c wire.Consequences) {
	Check(w.As("admin").Call(w.Ctx, "POST "+path+"/consequences", change, &c))
	return c
}

// expect compares consequences, without their version, with the JSON that follows it.
func expect(w *sitetest.Fixture, path string, change any, want string) {
	w.T.Helper()
	got := foresee(w, path, change)
	got.Version = ""
	if want != "" {
		want = "," + want
	}
	w.Equal(string(Must(json.Marshal(got))), `{"version":""`+want+`}`)
}

func editUser(w *sitetest.Fixture, path string, change func(*wire.UserDetails)) wire.UserChange {
	details := sitetest.Get[wire.UserDetails](w, w.As("admin"), path)
	change(&details)
	return wire.UserChange{Action: wire.ActionEdit, Details: &details}
}

func editChannel(w *sitetest.Fixture, change func(*wire.ChannelDetails)) wire.ChannelChange {
	details := w.Channel().ChannelDetails
	change(&details)
	return wire.ChannelChange{Action: wire.ActionEdit, Details: &details}
}

func disable(u *wire.UserDetails) { u.Disabled = true }

func channelPath(w *sitetest.Fixture) string { return "/admin/channels/" + string(w.Channel().ID) }

func sendToFirst(w *sitetest.Fixture) {
	draft := sitetest.Draft()
	draft.RecipientIDs = []wire.UserID{w.UserID("first")}
	w.SendReport(draft)
}

func TestADisabledColleagueDoesNotCountAsAReader(t *testing.T) {
	w := newSite(t)
	first, second := w.UserPath("first"), w.UserPath("second")
	w.SendReport(sitetest.Draft())
	sendToFirst(w)
	expect(w, first, remove, `"reports_left":1,"reports_lost":1`)
	expect(w, first, editUser(w, first, disable), `"reports_left":1,"reports_stranded":1`)

	Check(w.AsAdmin("PUT "+second, editUser(w, second, disable).Details))
	for _, change := range []wire.UserChange{reset, remove} {
		expect(w, first, change, `"reports_stranded":1,"reports_lost":1,"channels_closed":[{"en":"Fraud"}],"site_closed":true`)
	}
	w.Equal(sitetest.Get[wire.Impact](w, w.As("admin"), first+"/impact"), wire.Impact{Reports: 2, LastRecipientReports: 2})
	expect(w, second, editUser(w, second, func(u *wire.UserDetails) { u.Disabled = false }), ``)
}

func TestAskingChangesNothing(t *testing.T) {
	w := newSite(t)
	report, path := w.SendReport(sitetest.Draft()), w.UserPath("first")
	rows, events := w.Rows(), w.Count("events")
	for _, change := range []wire.UserChange{reset, remove, editUser(w, path, disable)} {
		foresee(w, path, change)
	}
	sitetest.Get[wire.Impact](w, w.As("admin"), path+"/impact")
	w.Equal(w.Rows(), rows)
	w.Equal(w.Count("events"), events)
	Check(Must(w.As("first").Report(w.Ctx, report.ID)).Answers.Err)

	w.Refused(w.AsAdmin("POST "+path+"/consequences", wire.UserChange{Action: wire.ActionEdit}), 422, "invalid")
	w.Refused(w.AsAdmin("POST "+w.UserPath("admin")+"/consequences", remove), 409, "own_account")
	w.Refused(w.AsAdmin("POST "+channelPath(w)+"/consequences", remove), 409, "channel_has_reports")
}

func TestTheOnlyHolderOfTheSiteKey(t *testing.T) {
	w := newSite(t)
	w.Publish(w.NewKey())
	holder := w.UserPath("admin")
	Must(w.As("admin").CreateUser(w.Ctx, wire.UserDetails{Username: "deputy", Name: "Deputy", Role: wire.RoleAdmin}))
	w.Sessions["admin"] = w.Claim("deputy")
	demote := editUser(w, holder, func(u *wire.UserDetails) { u.Role = wire.RoleCustodian })
	for _, change := range []wire.UserChange{reset, remove, demote} {
		expect(w, holder, change, `"site_key_lost":true`)
	}
	expect(w, holder, editUser(w, holder, disable), `"site_key_stranded":true`)
	expect(w, w.UserPath("deputy"), reset, ``)
}

func TestAChannelsOnlyCustodian(t *testing.T) {
	w := newSite(t)
	path := w.UserPath("custodian")
	w.UseCustodian(w.UserID("custodian"))
	const unguarded, noIdentities = `"channels_unguarded":[{"en":"Fraud"}]`, `"channels_without_identity":[{"en":"Fraud"}]`
	expect(w, path, remove, unguarded)
	expect(w, path, editUser(w, path, func(u *wire.UserDetails) { u.Role = wire.RoleAdmin }), unguarded)
	expect(w, path, editUser(w, path, func(u *wire.UserDetails) { u.ChannelIDs = []wire.ChannelID{} }), unguarded)
	expect(w, channelPath(w), editChannel(w, func(c *wire.ChannelDetails) { c.CustodianIDs = nil }), unguarded)

	w.GuardIdentity(w.SendReport(sitetest.Draft()))
	expect(w, path, reset, `"identities_lost":1,`+noIdentities)
	expect(w, path, editUser(w, path, disable), `"identities_stranded":1,`+noIdentities)
}

func TestAChannelThatCloses(t *testing.T) {
	w := newSite(t)
	path := channelPath(w)
	expect(w, path, editChannel(w, func(c *wire.ChannelDetails) { c.RecipientIDs = c.RecipientIDs[:1] }), ``)
	expect(w, path, editChannel(w, func(c *wire.ChannelDetails) { c.RecipientIDs = []wire.UserID{} }),
		`"channels_closed":[{"en":"Fraud"}],"site_closed":true`)
	expect(w, path, remove, `"site_closed":true`)
	Check(w.AsAdmin("POST /admin/channels", w.Channel().ChannelDetails))
	expect(w, path, remove, ``)
	expect(w, path, editChannel(w, func(c *wire.ChannelDetails) { c.Disabled = true }), ``)
}

func TestPrivateMessagesThatAreLost(t *testing.T) {
	w := newSite(t)
	report := w.SendReport(sitetest.Draft())
	Check(report.Whistleblower.Message(w.Ctx, report.ID, w.UserID("first"), "read"))
	w.Read(report)
	Check(report.Whistleblower.Message(w.Ctx, report.ID, w.UserID("first"), "unread"))
	Check(report.Whistleblower.Message(w.Ctx, report.ID, w.UserID("second"), "for a colleague"))
	expect(w, w.UserPath("first"), remove, `"reports_left":1,"messages_lost":1,"unread_messages_lost":1`)

	// Someone who leaves and comes back cannot open the messages from before, so those do not wait for them.
	Check(w.As("first").Grant(w.Ctx, report.ID, w.Reader("second"), true))
	Check(w.As("second").Grant(w.Ctx, report.ID, w.Reader("first"), false))
	expect(w, w.UserPath("first"), remove, `"reports_left":1,"messages_lost":1`)
}

func TestRetentionThatDeletesReports(t *testing.T) {
	w := newSite(t)
	w.ChangeChannel(func(c *wire.ChannelDetails) { c.RetentionDays = 10 })
	w.SendReport(sitetest.Draft())
	w.Wait(11 * sitetest.Day)
	w.SendReport(sitetest.Draft())
	expect(w, channelPath(w), editChannel(w, func(c *wire.ChannelDetails) { c.RetentionDays = 1 }), ``)
	strict := editChannel(w, func(c *wire.ChannelDetails) { c.StrictRetention = true })
	expect(w, channelPath(w), strict, `"reports_deleted":1,"reports_hastened":1`)
	w.Equal(w.InboxSize(), 2)
	Check(w.AsAdmin("PUT "+channelPath(w), strict.Details))
	w.Equal(w.InboxSize(), 1)
}

func TestImportedPlaintextIsExposedByAResetAndLostByADeletion(t *testing.T) {
	t.Parallel()
	w := sitetest.NewImported(t, sitetest.WriteOldSite(t, 38))
	w.Sessions["admin"] = w.ClaimOld("admin", oldsite.Password)
	path := "/admin/users/" + string(w.ClaimOld("counsel@example.org", oldsite.Password).User.ID)
	held := sitetest.Get[wire.Impact](w, w.As("admin"), path+"/impact").LegacyReports
	byReset, byDeletion := foresee(w, path, reset), foresee(w, path, remove)
	w.Equal(held > 0, true)
	w.Equal(byReset.ReportsExposed, held)
	w.Equal(byReset.ReportsLeft+byReset.ReportsLost+byReset.FilesLost, 0)
	w.Equal(byDeletion.ReportsLeft+byDeletion.ReportsLost, held)
	w.Equal(byDeletion.FilesLost > 0, true)
}

func TestAChangeIsRefusedIfItsConsequencesAreNotTheAcceptedOnes(t *testing.T) {
	w := newSite(t)
	path := w.UserPath("first")
	accepted := "?consequences=" + foresee(w, path, remove).Version
	sendToFirst(w)
	w.Refused(w.AsAdmin("DELETE "+path+accepted, nil), 409, "consequences_changed")
	w.Refused(w.AsAdmin("POST "+path+"/reset"+accepted, nil), 409, "consequences_changed")
	disabled := editUser(w, path, disable)
	w.Refused(w.AsAdmin("PUT "+path+accepted, disabled.Details), 409, "consequences_changed")
	emptied := editChannel(w, func(c *wire.ChannelDetails) { c.RecipientIDs = []wire.UserID{} })
	w.Refused(w.AsAdmin("PUT "+channelPath(w)+accepted, emptied.Details), 409, "consequences_changed")
	w.Equal(w.InboxSize(), 1)

	// More reports do not hold up what can be undone, and a repeat passes.
	accepted = "?consequences=" + foresee(w, path, disabled).Version
	sendToFirst(w)
	for range 2 {
		Check(w.AsAdmin("PUT "+path+accepted, disabled.Details))
	}
	Check(w.AsAdmin("DELETE "+path+"?consequences="+foresee(w, path, remove).Version, nil))
}
