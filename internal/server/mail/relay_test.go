package mail_test

import (
	"crypto/tls"
	"crypto/x509"
	"io"
	"log"
	"net"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"letterlock/internal/server/mail"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/wire"
)

const relayPassword = "the relay's password"

// post is a site whose staff have addresses, with a real SMTP server on loopback. Its clock stands at ten past the hour.
type post struct {
	*sitetest.Fixture
	sender *mail.Sender

	mutex sync.Mutex
	inbox map[string][]string
	// refusal answers RCPT, senderRefusal MAIL and dataRefusal DATA. duringData runs before a mail is accepted.
	refusal, senderRefusal, dataRefusal error
	duringData                          func()
	// token, unless empty, is all that the relay accepts, though it still offers LOGIN as Microsoft 365 does.
	token string
	// attempts counts the mails that were begun.
	attempts int
}

// The kinds of relay.
const (
	startTLS = iota
	implicitTLS
	noTLS
)

func withRelay(w *sitetest.Fixture, kind int) *post {
	// Only its certificate is wanted.
	certified := httptest.NewTLSServer(nil)
	certified.Close()
	config, roots := &tls.Config{Certificates: certified.TLS.Certificates}, x509.NewCertPool()
	roots.AddCert(certified.Certificate())

	p := &post{Fixture: w, inbox: map[string][]string{}}
	relay := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &relaySession{post: p}, nil }))
	// RFC 4954 asks for lines this long, which a token needs.
	relay.MaxLineLength = 12288
	relay.ErrorLog, relay.AllowInsecureAuth = log.New(io.Discard, "", 0), true
	listener := Must(net.Listen("tcp", "127.0.0.1:0"))
	host, port, _ := net.SplitHostPort(listener.Addr().String())
	switch kind {
	case startTLS:
		relay.TLSConfig = config
	case implicitTLS:
		listener = tls.NewListener(listener, config)
	}
	go func() { _ = relay.Serve(listener) }()
	w.T.Cleanup(func() { _ = relay.Close() })

	p.sender = &mail.Sender{Reports: w.App.Reports, Every: time.Hour, Relay: mail.Relay{
		Host: host, Port: port, ImplicitTLS: kind == implicitTLS, Roots: roots,
		User: "letterlock", Password: relayPassword, From: "notices@site.example",
	}}
	w.Stopped.Store(new(time.Now().Truncate(time.Hour).Add(70 * time.Minute)))
	Check(mail.Schedule(w.Ctx, w.App.Accounts.DB, time.Hour))
	for _, user := range sitetest.Get[wire.Users](w, w.As("admin"), "/admin/users").Users {
		Check(setAddress(w, user, new(user.Username+"@staff.example")))
	}
	return p
}

func setAddress(w *sitetest.Fixture, user wire.User, address *string) error {
	details := wire.UserDetails{Username: user.Username, Name: user.Name, Role: user.Role, Mail: address}
	return w.As("admin").Call(w.Ctx, "PUT /admin/users/"+string(user.ID), details, nil)
}

// after moves the clock, runs a round, and returns what arrived, by username.
func (p *post) after(d time.Duration) map[string]string {
	if p.Pass(d); d > 2*time.Minute {
		clear(p.Sessions)
	}
	Check(p.sender.Round(p.Ctx))
	p.mutex.Lock()
	defer p.mutex.Unlock()
	arrived := map[string]string{}
	for name, mails := range p.inbox {
		p.Equal(len(mails), 1)
		arrived[name] = mails[0]
	}
	clear(p.inbox)
	return arrived
}

func (p *post) problems() string {
	var all []string
	for _, problem := range sitetest.Get[wire.MailStatus](p.Fixture, p.As("admin"), "/admin/mail").Problems {
		all = append(all, problem.Name+":"+string(problem.Failure))
	}
	slices.Sort(all)
	return strings.Join(all, " ")
}

type relaySession struct {
	*post
	signedIn bool
	to       string
}

func (*relaySession) Reset() {}

func (*relaySession) Logout() error { return nil }

func (s *relaySession) AuthMechanisms() []string {
	if s.acceptedToken() != "" {
		return []string{sasl.Login, "XOAUTH2"}
	}
	return []string{sasl.Plain}
}

func (p *post) acceptedToken() string {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.token
}

// Next checks a sign-in by XOAUTH2.
func (s *relaySession) Next(response []byte) (challenge []byte, done bool, err error) {
	if s.signedIn = string(response) == "user=letterlock\x01auth=Bearer "+s.acceptedToken()+"\x01\x01"; !s.signedIn {
		return nil, true, &smtp.SMTPError{Code: 535, EnhancedCode: smtp.EnhancedCode{5, 7, 3}, Message: "Authentication unsuccessful"}
	}
	return nil, true, nil
}

func (s *relaySession) Auth(mechanism string) (sasl.Server, error) {
	switch mechanism {
	case "XOAUTH2":
		return s, nil
	case sasl.Login:
		return nil, &smtp.SMTPError{Code: 550, EnhancedCode: smtp.EnhancedCode{5, 7, 30}, Message: "Basic authentication is not supported"}
	}
	return sasl.NewPlainServer(func(_, _, password string) error {
		if s.signedIn = password == relayPassword; !s.signedIn {
			return &smtp.SMTPError{Code: 535, Message: password + " is wrong"}
		}
		return nil
	}), nil
}

func (s *relaySession) Mail(string, *smtp.MailOptions) error {
	if !s.signedIn {
		return &smtp.SMTPError{Code: 530, EnhancedCode: smtp.EnhancedCode{5, 7, 0}, Message: "Authentication required"}
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.attempts++
	return s.senderRefusal
}

func (s *relaySession) Rcpt(to string, _ *smtp.RcptOptions) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.to = strings.TrimSuffix(to, "@staff.example")
	return s.refusal
}

func (s *relaySession) Data(r io.Reader) error {
	text, err := io.ReadAll(r)
	s.mutex.Lock()
	if s.dataRefusal != nil {
		defer s.mutex.Unlock()
		return s.dataRefusal
	}
	s.inbox[s.to] = append(s.inbox[s.to], string(text))
	during := s.duringData
	s.duringData = nil
	s.mutex.Unlock()
	if during != nil {
		during()
	}
	return err
}

// hangingUpPort stands for a relay that is down, and cannot pass to another program as a closed port could.
func hangingUpPort(w *sitetest.Fixture) string {
	listener := Must(net.Listen("tcp", "127.0.0.1:0"))
	w.T.Cleanup(func() { _ = listener.Close() })
	go func() {
		for socket, err := listener.Accept(); err == nil; socket, err = listener.Accept() {
			_ = socket.Close()
		}
	}()
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return port
}
