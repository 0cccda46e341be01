package mail_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/emersion/go-smtp"

	"letterlock/internal/server/mail"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

func (p *post) mailHealth() string {
	return Must(mail.Service{DB: p.App.Accounts.DB}.Health(p.Ctx, store.FirstSite))[0].State
}

func smtpReply(code int, words string) error {
	return &smtp.SMTPError{Code: code, EnhancedCode: smtp.NoEnhancedCode, Message: words}
}

func TestAMistakeInTheRelaysFlagsIsNamed(t *testing.T) {
	t.Parallel()
	for want, test := range map[wire.MailFailure]struct {
		kind   int
		change func(*mail.Relay)
	}{
		wire.MailNeedsSTARTTLS: {startTLS, func(r *mail.Relay) { r.ImplicitTLS = true }},
		wire.MailNeedsTLS:      {implicitTLS, func(r *mail.Relay) { r.ImplicitTLS = false }},
		wire.MailNeedsSignIn:   {startTLS, func(r *mail.Relay) { r.User = "" }},
	} {
		t.Run(string(want), func(t *testing.T) {
			t.Parallel()
			p := withRelay(sitetest.New(t), test.kind)
			working := p.sender.Relay
			test.change(&p.sender.Relay)
			p.SendReport(sitetest.Draft())
			p.reached(p.after(time.Hour), "", "")
			p.Equal(p.problems(), fmt.Sprintf("First:%s Second:%[1]s", want))
			p.Equal(p.mailHealth(), wire.Failing)

			p.sender.Relay = working
			Check(mail.Schedule(p.Ctx, p.App.Accounts.DB, time.Hour))
			p.reached(p.after(0), "first second", "report 1")
		})
	}
}

func TestARefusedAddressIsNotTriedAgain(t *testing.T) {
	t.Parallel()
	p := withRelay(sitetest.New(t), startTLS)
	for i, refuse := range []func(){
		func() {
			p.refusal = smtpReply(550, "5.1.1 Recipient address rejected: User unknown in relay recipient table")
		},
		func() { p.refusal = smtpReply(550, "no such user") },
		func() { p.refusal, p.dataRefusal = nil, smtpReply(552, "5.2.2 Mailbox full") },
	} {
		refuse()
		Check(p.test())
		p.after(0)
		p.after(time.Hour)
		p.Equal(p.attempts, i+1)
		p.Equal(p.Count("mail_notices"), 0)
		problem := sitetest.Get[wire.MailStatus](p.Fixture, p.As("admin"), "/admin/mail").Problems[0]
		p.Equal(fmt.Sprint(problem.Failure, " ", problem.GivenUp), fmt.Sprint("refused ", i+1))
		p.Equal(p.mailHealth(), wire.Worrying)
	}
	p.dataRefusal = nil
	Check(p.test())
	p.reached(p.after(0), "admin", "Mail works")
	p.Equal(p.problems(), "")
}

func TestARefusalOfOurSetUpKeepsTheNotices(t *testing.T) {
	t.Parallel()
	for name, refuse := range map[string]func(*post){
		"the sender":          func(p *post) { p.senderRefusal = smtpReply(550, "no") },
		"the sender, at RCPT": func(p *post) { p.refusal = smtpReply(553, "5.7.1 not owned by user") },
		"relaying":            func(p *post) { p.refusal = smtpReply(550, "relay not permitted") },
		"the sender, at DATA": func(p *post) { p.dataRefusal = smtpReply(554, "5.2.252 SendAsDenied") },
		"the sender's quota":  func(p *post) { p.dataRefusal = smtpReply(550, "5.4.5 Daily user sending limit exceeded") },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := withRelay(sitetest.New(t), startTLS)
			refuse(p)
			p.SendReport(sitetest.Draft())
			p.after(time.Hour)
			p.Equal(p.problems(), "First:not_allowed Second:not_allowed")
			p.Equal(p.mailHealth(), wire.Failing)

			p.senderRefusal, p.refusal, p.dataRefusal = nil, nil, nil
			Check(p.test())
			p.reached(p.after(0), "admin", "Mail works")
			p.reached(p.after(0), "first second", "report 1")
		})
	}
}

func TestARefusalOfOurSetUpIsSoonTriedOnlyDaily(t *testing.T) {
	t.Parallel()
	p := withRelay(sitetest.New(t), startTLS)
	p.senderRefusal = smtpReply(550, "no")
	Check(p.test())
	for range 7 {
		p.after(sitetest.Day / 4)
	}
	p.Equal(p.attempts, 6)
	for range 16 {
		p.after(sitetest.Day / 4)
	}
	p.Equal(p.attempts, 10)
	p.Equal(p.Count("mail_notices"), 1)
}

func TestAdminsAreMailedBeforeTheSignedListExpires(t *testing.T) {
	t.Parallel()
	p := withRelay(sitetest.New(t), startTLS)
	Check(p.choose("admin", wire.MailChoices{Muted: true}))
	siteKey := p.NewKey()
	sign := func(lifetime time.Duration) {
		list := p.EveryoneListed()
		list.ExpiresAt = list.IssuedAt.Add(lifetime)
		Check(p.As("admin").Call(p.Ctx, "PUT /admin/signed-list", p.Signed(siteKey, list), nil))
	}
	sign(90 * sitetest.Day)
	p.reached(p.after(60*sitetest.Day-time.Hour), "", "")
	for _, step := range []struct {
		wait   time.Duration
		saying string
	}{{2 * time.Hour, "expires within 30 days"}, {23 * sitetest.Day, "expires within 30 days"}, {7 * sitetest.Day, "has expired"}} {
		p.reached(p.after(step.wait), "admin", step.saying)
		p.reached(p.after(time.Hour), "", "")
	}
	// Who has just signed a short list needs no mail about it.
	sign(20 * sitetest.Day)
	p.reached(p.after(12*sitetest.Day), "", "")
	p.reached(p.after(2*sitetest.Day), "admin", "expires within 30 days")
}
