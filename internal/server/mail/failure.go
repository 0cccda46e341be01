package mail

import (
	"crypto/tls"
	"errors"
	"net"
	"net/textproto"
	"regexp"

	"letterlock/wire"
)

const statusSignInFirst = 530

var (
	// enhancedStatus is the code of RFC 3463 that most relays begin their words with.
	enhancedStatus = regexp.MustCompile(`^[45]\.\d{1,3}\.\d{1,3}\b`)
	// aboutUs finds a refusal of the sender or by policy. Postfix and Exim answer
	// RCPT with those, and large providers answer DATA with a missing right or a used-up quota.
	aboutUs = regexp.MustCompile(`(?i)^5\.(7\.|1\.[78]\b)|sender|send ?as|authenticat|to relay|relay(ing)? (access )?(denied|not)|` +
		`sending (limit|quota)|submission ?quota|not verified`)

	errNeedsSTARTTLS   = errors.New("this port does not start with TLS: write smtp:// instead of smtps:// in --mail-relay, or use port 465")
	errNeedsTLS        = errors.New("this port starts with TLS: write smtps:// instead of smtp:// in --mail-relay, or use port 587")
	errPasswordRefused = errors.New("the password is wrong, or the relay takes only OAuth, which it offers: see --mail-oauth-url")
	errNeedsSignIn     = errors.New("the relay takes mail only after a sign-in: give --mail-user, with a password or OAuth")
)

// failure is why a mail did not go. Its zero value means that it went.
type failure struct {
	reason wire.MailFailure
	status int
	// enhancedStatus and cause are for the log. They never have the relay's words, which could repeat a credential.
	enhancedStatus string
	cause          error
}

// failed gives the reason of the step that failed, unless err shows a more exact one.
func failed(reason wire.MailFailure, err error) failure {
	if reply, ok := errors.AsType[*textproto.Error](err); ok {
		outcome := failure{reason: reason, status: reply.Code, enhancedStatus: enhancedStatus.FindString(reply.Msg)}
		if reason == wire.MailRefused && (reply.Code == statusSignInFirst || reply.Code >= 500 && aboutUs.MatchString(reply.Msg)) {
			outcome.reason = wire.MailNotAllowed
		}
		return outcome
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return failure{reason: wire.MailInsecure, cause: err}
	}
	if _, ok := errors.AsType[*net.OpError](err); ok {
		return failure{reason: wire.MailUnreachable, cause: err}
	}
	return failure{reason: reason}
}

// isPermanent tells a 5xx, which the same attempt would get again.
func (f failure) isPermanent() bool { return f.status >= 500 }

// isFinal tells a permanent refusal of one address or mail, which no change to the server's set-up would cure.
func (f failure) isFinal() bool { return f.isPermanent() && f.reason == wire.MailRefused }

// isRelayDown tells the failures that are the same for every addressee.
func isRelayDown(reason wire.MailFailure) bool {
	switch reason {
	case wire.MailUnreachable, wire.MailInsecure, wire.MailNeedsSTARTTLS, wire.MailNeedsTLS,
		wire.MailSignIn, wire.MailNeedsSignIn, wire.MailToken:
		return true
	default:
		return false
	}
}
