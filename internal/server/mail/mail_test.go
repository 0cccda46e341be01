package mail_test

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
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// reached checks who got a mail, and that each says something.
func (p *post) reached(arrived map[string]string, names, saying string) {
	p.T.Helper()
	p.Equal(strings.Join(slices.Sorted(maps.Keys(arrived)), " "), names)
	for _, text := range arrived {
		if !strings.Contains(text, saying) {
			p.T.Errorf("no %q in\n%s", saying, text)
		}
	}
}

func (p *post) choose(username string, choices wire.MailChoices) error {
	return p.As(username).Call(p.Ctx, "PUT /me/mail", choices, nil)
}

func (p *post) test() error { return p.As("admin").Call(p.Ctx, "POST /admin/mail/test", nil, nil) }

func TestMailGoesAsOneDigestAtTheSlot(t *testing.T) {
	t.Parallel()
	p := withRelay(sitetest.New(t), startTLS)
	Check(p.As("admin").Call(p.Ctx, "PUT /admin/site", wire.Settings{Name: "Bcc: x@elsewhere.example"}, nil))
	report := p.SendReport(sitetest.Draft(sitetest.Attachment("content")))
	p.SendReport(sitetest.Draft())
	p.reached(p.after(49*time.Minute), "", "")
	arrived := p.after(time.Minute)
	p.reached(arrived, "first second", "New in your inbox: reports 1, 2\r\n\r\nSign in")
	message := Must(netmail.ReadMessage(strings.NewReader(arrived["first"])))
	p.Equal(Must(message.Header.Date()).Format("04:05"), "00:00")
	p.Equal(message.Header.Get("Bcc"), "")

	Check(p.As("first").Comment(p.Ctx, report.ID, sitetest.Marker))
	arrived = p.after(time.Hour)
	p.reached(arrived, "second", "added to: report 1")
	p.Equal(strings.Contains(arrived["second"], sitetest.Marker) || strings.Contains(arrived["second"], string(report.ID)), false)
	Check(Must(p.SignInByReceipt(p.Ctx, report.Receipt)).Message(p.Ctx, report.ID, p.UserID("first"), "private"))
	p.reached(p.after(time.Hour), "first", "added to: report 1")
	p.Equal(p.Count("mail_notices"), 0)
}

func TestMailComesInTheChosenLanguage(t *testing.T) {
	t.Parallel()
	p := withRelay(sitetest.New(t), startTLS)
	Check(p.choose("first", wire.MailChoices{Language: "de"}))
	Check(p.choose("second", wire.MailChoices{Language: "xx"}))
	p.Refused(p.choose("second", wire.MailChoices{Language: "../en"}), 422, "invalid")
	p.SendReport(sitetest.Draft())
	p.SendReport(sitetest.Draft())
	arrived := p.after(time.Hour)
	p.Equal(strings.Contains(arrived["first"], "Neu in Ihrem Eingang: Meldungen 1, 2\r\n"), true)
	p.Equal(strings.Contains(arrived["second"], "New in your inbox: reports 1, 2\r\n"), true)
}

func TestMailOfRequestsSharingAndResets(t *testing.T) {
	t.Parallel()
	p := withRelay(sitetest.New(t), implicitTLS)
	report := p.SendReport(sitetest.Draft())
	p.GuardIdentity(report)
	Check(p.choose("first", wire.MailChoices{Muted: true}))
	Check(p.AskIdentity("second", report))
	arrived := p.after(time.Hour)
	p.reached(arrived, "custodian second", "report 1")
	p.Equal(strings.Contains(arrived["custodian"], "waits for your decision"), true)

	Check(p.As("custodian").Call(p.Ctx, "PUT "+p.RequestPath("second", report), wire.Decision{}, nil))
	p.reached(p.after(time.Hour), "second", "was decided")

	Check(p.As("first").Comment(p.Ctx, report.ID, "for someone who then loses access"))
	Check(p.As("second").Grant(p.Ctx, report.ID, p.Reader("outsider"), true))
	p.reached(p.after(time.Hour), "outsider", "New in your inbox: report 1")

	Check(p.As("admin").Call(p.Ctx, "POST "+p.UserPath("first")+"/reset", nil, nil))
	p.reached(p.after(time.Hour), "first", "was reset")
}

