package sitetest

import (
	"context"
	"net/http/httptest"
	"strings"

	"letterlock/client"
	"letterlock/internal/server/api"
	"letterlock/internal/site"
	. "letterlock/internal/sitetest/must"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// OnionAddress is the one that [Fixture.WithOnion] gives the site.
var OnionAddress = strings.Repeat("a", 56) + ".onion"

// Over returns the site behind another listener. Its sessions are the same.
func (w *Fixture) Over(transport wire.Transport, host string) *Fixture {
	other := w.At(host)
	other.HTTP, other.Sessions = httptest.NewServer(api.Over(transport, w.App.Handler())), w.Sessions
	w.T.Cleanup(other.HTTP.Close)
	other.Ctx = context.WithValue(other.Ctx, OwnServer{}, other.HTTP)
	return other
}

// WithOnion gives the site an onion address, and returns it as a visitor over Tor finds it.
func (w *Fixture) WithOnion() (tor *Fixture) {
	Check(w.App.Sites.DB.Write(w.Ctx, store.FirstSite, func(tx *store.Tx) error { return tx.AddOnionKey(OnionAddress, "unused") }))
	Check(w.App.Sites.AddHosts(w.Ctx, store.FirstSite, OnionAddress))
	w.App.Accounts.ServesOnion = true
	return w.Over(wire.OverTor, OnionAddress)
}

// Restrict sets the roles that must use the onion address.
func (w *Fixture) Restrict(roles ...wire.Role) error {
	return w.As("admin").Call(w.Ctx, "PUT /admin/onion", wire.OnionOnly{Roles: append([]wire.Role{}, roles...)}, nil)
}

// OtherHost is the host name of a second site.
const OtherHost = "other.example"

type hostHeader struct{}

// At returns the site as a visitor finds it who uses a host name.
func (w *Fixture) At(host string) *Fixture {
	return &Fixture{Client: w.Client, T: w.T, Ctx: context.WithValue(w.Ctx, hostHeader{}, host), Location: w.Location, App: w.App, Sessions: map[string]*client.Session{}}
}

// AddSite adds a site under a host name.
func (w *Fixture) AddSite(host string) store.SiteID {
	id := site.NewID()
	Must(w.App.Sites.Create(w.Ctx, id, site.Choices{DefaultPassword: DefaultPassword, Hosts: []string{host}}))
	return id
}

// WithStaff claims a new site's admin, and gives it a recipient and a custodian with the first site's usernames.
func (w *Fixture) WithStaff() *Fixture {
	admin := w.Claim("admin")
	for _, user := range []wire.UserDetails{TemplateStaff[0], TemplateStaff[3]} {
		Must(admin.CreateUser(w.Ctx, user))
		w.Claim(user.Username)
	}
	return w
}
