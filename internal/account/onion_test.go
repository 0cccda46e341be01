package account_test

import (
	"net/http"
	"strings"
	"testing"

	"letterlock/internal/account"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/wire"
)

func sentToOnion(w *sitetest.Fixture, err error) {
	w.T.Helper()
	w.Refused(err, 403, "onion_only")
	w.Equal(err != nil && strings.Contains(err.Error(), sitetest.OnionAddress), true)
}

func TestAReportRecordsItsListener(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	tor := w.WithOnion()
	for want, through := range map[wire.Transport]*sitetest.Fixture{"": w, wire.OverTor: tor, wire.OverHTTPS: w.Over(wire.OverHTTPS, "")} {
		report := through.SendReport(sitetest.Draft())
		Check(w.As("first").Call(w.Ctx, "POST "+report.Path+"/acknowledgement", nil, nil))
		w.Equal(w.StoredReport("first", report).Transport, want)
		w.Equal(sitetest.Get[wire.Report](w, report.Whistleblower, report.Path).Transport, wire.Transport(""))
	}
	entered := w.SendReport(sitetest.Draft())
	Check(w.As("first").Call(w.Ctx, "DELETE "+entered.Path, nil, nil))
	Check(w.As("first").Call(tor.Ctx, "POST /entered-reports", entered.Request, nil))
	w.Equal(w.StoredReport("first", entered).Transport, wire.Transport(""))
}

func TestOnlyVisitorsOffTorAreOfferedTheOnionAddress(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	offer := func(to *sitetest.Fixture, path string) string {
		reply, err := sitetest.OwnServer{}.RoundTrip(Must(http.NewRequestWithContext(to.Ctx, http.MethodGet, w.HTTP.URL+path, nil)))
		Check(err)
		defer reply.Body.Close()
		return reply.Header.Get("Onion-Location")
	}
	w.Equal(offer(w, "/"), "")
	tor := w.WithOnion()
	w.AddSite(sitetest.OtherHost)
	w.Equal(offer(w, "/staff"), "http://"+sitetest.OnionAddress+"/staff")
	w.Equal(offer(tor, "/")+offer(w.At(sitetest.OtherHost), "/"), "")

	w.Stopped.Store(new(w.Now()))
	w.Equal(Must(w.Site(tor.Ctx)).OverTor, true)
	// Naming the onion address on another listener does not count.
	w.Equal(Must(w.Site(w.At(sitetest.OnionAddress).Ctx)).OverTor, false)
	w.Equal(Must(w.Site(w.Ctx)).OnionAddress, sitetest.OnionAddress)
}

func TestWhistleblowersRestrictedToTheOnionAddress(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	tor, earlier, begun := w.WithOnion(), w.SendReport(sitetest.Draft()), w.StartUpload()
	Check(w.Restrict(account.RoleWhistleblower))
	w.Equal(Must(w.Site(w.Ctx)).OnionOnly, true)
	sentToOnion(w, errorOf(w.Submit(w.Ctx, sitetest.Draft(sitetest.Attachment("x")))))
	sentToOnion(w, errorOf(w.SignInByReceipt(w.Ctx, earlier.Receipt)))
	sentToOnion(w, errorOf(earlier.Whistleblower.Report(w.Ctx, earlier.ID)))
	Must(earlier.Whistleblower.Report(tor.Ctx, earlier.ID))
	// A repeat still learns that its report arrived, and recipients can still upload.
	Check(w.Call(w.Ctx, "POST /reports", earlier.Request, nil))
	w.StartUpload()

	Check(w.Restrict(account.RoleWhistleblower, wire.RoleRecipient))
	sentToOnion(w, w.Call(w.Ctx, "POST /uploads", nil, nil))
	sentToOnion(w, w.Call(w.Ctx, "PUT /uploads/"+string(begun.ID)+"/segments/0", []byte("x"), nil))
	tor.SendReport(sitetest.Draft(sitetest.Attachment("x")))
}

func TestStaffRestrictedToTheOnionAddress(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.Refused(w.Restrict(wire.RoleRecipient), 409, "no_onion")
	tor := w.WithOnion()
	w.Refused(w.Restrict(wire.RoleAdmin), 409, "own_onion_first")
	w.Equal(sitetest.StatusOf(w.Restrict("nobody")), 422)
	roles := map[string]wire.Role{"first": wire.RoleRecipient, "custodian": wire.RoleCustodian, "admin": wire.RoleAdmin}
	for name := range roles {
		w.As(name)
	}
	for name, role := range roles {
		Check(tor.Restrict(role))
		for other := range roles {
			w.Equal(sitetest.StatusOf(w.As(other).Call(w.Ctx, "GET /me", nil, nil)) == 403, other == name)
		}
		sentToOnion(w, errorOf(w.SignIn(w.Ctx, name, sitetest.Password)))
		Must(w.SignIn(tor.Ctx, name, sitetest.Password))
	}

	Check(tor.Restrict(wire.RoleAdmin, wire.RoleRecipient))
	Check(tor.SetSecurity(wire.Security{Profile: "modern"}))
	_, err := w.SignIn(w.Ctx, "admin", "a wrong password")
	w.Refused(err, 401, "wrong_password")

	w.App.Accounts.ServesOnion = false
	sentToOnion(w, w.As("first").Call(w.Ctx, "GET /me", nil, nil))
	Check(w.Restrict())
	sitetest.Get[wire.Me](w, w.As("first"), "/me")
}
func errorOf(_ any, err error) error { return err }