func TestMailRemindsOnceOfEachDate(t *testing.T) {
	t.Parallel()
	p := withRelay(sitetest.New(t), startTLS)
	p.ChangeChannel(func(c *wire.ChannelDetails) { c.RetentionDays, c.StrictRetention = 200, true })
	p.SendReport(sitetest.Draft())
	p.after(time.Hour)
	// A server that starts between slots does not give away the minute.
	p.sender = &mail.Sender{Reports: p.App.Reports, Relay: p.sender.Relay, Every: time.Hour}
	p.reached(p.after(5*sitetest.Day-55*time.Minute), "", "")
	for _, step := range []struct {
		wait   time.Duration
		saying string
	}{{time.Hour, "acknowledgement is due"}, {85 * sitetest.Day, "Feedback is due"}, {104 * sitetest.Day, "To be deleted"}} {
		p.reached(p.after(step.wait), "first second", step.saying)
		p.reached(p.after(time.Hour), "", "")
	}
}

func TestMailOutlastsAnOutageAndARestart(t *testing.T) {
	t.Parallel()
	p := withRelay(sitetest.New(t), startTLS)
	health := func() string {
		return Must(mail.Service{DB: p.App.Accounts.DB}.Health(p.Ctx, store.FirstSite))[0].State
	}
	working := p.sender.Relay
	p.sender.Relay.Port = hangingUpPort(p.Fixture)
	p.SendReport(sitetest.Draft())
	p.reached(p.after(time.Hour), "", "")
	p.Equal(p.problems(), "First:unreachable Second:unreachable")
	p.Equal(health(), wire.Failing)
	p.SendReport(sitetest.Draft())

	restarted := Must(server.Open(p.Ctx, p.Storage(), p.Now))
	defer restarted.Close()
	p.sender = &mail.Sender{Reports: restarted.Reports, Relay: working, Every: time.Hour}
	p.reached(p.after(59*time.Second), "", "")
	// A retry leaves later notices to their own slot.
	p.reached(p.after(time.Second), "first second", "inbox: report 1\r\n")
	p.Equal(p.problems()+health(), wire.Healthy)
	p.reached(p.after(time.Hour), "first second", "inbox: report 2\r\n")
}

func TestMailIsGivenUpAfterAWeek(t *testing.T) {
	t.Parallel()
	p := withRelay(sitetest.New(t), startTLS)
	p.refusal = &smtp.SMTPError{Code: 450, Message: "try later"}
	Check(p.test())
	p.Refused(p.test(), 429, "test_too_soon")
	p.after(6 * sitetest.Day)
	p.Equal(p.Count("mail_notices"), 1)
	p.after(sitetest.Day)
	p.Equal(p.Count("mail_notices"), 0)
	problem := sitetest.Get[wire.MailStatus](p.Fixture, p.As("admin"), "/admin/mail").Problems[0]
	p.Equal(problem, wire.MailProblem{UserID: p.UserID("admin"), Name: problem.Name, Failure: wire.MailRefused, SMTPStatus: 450, GivenUp: 1})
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
		"wrong password":     {startTLS, func(r *mail.Relay) { r.Password = sitetest.Marker }, ":sign_in"},
	} {
		t.Run(name, func(t *testing.T) {
			p := withRelay(sitetest.New(t), test.kind)
			test.change(&p.sender.Relay)
			Check(p.test())
			p.reached(p.after(0), "", "")
			p.Equal(strings.HasSuffix(p.problems(), test.want), true)
			p.Equal(p.Holds([]byte(sitetest.Marker), []byte(relayPassword)), false)
		})
	}
}

func TestMailIsSentByOneServerOnly(t *testing.T) {
	t.Parallel()
	p := withRelay(sitetest.New(t), startTLS)
	other := *p.sender
	p.duringData = func() { Check(other.Round(p.Ctx)) }
	p.SendReport(sitetest.Draft())
	p.reached(p.after(time.Hour), "first second", "report 1")
}

