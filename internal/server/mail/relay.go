package mail

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/wneessen/go-mail/smtp"

	"letterlock/wire"
)

const sendTimeout = time.Minute

// Relay is the operator's SMTP server. Nothing is sent to it before its certificate has been verified.
type Relay struct {
	Host, Port string
	// ImplicitTLS starts with TLS. Otherwise STARTTLS is demanded.
	ImplicitTLS bool
	// Roots verify the relay and its token endpoint. Nil stands for the system's.
	Roots          *x509.CertPool
	User, Password string
	// OAuth takes the place of Password, unless it is nil.
	OAuth *OAuth
	From  string
}

func (r Relay) address() string { return net.JoinHostPort(r.Host, r.Port) }

func (r Relay) tlsConfig() *tls.Config {
	return &tls.Config{ServerName: r.Host, RootCAs: r.Roots, MinVersion: tls.VersionTLS12}
}

func (r Relay) send(ctx context.Context, to string, message []byte) failure {
	ctx, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	socket, err := new(net.Dialer).DialContext(ctx, "tcp", r.address())
	if err != nil {
		return failed(wire.MailUnreachable, err)
	}
	context.AfterFunc(ctx, func() { _ = socket.Close() })
	client, outcome := r.secure(ctx, socket)
	if client == nil {
		return outcome
	}
	if outcome := r.signIn(ctx, client); outcome.reason != "" {
		return outcome
	}
	if outcome := r.transfer(client, to, message); outcome.status == statusSignInFirst && r.User == "" {
		outcome.reason, outcome.cause = wire.MailNeedsSignIn, errNeedsSignIn
		return outcome
	} else if outcome.reason != "" {
		return outcome
	}
	// The relay has the mail, whatever it says now.
	_ = client.Quit()
	return failure{}
}

// secure returns a client that has greeted the relay over TLS, or nil and why not.
func (r Relay) secure(ctx context.Context, socket net.Conn) (*smtp.Client, failure) {
	if r.ImplicitTLS {
		secured := tls.Client(socket, r.tlsConfig())
		if err := secured.HandshakeContext(ctx); errors.As(err, new(tls.RecordHeaderError)) {
			return nil, failure{reason: wire.MailNeedsSTARTTLS, cause: errNeedsSTARTTLS}
		} else if err != nil {
			return nil, failed(wire.MailInsecure, err)
		}
		return r.greet(secured)
	}
	socket, err := r.awaitGreeting(ctx, socket)
	if errors.Is(err, errNeedsTLS) {
		return nil, failure{reason: wire.MailNeedsTLS, cause: err}
	} else if err != nil {
		return nil, failed(wire.MailUnreachable, err)
	}
	client, outcome := r.greet(socket)
	if client == nil {
		return nil, outcome
	}
	if err := client.StartTLS(r.tlsConfig()); err != nil {
		return nil, failed(wire.MailInsecure, err)
	}
	return client, failure{}
}

func (r Relay) greet(socket net.Conn) (*smtp.Client, failure) {
	client, err := smtp.NewClient(socket, r.Host)
	if err != nil {
		return nil, failed(wire.MailUnreachable, err)
	}
	// The machine's own name could give away where an onion service runs.
	if err := client.Hello(domainOf(r.From)); err != nil {
		return nil, failed(wire.MailUnreachable, err)
	}
	return client, failure{}
}

func (r Relay) signIn(ctx context.Context, client *smtp.Client) failure {
	switch {
	case r.User == "":
		return failure{}
	case r.OAuth != nil:
		return r.signInWithToken(ctx, client)
	}
	_, offered := client.Extension("AUTH")
	mechanisms := strings.Fields(strings.ToUpper(offered))
	auth := smtp.LoginAuth(r.User, r.Password, r.Host, false)
	if slices.Contains(mechanisms, "PLAIN") {
		auth = smtp.PlainAuth("", r.User, r.Password, r.Host, false)
	}
	err := client.Auth(auth)
	if err == nil {
		return failure{}
	}
	outcome := failed(wire.MailSignIn, err)
	if outcome.isPermanent() && slices.Contains(mechanisms, "XOAUTH2") {
		outcome.cause = errPasswordRefused
	}
	return outcome
}

func (r Relay) signInWithToken(ctx context.Context, client *smtp.Client) failure {
	token, err := r.OAuth.token(ctx, r.Roots)
	if err != nil {
		return failure{reason: wire.MailToken, cause: err}
	}
	if err := client.Auth(smtp.XOAuth2Auth(r.User, token)); err != nil {
		r.OAuth.forget()
		return failed(wire.MailSignIn, err)
	}
	return failure{}
}

func (r Relay) transfer(client *smtp.Client, to string, message []byte) failure {
	// All is ASCII, and asking for SMTPUTF8 would stop the mail at a later server that lacks it.
	client.SkipSMTPUTF8(true)
	if err := client.Mail("<" + r.From + ">"); err != nil {
		return failed(wire.MailNotAllowed, err)
	}
	if err := client.Rcpt("<" + to + ">"); err != nil {
		return failed(wire.MailRefused, err)
	}
	data, err := client.Data()
	if err != nil {
		return failed(wire.MailRefused, err)
	}
	if _, err := data.Write(message); err != nil {
		return failed(wire.MailRefused, err)
	}
	if err := data.Close(); err != nil {
		return failed(wire.MailRefused, err)
	}
	return failure{}
}
