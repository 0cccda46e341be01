package sitetest

import (
	"letterlock/client"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

// IdentityFor makes an identity's two items, with the outer one for the users named.
func (w *Fixture) IdentityFor(report SentReport, outerReaders ...string) wire.NewIdentity {
	readers := []*client.Session{report.Whistleblower}
	for _, name := range outerReaders {
		readers = append(readers, w.As(name))
	}
	return wire.NewIdentity{
		Outer: w.SealItem(report.Whistleblower, protocol.KindIdentity, report.ID, "locked", readers...),
		Inner: w.SealItem(report.Whistleblower, protocol.KindIdentityKey, report.ID, "key", report.Whistleblower, w.As("first"), w.As("second")),
	}
}

// GiveIdentity sends [Fixture.IdentityFor].
func (w *Fixture) GiveIdentity(report SentReport, outerReaders ...string) error {
	return report.Whistleblower.Call(w.Ctx, "POST "+report.Path+"/identity", w.IdentityFor(report, outerReaders...), nil)
}

// UseCustodian makes a user the first channel's only custodian.
func (w *Fixture) UseCustodian(id wire.UserID) {
	w.ChangeChannel(func(c *wire.ChannelDetails) { c.CustodianIDs = []wire.UserID{id} })
}

// GuardIdentity gives a report an identity that the custodian guards, unless it has one.
func (w *Fixture) GuardIdentity(report SentReport) {
	if w.StoredReport("first", report).Identity.GivenAt.IsZero() {
		w.UseCustodian(w.UserID("custodian"))
		Check(w.GiveIdentity(report, "custodian"))
	}
}

// AskIdentity has a recipient ask the custodian for an identity.
func (w *Fixture) AskIdentity(username string, report SentReport) error {
	reason := w.SealItem(w.As(username), protocol.KindIdentityRequest, report.ID, "why", w.As(username), w.As("custodian"))
	return w.As(username).Call(w.Ctx, "POST "+report.Path+"/identity-requests", reason, nil)
}

// RequestPath is the path of a recipient's latest request for an identity.
func (w *Fixture) RequestPath(username string, report SentReport) string {
	return report.Path + "/identity-requests/" + string(w.StoredReport(username, report).Identity.Request.ID)
}
