package mail

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"net/textproto"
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
	// Roots is nil for the system's.
	Roots          *x509.CertPool
	User, Password string
	From           string
}

// failure is why a mail did not go. Its zero value means that it went.
type failure struct {
	reason wire.MailFailure
	status int
	// cause is for the log. It never has the relay's words, which could repeat a credential.
	cause error
}

func failed(reason wire.MailFailure, err error) failure {
	if reply, ok := errors.AsType[*textproto.Error](err); ok {
		return failure{reason: reason, status: reply.Code}
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return failure{reason: wire.MailInsecure, cause: err}
	}
	if _, ok := errors.AsType[*net.OpError](err); ok {
		return failure{reason: wire.MailUnreachable, cause: err}
	}
	return failure{reason: reason}
}

// isRelayDown tells the failures that are the same for every addressee.
func isRelayDown(reason wire.MailFailure) bool {
	return reason == wire.MailUnreachable || reason == wire.MailInsecure || reason == wire.MailSignIn
}

func (r Relay) send(ctx context.Context, to string, message []byte) failure {
	ctx, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	socket, err := new(net.Dialer).DialContext(ctx, "tcp", net.JoinHostPort(r.Host, r.Port))
	if err != nil {
		return failed(wire.MailUnreachable, err)
	}
	context.AfterFunc(ctx, func() { _ = socket.Close() })
	client, outcome := r.secure(ctx, socket)
	if client == nil {
		return outcome
	}
	if err := r.signIn(client); err != nil {
		return failed(wire.MailSignIn, err)
	}
	if err := r.transfer(client, to, message); err != nil {
		return failed(wire.MailRefused, err)
	}
	// The relay has the mail, whatever it says now.
	_ = client.Quit()
	return failure{}
}

func (r Relay) secure(ctx context.Context, socket net.Conn) (*smtp.Client, failure) {
	config := &tls.Config{ServerName: r.Host, RootCAs: r.Roots, MinVersion: tls.VersionTLS12}
	if r.ImplicitTLS {
		secured := tls.Client(socket, config)
		if err := secured.HandshakeContext(ctx); err != nil {
			return nil, failed(wire.MailInsecure, err)
		}
		socket = secured
	}
	client, err := smtp.NewClient(socket, r.Host)
	if err == nil {
		// The machine's own name could give away where an onion service runs.
		err = client.Hello(domainOf(r.From))
	}
	if err != nil {
		return nil, failed(wire.MailUnreachable, err)
	}
	if !r.ImplicitTLS {
		if err := client.StartTLS(config); err != nil {
			return nil, failed(wire.MailInsecure, err)
		}
	}
	return client, failure{}
}

func (r Relay) signIn(client *smtp.Client) error {
	if r.User == "" {
		return nil
	}
	if _, offered := client.Extension("AUTH"); !slices.Contains(strings.Fields(offered), "PLAIN") {
		return client.Auth(smtp.LoginAuth(r.User, r.Password, r.Host, false))
	}
	return client.Auth(smtp.PlainAuth("", r.User, r.Password, r.Host, false))
}

func (r Relay) transfer(client *smtp.Client, to string, message []byte) error {
	// All is ASCII, and asking for SMTPUTF8 would stop the mail at a later server that lacks it.
	client.SkipSMTPUTF8(true)
	if err := client.Mail("<" + r.From + ">"); err != nil {
		return err
	}
	if err := client.Rcpt("<" + to + ">"); err != nil {
		return err
	}
	data, err := client.Data()
	if err != nil {
		return err
	}
	if _, err := data.Write(message); err != nil {
		return err
	}
	return data.Close()
}
