package site_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func TestNewAndResetKeysWaitForApproval(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	siteKey, admin := w.NewKey(), w.As("admin")
	w.Publish(siteKey)
	report := w.SendReport(sitetest.Draft())
	Must(admin.CreateUser(w.Ctx, wire.UserDetails{Username: "third", Name: "Third", Role: wire.RoleRecipient}))
	Check(admin.Call(w.Ctx, "POST "+w.UserPath("second")+"/reset", nil, nil))
	Check(admin.Call(w.Ctx, "PUT "+w.UserPath("first"), wire.UserDetails{Username: "first", Name: "Renamed", Role: wire.RoleRecipient}, nil))
	for _, name := range []string{"second", "third"} {
		w.Equal(sitetest.Get[wire.Me](w, w.Claim(name), "/me").AwaitsSigning, true)
		w.Refused(w.As("first").Grant(w.Ctx, report.ID, w.Reader(name), false), 409, "not_a_colleague")
	}
	w.Equal(len(Must(w.ByLink(siteKey).Submit(w.Ctx, sitetest.Draft())).Request.RecipientIDs), 1)
	w.Publish(siteKey)
	w.Equal(len(Must(w.ByLink(siteKey).Submit(w.Ctx, sitetest.Draft())).Request.RecipientIDs), 3)
	Check(w.As("first").Grant(w.Ctx, report.ID, w.Reader("third"), false))
}

func TestTheServerTakesOnlyAListThatClientsWould(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	siteKey := w.NewKey()
	w.Publish(siteKey)
	put := func(body wire.NewSignedList) error {
		return w.As("admin").Call(w.Ctx, "PUT /admin/signed-list", body, nil)
	}
	changed := func(change func(*protocol.List)) wire.NewSignedList {
		list := w.EveryoneListed()
		change(&list)
		return w.Signed(siteKey, list)
	}
	Check(put(changed(func(l *protocol.List) { l.ExpiresAt = l.IssuedAt.Add(protocol.MaxListLifetime) })))
	w.Refused(put(changed(func(l *protocol.List) { l.ExpiresAt = l.IssuedAt.Add(protocol.MaxListLifetime + time.Second) })), 422, "bad_list")
	w.Refused(put(changed(func(l *protocol.List) { l.ExpiresAt = l.IssuedAt })), 422, "bad_list")
	w.Refused(put(changed(func(l *protocol.List) { l.People[0].Role = "admin" })), 409, "list_outdated")
	other := w.Signed(w.NewKey(), w.EveryoneListed())
	other.EncSiteKey = "not encrypted"
	w.Refused(put(other), 422, "not_encrypted")
	other.EncSiteKey = ""
	w.Refused(put(other), 409, "other_site_key")
	Check(put(changed(func(l *protocol.List) { l.Channels = nil })))
	w.Equal(w.Channel().ClosedBecause, "not_signed")
}

func TestTheUpgradeGivesAuthorsTheirListedNames(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	for _, username := range []string{"first", "second"} {
		Check(w.As(username).Comment(w.Ctx, report.ID, "text"))
	}
	// The first release left the name as it was. A key that its user no longer has keeps its name.
	w.SQL(`UPDATE users SET signed_name = 'Listed'`)
	w.SQL(`UPDATE users SET public_key = 'another' WHERE username = 'second'`)
	migration := string(Must(os.ReadFile("../storage/store/migrations/0012_former_lists.sql")))
	_, update, _ := strings.Cut(migration, "UPDATE authors")
	w.SQL("UPDATE authors" + update)
	authors := w.StoredReport("first", report).Authors
	w.Equal(authors[0].Name+" "+authors[1].Name, "Listed Second")
}