func TestMailQueuesNothingWithoutARelay(t *testing.T) {
	t.Parallel()
	p := withRelay(sitetest.New(t), startTLS)
	Check(mail.Schedule(p.Ctx, p.App.Accounts.DB, 0))
	p.SendReport(sitetest.Draft())
	Check(p.test())
	p.Equal(p.Count("mail_notices"), 0)
}

func TestMailAddresses(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	user := w.As("first").User
	Check(setAddress(w, user, new(" o'neil+x@staff.example ")))
	for _, bad := range []string{"x", "a@b\r\nBcc: c@d", "A <a@b>", "a@b, c@d", "ü@b", `"a b"@c`, "a@b>"} {
		w.Refused(setAddress(w, user, &bad), 422, "bad_mail_address")
	}
	Check(setAddress(w, user, nil))
	w.Equal(sitetest.Get[wire.OwnMail](w, w.As("first"), "/me/mail").Address, "o'neil+x@staff.example")
	Check(setAddress(w, user, new("")))
	w.Equal(sitetest.Get[wire.OwnMail](w, w.As("first"), "/me/mail").Address, "")
}

// giveKey gives "first" an external key that lasts for two hours.
func (p *post) giveKey() *openpgp.Entity {
	key := Must(openpgp.NewEntity("First", "", "", &packet.Config{Algorithm: packet.PubKeyAlgoEdDSA, Time: p.Now, KeyLifetimeSecs: 7200}))
	var armored strings.Builder
	writer := Must(armor.Encode(&armored, openpgp.PublicKeyType, nil))
	Check(key.Serialize(writer))
	Check(writer.Close())
	Check(p.As("first").Call(p.Ctx, "PUT /me/external-key", wire.ExternalKey{PublicKey: armored.String()}, nil))
	return key
}

func (p *post) decrypt(text string, key *openpgp.Entity) map[string]string {
	message := Must(netmail.ReadMessage(strings.NewReader(text)))
	kind, parameters, _ := mime.ParseMediaType(message.Header.Get("Content-Type"))
	p.Equal(kind+" "+parameters["protocol"], "multipart/encrypted application/pgp-encrypted")
	parts := multipart.NewReader(message.Body, parameters["boundary"])
	p.Equal(string(Must(io.ReadAll(Must(parts.NextPart())))), "Version: 1\r\n")
	body := Must(armor.Decode(Must(parts.NextPart()))).Body
	plain := Must(io.ReadAll(Must(openpgp.ReadMessage(body, openpgp.EntityList{key}, nil, &packet.Config{Time: p.Now})).UnverifiedBody))
	_, end := parts.NextPart()
	p.Equal(end, io.EOF)
	p.Equal(len(plain), 8<<10)
	return map[string]string{"first": string(plain)}
}

func TestMailWaitsWhileItsKeyIsExpired(t *testing.T) {
	t.Parallel()
	p := withRelay(sitetest.New(t), startTLS)
	p.Refused(p.choose("first", wire.MailChoices{Encrypt: true}), 409, "no_usable_key")
	key := p.giveKey()
	Check(p.choose("first", wire.MailChoices{Encrypt: true}))
	p.SendReport(sitetest.Draft())
	p.reached(p.decrypt(p.after(time.Hour)["first"], key), "first", "report 1")

	p.after(2 * time.Hour)
	p.Equal(p.problems(), "First:unusable_key")
	p.Equal(sitetest.Get[wire.OwnMail](p.Fixture, p.As("first"), "/me/mail").Failure, wire.MailUnusableKey)
	p.SendReport(sitetest.Draft())
	p.reached(p.after(time.Hour), "second", "report 2")
	key = p.giveKey()
	p.reached(p.decrypt(p.after(0)["first"], key), "first", "report 2")
	p.Equal(p.problems(), "")

	Check(p.As("admin").Call(p.Ctx, "POST "+p.UserPath("first")+"/reset", nil, nil))
	p.reached(p.decrypt(p.after(time.Hour)["first"], key), "first", "was reset")
	p.Equal(p.problems(), "First:no_key")
}
