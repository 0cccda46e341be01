package server_test

import (
	"crypto/x509"
	"io"
	"maps"
	"mime"
	"mime/multipart"
	netmail "net/mail"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ProtonMail/go-crypto/openpgp/armor"
	"github.com/ProtonMail/go-crypto/openpgp/packet"
	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
	"github.com/emersion/go-smtp"

	"letterlock/internal/server"
	"letterlock/internal/server/mail"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

func init() {
	permissions["GET /me/mail"] = permission{claimed, noInput}
	permissions["PUT /me/mail"] = permission{claimed, withBody(wire.MailChoices{Muted: true})}
	permissions["GET /admin/mail"] = permission{"admin", noInput}
	permissions["POST /admin/mail/test"] = permission{"admin", noInput}
}

// reached checks who got a mail, and that each says something.
func (p *post) reached(arrived map[string]string, names, saying string) {
	p.t.Helper()
	p.equal(strings.Join(slices.Sorted(maps.Keys(arrived)), " "), names)
	for _, text := range arrived {
		if !strings.Contains(text, saying) {
			p.t.Errorf("no %q in\n%s", saying, text)
		}
	}
}

func (p *post) choose(username string, choices wire.MailChoices) error {
	return p.as(username).Call(p.ctx, "PUT /me/mail", choices, nil)
}

func (p *post) test() error { return p.as("admin").Call(p.ctx, "POST /admin/mail/test", nil, nil) }

func TestMailGoesAsOneDigestAtTheSlot(t *testing.T) {
	t.Parallel()
	p := newWorld(t).withRelay(startTLS)
	check(p.as("admin").Call(p.ctx, "PUT /admin/site", wire.Settings{Name: "Bcc: x@elsewhere.example"}, nil))
	report := p.send(draft(attachment("content")))
	p.send(draft())
	p.reached(p.after(49*time.Minute), "", "")
	arrived := p.after(time.Minute)
	p.reached(arrived, "first second", "New in your inbox: reports 1, 2\r\n\r\nSign in")
	message := must(netmail.ReadMessage(strings.NewReader(arrived["first"])))
	p.equal(must(message.Header.Date()).Format("04:05"), "00:00")
	p.equal(message.Header.Get("Bcc"), "")

	check(p.as("first").Comment(p.ctx, report.id, marker))
	arrived = p.after(time.Hour)
	p.reached(arrived, "second", "added to: report 1")
	p.equal(strings.Contains(arrived["second"], marker) || strings.Contains(arrived["second"], string(report.id)), false)
	check(must(p.SignInByReceipt(p.ctx, report.Receipt)).Message(p.ctx, report.id, p.id("first"), "private"))
	p.reached(p.after(time.Hour), "first", "added to: report 1")
	p.equal(p.count("mail_notices"), 0)
}

func TestMailComesInTheChosenLanguage(t *testing.T) {
	t.Parallel()
	p := newWorld(t).withRelay(startTLS)
	check(p.choose("first", wire.MailChoices{Language: "de"}))
	check(p.choose("second", wire.MailChoices{Language: "xx"}))
	p.refused(p.choose("second", wire.MailChoices{Language: "../en"}), 422, "invalid")
	p.send(draft())
	p.send(draft())
	arrived := p.after(time.Hour)
	p.equal(strings.Contains(arrived["first"], "Neu in Ihrem Eingang: Meldungen 1, 2\r\n"), true)
	p.equal(strings.Contains(arrived["second"], "New in your inbox: reports 1, 2\r\n"), true)
}

func TestMailOfRequestsSharingAndResets(t *testing.T) {
	t.Parallel()
	p := newWorld(t).withRelay(implicitTLS)
	report := p.send(draft())
	p.guardIdentity(report)
	check(p.choose("first", wire.MailChoices{Muted: true}))
	check(p.askIdentity("second", report))
	arrived := p.after(time.Hour)
	p.reached(arrived, "custodian second", "report 1")
	p.equal(strings.Contains(arrived["custodian"], "waits for your decision"), true)

	check(p.as("custodian").Call(p.ctx, "PUT "+p.requestPath("second", report), wire.Decision{}, nil))
	p.reached(p.after(time.Hour), "second", "was decided")

	check(p.as("first").Comment(p.ctx, report.id, "for someone who then loses access"))
	check(p.as("second").Grant(p.ctx, report.id, p.reader("outsider"), true))
	p.reached(p.after(time.Hour), "outsider", "New in your inbox: report 1")

	check(p.as("admin").Call(p.ctx, "POST "+p.userPath("first")+"/reset", nil, nil))
	p.reached(p.after(time.Hour), "first", "was reset")
}

func TestMailRemindsOnceOfEachDate(t *testing.T) {
	t.Parallel()
	p := newWorld(t).withRelay(startTLS)
	p.changeChannel(func(c *wire.ChannelDetails) { c.RetentionDays, c.StrictRetention = 200, true })
	p.send(draft())
	p.after(time.Hour)
	// A server that starts between slots does not give away the minute.
	p.sender = &mail.Sender{Reports: p.app.Reports, Relay: p.sender.Relay, Every: time.Hour}
	p.reached(p.after(5*day-55*time.Minute), "", "")
	for _, step := range []struct {
		wait   time.Duration
		saying string
	}{{time.Hour, "acknowledgement is due"}, {85 * day, "Feedback is due"}, {104 * day, "To be deleted"}} {
		p.reached(p.after(step.wait), "first second", step.saying)
		p.reached(p.after(time.Hour), "", "")
	}
}

func TestMailOutlastsAnOutageAndARestart(t *testing.T) {
	t.Parallel()
	p := newWorld(t).withRelay(startTLS)
	health := func() string {
		return must(mail.Service{DB: p.app.Accounts.DB}.Health(p.ctx, store.FirstSite))[0].State
	}
	working := p.sender.Relay
	p.sender.Relay.Port = p.hangingUpPort()
	p.send(draft())
	p.reached(p.after(time.Hour), "", "")
	p.equal(p.problems(), "First:unreachable Second:unreachable")
	p.equal(health(), wire.Failing)
	p.send(draft())

	restarted := must(server.Open(p.ctx, p.storage(), p.now))
	defer restarted.Close()
	p.sender = &mail.Sender{Reports: restarted.Reports, Relay: working, Every: time.Hour}
	p.reached(p.after(59*time.Second), "", "")
	// A retry leaves later notices to their own slot.
	p.reached(p.after(time.Second), "first second", "inbox: report 1\r\n")
	p.equal(p.problems()+health(), wire.Healthy)
	p.reached(p.after(time.Hour), "first second", "inbox: report 2\r\n")
}

func TestMailIsGivenUpAfterAWeek(t *testing.T) {
	t.Parallel()
	p := newWorld(t).withRelay(startTLS)
	p.refusal = &smtp.SMTPError{Code: 450, Message: "try later"}
	check(p.test())
	p.refused(p.test(), 429, "test_too_soon")
	p.after(6 * day)
	p.equal(p.count("mail_notices"), 1)
	p.after(day)
	p.equal(p.count("mail_notices"), 0)
	problem := get[wire.MailStatus](p.world, p.as("admin"), "/admin/mail").Problems[0]
	p.equal(problem, wire.MailProblem{UserID: p.id("admin"), Name: problem.Name, Failure: wire.MailRefused, SMTPStatus: 450, GivenUp: 1})
}

func TestMailNeedsAVerifiedRelayAndItsPassword(t *testing.T) {
	t.Parallel()
	distrust := func(r *mail.Relay) { r.Roots = x509.NewCertPool() }
	for name, test := range map[string]struct {
		kind   int
		change func(*mail.Relay)
		want   string
	}{
		"no STARTTLS":        {noTLS, func(*mail.Relay) {}, ":insecure"},
		"untrusted STARTTLS": {startTLS, distrust, ":insecure"},
		"untrusted TLS":      {implicitTLS, distrust, ":insecure"},
		"wrong password":     {startTLS, func(r *mail.Relay) { r.Password = marker }, ":sign_in"},
	} {
		t.Run(name, func(t *testing.T) {
			p := newWorld(t).withRelay(test.kind)
			test.change(&p.sender.Relay)
			check(p.test())
			p.reached(p.after(0), "", "")
			p.equal(strings.HasSuffix(p.problems(), test.want), true)
			p.equal(p.holds([]byte(marker), []byte(relayPassword)), false)
		})
	}
}

func TestMailIsSentByOneServerOnly(t *testing.T) {
	t.Parallel()
	p := newWorld(t).withRelay(startTLS)
	other := *p.sender
	p.duringData = func() { check(other.Round(p.ctx)) }
	p.send(draft())
	p.reached(p.after(time.Hour), "first second", "report 1")
}

func TestMailQueuesNothingWithoutARelay(t *testing.T) {
	t.Parallel()
	p := newWorld(t).withRelay(startTLS)
	check(mail.Schedule(p.ctx, p.app.Accounts.DB, 0))
	p.send(draft())
	check(p.test())
	p.equal(p.count("mail_notices"), 0)
}

func TestMailAddresses(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	user := w.as("first").User
	check(w.setAddress(user, new(" o'neil+x@staff.example ")))
	for _, bad := range []string{"x", "a@b\r\nBcc: c@d", "A <a@b>", "a@b, c@d", "ü@b", `"a b"@c`, "a@b>"} {
		w.refused(w.setAddress(user, &bad), 422, "bad_mail_address")
	}
	check(w.setAddress(user, nil))
	w.equal(get[wire.OwnMail](w, w.as("first"), "/me/mail").Address, "o'neil+x@staff.example")
	check(w.setAddress(user, new("")))
	w.equal(get[wire.OwnMail](w, w.as("first"), "/me/mail").Address, "")
}

// giveKey gives "first" an external key that lasts for two hours.
func (p *post) giveKey() *openpgp.Entity {
	key := must(openpgp.NewEntity("First", "", "", &packet.Config{Algorithm: packet.PubKeyAlgoEdDSA, Time: p.now, KeyLifetimeSecs: 7200}))
	var armored strings.Builder
	writer := must(armor.Encode(&armored, openpgp.PublicKeyType, nil))
	check(key.Serialize(writer))
	check(writer.Close())
	check(p.as("first").Call(p.ctx, "PUT /me/external-key", wire.ExternalKey{PublicKey: armored.String()}, nil))
	return key
}

func (p *post) decrypt(text string, key *openpgp.Entity) map[string]string {
	message := must(netmail.ReadMessage(strings.NewReader(text)))
	kind, parameters, _ := mime.ParseMediaType(message.Header.Get("Content-Type"))
	p.equal(kind+" "+parameters["protocol"], "multipart/encrypted application/pgp-encrypted")
	parts := multipart.NewReader(message.Body, parameters["boundary"])
	p.equal(string(must(io.ReadAll(must(parts.NextPart())))), "Version: 1\r\n")
	body := must(armor.Decode(must(parts.NextPart()))).Body
	plain := must(io.ReadAll(must(openpgp.ReadMessage(body, openpgp.EntityList{key}, nil, &packet.Config{Time: p.now})).UnverifiedBody))
	_, end := parts.NextPart()
	p.equal(end, io.EOF)
	p.equal(len(plain), 8<<10)
	return map[string]string{"first": string(plain)}
}

func TestMailWaitsWhileItsKeyIsExpired(t *testing.T) {
	t.Parallel()
	p := newWorld(t).withRelay(startTLS)
	p.refused(p.choose("first", wire.MailChoices{Encrypt: true}), 409, "no_usable_key")
	key := p.giveKey()
	check(p.choose("first", wire.MailChoices{Encrypt: true}))
	p.send(draft())
	p.reached(p.decrypt(p.after(time.Hour)["first"], key), "first", "report 1")

	p.after(2 * time.Hour)
	p.equal(p.problems(), "First:unusable_key")
	p.equal(get[wire.OwnMail](p.world, p.as("first"), "/me/mail").Failure, wire.MailUnusableKey)
	p.send(draft())
	p.reached(p.after(time.Hour), "second", "report 2")
	key = p.giveKey()
	p.reached(p.decrypt(p.after(0)["first"], key), "first", "report 2")
	p.equal(p.problems(), "")

	check(p.as("admin").Call(p.ctx, "POST "+p.userPath("first")+"/reset", nil, nil))
	p.reached(p.decrypt(p.after(time.Hour)["first"], key), "first", "was reset")
	p.equal(p.problems(), "First:no_key")
}
