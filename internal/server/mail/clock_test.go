package mail_test

import (
	"strings"
	"testing"
	"time"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
)

func TestACorrectedClockLeavesNothingWaitingInTheFuture(t *testing.T) {
	t.Parallel()
	p := withRelay(sitetest.New(t), startTLS)
	p.QuickKeys()
	p.SetClockOff(sitetest.Year)
	working, earlier := p.sender.Relay, p.As("first")
	p.sender.Relay.Port = hangingUpPort(p.Fixture)
	p.SendReport(sitetest.Draft())
	p.after(time.Hour)
	p.SendReport(sitetest.Draft())
	p.StartUpload()
	Check(p.test())
	p.Refused(p.WrongGuess("first", ""), 401, "wrong_password")
	Must(p.As("admin").CreateUser(p.Ctx, sitetest.RecipientNamed("newcomer")))

	p.SetClockOff(0)
	p.sender.Relay = working
	p.Sweep()
	p.Equal(p.Count("wrong_guesses")+p.Count("sessions"), 0)
	p.Refused(earlier.Call(p.Ctx, "GET /me", nil, nil), 401, "signed_out")
	arrived := p.after(time.Hour)
	p.reached(arrived, "admin first second", "")
	p.Equal(strings.Contains(arrived["first"], "reports 1, 2"), true)
	Check(p.test())
	p.Wait(8 * sitetest.Day)
	p.Sweep()
	p.Equal(p.Count("uploads"), 0)
	p.Refused(p.SignInError("newcomer", sitetest.DefaultPassword), 401, "account_lapsed")
}

func TestAJumpOfTheClockCostsNoMail(t *testing.T) {
	t.Parallel()
	p := withRelay(sitetest.New(t), startTLS)
	p.SendReport(sitetest.Draft())
	working := p.sender.Relay
	p.sender.Relay.Port = hangingUpPort(p.Fixture)
	p.SetClockOff(sitetest.Year)
	p.after(time.Hour)
	p.sender.Relay = working
	p.reached(p.after(time.Hour), "first second", "inbox: report 1\r\n\r\nSign in")

	// A hold that is about to end warns of what is near by that clock. After a correction, the warning comes again.
	p.SetClockOff(6 * sitetest.Day)
	p.reached(p.after(time.Hour), "first second", "acknowledgement is due")
	p.SetClockOff(0)
	p.Sweep()
	p.reached(p.after(4*sitetest.Day), "", "")
	p.reached(p.after(sitetest.Day), "first second", "acknowledgement is due")
}
