package server_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/emersion/go-smtp"

	"letterlock/internal/server/mail"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

func (p *post) mailHealth() string {
	return must(mail.Service{DB: p.app.Accounts.DB}.Health(p.ctx, store.FirstSite))[0].State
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
			p := newWorld(t).withRelay(test.kind)
			working := p.sender.Relay
			test.change(&p.sender.Relay)
			p.send(draft())
			p.reached(p.after(time.Hour), "", "")
			p.equal(p.problems(), fmt.Sprintf("First:%s Second:%[1]s", want))
			p.equal(p.mailHealth(), wire.Failing)

			p.sender.Relay = working
			check(mail.Schedule(p.ctx, p.app.Accounts.DB, time.Hour))
			p.reached(p.after(0), "first second", "report 1")
		})
	}
}

func TestARefusedAddressIsNotTriedAgain(t *testing.T) {
	t.Parallel()
	p := newWorld(t).withRelay(startTLS)
	for i, refuse := range []func(){
		func() {
			p.refusal = smtpReply(550, "5.1.1 Recipient address rejected: User unknown in relay recipient table")
		},
		func() { p.refusal = smtpReply(550, "no such user") },
		func() { p.refusal, p.dataRefusal = nil, smtpReply(552, "5.2.2 Mailbox full") },
	} {
		refuse()
		check(p.test())
		p.after(0)
		p.after(time.Hour)
		p.equal(p.attempts, i+1)
		p.equal(p.count("mail_notices"), 0)
		problem := get[wire.MailStatus](p.world, p.as("admin"), "/admin/mail").Problems[0]
		p.equal(fmt.Sprint(problem.Failure, " ", problem.GivenUp), fmt.Sprint("refused ", i+1))
		p.equal(p.mailHealth(), wire.Worrying)
	}
	p.dataRefusal = nil
	check(p.test())
	p.reached(p.after(0), "admin", "Mail works")
	p.equal(p.problems(), "")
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
			p := newWorld(t).withRelay(startTLS)
			refuse(p)
			p.send(draft())
			p.after(time.Hour)
			p.equal(p.problems(), "First:not_allowed Second:not_allowed")
			p.equal(p.mailHealth(), wire.Failing)

			p.senderRefusal, p.refusal, p.dataRefusal = nil, nil, nil
			check(p.test())
			p.reached(p.after(0), "admin", "Mail works")
			p.reached(p.after(0), "first second", "report 1")
		})
	}
}

func TestARefusalOfOurSetUpIsSoonTriedOnlyDaily(t *testing.T) {
	t.Parallel()
	p := newWorld(t).withRelay(startTLS)
	p.senderRefusal = smtpReply(550, "no")
	check(p.test())
	for range 7 {
		p.after(day / 4)
	}
	p.equal(p.attempts, 6)
	for range 16 {
		p.after(day / 4)
	}
	p.equal(p.attempts, 10)
	p.equal(p.count("mail_notices"), 1)
}

func TestAdminsAreMailedBeforeTheSignedListExpires(t *testing.T) {
	t.Parallel()
	p := newWorld(t).withRelay(startTLS)
	check(p.choose("admin", wire.MailChoices{Muted: true}))
	siteKey := p.newKey()
	sign := func(lifetime time.Duration) {
		list := p.everyoneListed()
		list.ExpiresAt = list.IssuedAt.Add(lifetime)
		check(p.as("admin").Call(p.ctx, "PUT /admin/signed-list", p.signed(siteKey, list), nil))
	}
	sign(90 * day)
	p.reached(p.after(60*day-time.Hour), "", "")
	for _, step := range []struct {
		wait   time.Duration
		saying string
	}{{2 * time.Hour, "expires within 30 days"}, {23 * day, "expires within 30 days"}, {7 * day, "has expired"}} {
		p.reached(p.after(step.wait), "admin", step.saying)
		p.reached(p.after(time.Hour), "", "")
	}
	// Who has just signed a short list needs no mail about it.
	sign(20 * day)
	p.reached(p.after(12*day), "", "")
	p.reached(p.after(2*day), "admin", "expires within 30 days")
}
