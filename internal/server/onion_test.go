package server_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"letterlock/internal/account"
	"letterlock/internal/server/api"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

var onionAddress = strings.Repeat("a", 56) + ".onion"

func init() {
	permissions["GET /admin/onion"] = permission{"admin", noInput}
	permissions["PUT /admin/onion"] = permission{"admin", withBody(wire.OnionOnly{Roles: []wire.Role{}})}
}

// over returns the world behind another listener. Its sessions are the same.
func (w *world) over(transport wire.Transport, host string) *world {
	other := w.at(host)
	other.http, other.sessions = httptest.NewServer(api.Over(transport, w.app.Handler())), w.sessions
	w.t.Cleanup(other.http.Close)
	other.ctx = context.WithValue(other.ctx, ownServer{}, other.http)
	return other
}

func (w *world) withOnion() (tor *world) {
	check(w.app.Sites.DB.Write(w.ctx, store.FirstSite, func(tx *store.Tx) error { return tx.AddOnionKey(onionAddress, "unused") }))
	check(w.app.Sites.AddHosts(w.ctx, store.FirstSite, onionAddress))
	w.app.Accounts.ServesOnion = true
	return w.over(wire.OverTor, onionAddress)
}

func (w *world) restrict(roles ...wire.Role) error {
	return w.as("admin").Call(w.ctx, "PUT /admin/onion", wire.OnionOnly{Roles: append([]wire.Role{}, roles...)}, nil)
}

func (w *world) sentToOnion(_ any, err error) {
	w.t.Helper()
	w.refused(err, 403, "onion_only")
	w.equal(err != nil && strings.Contains(err.Error(), onionAddress), true)
}

func TestAReportRecordsItsListener(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.quickKeys()
	tor := w.withOnion()
	for want, through := range map[wire.Transport]*world{"": w, wire.OverTor: tor, wire.OverHTTPS: w.over(wire.OverHTTPS, "")} {
		report := through.send(draft())
		check(w.as("first").Call(w.ctx, "POST "+report.path+"/acknowledgement", nil, nil))
		w.equal(w.stored("first", report).Transport, want)
		w.equal(get[wire.Report](w, report.whistleblower, report.path).Transport, wire.Transport(""))
	}
	entered := w.send(draft())
	check(w.as("first").Call(w.ctx, "DELETE "+entered.path, nil, nil))
	check(w.as("first").Call(tor.ctx, "POST /entered-reports", entered.Request, nil))
	w.equal(w.stored("first", entered).Transport, wire.Transport(""))
}

func TestOnlyVisitorsOffTorAreOfferedTheOnionAddress(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	offer := func(to *world, path string) string {
		reply, err := ownServer{}.RoundTrip(must(http.NewRequestWithContext(to.ctx, http.MethodGet, w.http.URL+path, nil)))
		check(err)
		defer reply.Body.Close()
		return reply.Header.Get("Onion-Location")
	}
	w.equal(offer(w, "/"), "")
	tor := w.withOnion()
	w.addSite(otherHost)
	w.equal(offer(w, "/staff"), "http://"+onionAddress+"/staff")
	w.equal(offer(tor, "/")+offer(w.at(otherHost), "/"), "")

	w.stopped.Store(new(w.now()))
	w.equal(must(w.Site(tor.ctx)).OverTor, true)
	// Naming the onion address on another listener does not count.
	w.equal(must(w.Site(w.at(onionAddress).ctx)).OverTor, false)
	w.equal(must(w.Site(w.ctx)).OnionAddress, onionAddress)
}

func TestWhistleblowersRestrictedToTheOnionAddress(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.quickKeys()
	tor, earlier, begun := w.withOnion(), w.send(draft()), w.upload()
	check(w.restrict(account.Whistleblower))
	w.equal(must(w.Site(w.ctx)).OnionOnly, true)
	w.sentToOnion(w.Submit(w.ctx, draft(attachment("x"))))
	w.sentToOnion(w.SignInByReceipt(w.ctx, earlier.Receipt))
	w.sentToOnion(earlier.whistleblower.Report(w.ctx, earlier.id))
	must(earlier.whistleblower.Report(tor.ctx, earlier.id))
	// A repeat still learns that its report arrived, and recipients can still upload.
	check(w.Call(w.ctx, "POST /reports", earlier.Request, nil))
	w.upload()

	check(w.restrict(account.Whistleblower, wire.RoleRecipient))
	w.sentToOnion(nil, w.Call(w.ctx, "POST /uploads", nil, nil))
	w.sentToOnion(nil, w.Call(w.ctx, "PUT /uploads/"+string(begun.ID)+"/segments/0", []byte("x"), nil))
	tor.send(draft(attachment("x")))
}

func TestStaffRestrictedToTheOnionAddress(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.refused(w.restrict(wire.RoleRecipient), 409, "no_onion")
	tor := w.withOnion()
	w.refused(w.restrict(wire.RoleAdmin), 409, "own_onion_first")
	w.equal(statusOf(w.restrict("nobody")), 422)
	roles := map[string]wire.Role{"first": wire.RoleRecipient, "custodian": wire.RoleCustodian, "admin": wire.RoleAdmin}
	for name := range roles {
		w.as(name)
	}
	for name, role := range roles {
		check(tor.restrict(role))
		for other := range roles {
			w.equal(statusOf(w.as(other).Call(w.ctx, "GET /me", nil, nil)) == 403, other == name)
		}
		w.sentToOnion(w.SignIn(w.ctx, name, password))
		must(w.SignIn(tor.ctx, name, password))
	}

	check(tor.restrict(wire.RoleAdmin, wire.RoleRecipient))
	check(tor.setSecurity(wire.Security{Profile: "modern"}))
	_, err := w.SignIn(w.ctx, "admin", "a wrong password")
	w.refused(err, 401, "wrong_password")

	w.app.Accounts.ServesOnion = false
	w.sentToOnion(nil, w.as("first").Call(w.ctx, "GET /me", nil, nil))
	check(w.restrict())
	get[wire.Me](w, w.as("first"), "/me")
}
