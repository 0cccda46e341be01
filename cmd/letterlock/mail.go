package main

import (
	"cmp"

	"errors"
	"fmt"
	"net/url"
	"strconv"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/server"
	"letterlock/internal/server/mail"
	"letterlock/internal/textfile"
)

const microsoft365Scope = "https://outlook.office365.com/.default"

type mailFlags struct {
	MailRelay           string        `group:"Mail" placeholder:"URL" help:"Send notices through smtp://HOST[:587] with STARTTLS, or smtps://HOST[:465] with TLS. Without it, no mail is sent."`
	MailFrom            string        `group:"Mail" placeholder:"ADDRESS" help:"The sender's address."`
	MailUser            string        `group:"Mail" placeholder:"NAME" help:"The name to sign in to the relay with."`
	MailPasswordFile    string        `group:"Mail" placeholder:"FILE" help:"The file with the relay's password."`
	MailOAuthURL        string        `group:"Mail" name:"mail-oauth-url" placeholder:"URL" help:"Sign in with XOAUTH2 instead of a password, and get its tokens from this https:// endpoint."`
	MailOAuthClient     string        `group:"Mail" name:"mail-oauth-client" placeholder:"ID" help:"The OAuth client's ID."`
	MailOAuthSecretFile string        `group:"Mail" name:"mail-oauth-secret-file" placeholder:"FILE" help:"The file with the OAuth client's secret."`
	MailOAuthScope      string        `group:"Mail" name:"mail-oauth-scope" placeholder:"SCOPE" help:"The scope to ask for. Without it, that of Microsoft 365."`
	MailCA              string        `group:"Mail" name:"mail-ca" placeholder:"FILE" help:"Trust only these PEM certificates for the relay and its token endpoint, instead of the system's."`
	MailEvery           time.Duration `group:"Mail" default:"1h" placeholder:"TIME" help:"How far apart notices go out, from 10m to 24h. Longer hides better when a report came (${default})."`
}

// setUpMail runs before the server serves. It returns how far apart notices go out, or zero for none.
func (f mailFlags) setUpMail(app *server.Server) (every time.Duration, err error) {
	if f == (mailFlags{MailEvery: f.MailEvery}) {
		return 0, nil
	}
	relay, err := f.relay()
	if err != nil {
		return 0, err
	}
	app.Oversight.Watch(mail.Service{DB: app.Accounts.DB}.Health)
	app.RunInBackground((&mail.Sender{Reports: app.Reports, Relay: relay, Every: f.MailEvery}).Run)
	return f.MailEvery, nil
}

func (f mailFlags) relay() (relay mail.Relay, err error) {
	if relay, err = parseRelay(f.MailRelay); err != nil {
		return relay, err
	}
	relay.From, relay.User = f.MailFrom, f.MailUser
	switch {
	case !account.IsMailAddress(f.MailFrom):
		return relay, errors.New("--mail-from must be one plain address, such as notices@example.org")
	case f.MailEvery < 10*time.Minute || f.MailEvery > 24*time.Hour || f.MailEvery%time.Minute != 0:
		return relay, errors.New("--mail-every must be whole minutes, from 10m to 24h")
	case f.usesOAuth():
		if relay.OAuth, err = f.oauth(); err != nil {
			return relay, err
		}
	case (f.MailUser == "") != (f.MailPasswordFile == ""):
		return relay, errors.New("--mail-user and --mail-password-file go together, unless you give --mail-oauth-url")
	}
	if f.MailPasswordFile != "" {
		if relay.Password, err = textfile.ReadSecret(f.MailPasswordFile); err != nil {
			return relay, fmt.Errorf("--mail-password-file: %w", err)
		}
	}
	if f.MailCA != "" {
		relay.Roots, err = readRoots(f.MailCA, "--mail-ca")
	}
	return relay, err
}

func (f mailFlags) usesOAuth() bool {
	return cmp.Or(f.MailOAuthURL, f.MailOAuthClient, f.MailOAuthSecretFile, f.MailOAuthScope) != ""
}

func (f mailFlags) oauth() (*mail.OAuth, error) {
	if f.MailOAuthURL == "" || f.MailOAuthClient == "" || f.MailOAuthSecretFile == "" || f.MailUser == "" {
		return nil, errors.New("--mail-oauth-url, --mail-oauth-client, --mail-oauth-secret-file and --mail-user, which is the mailbox, go together")
	}
	if f.MailPasswordFile != "" {
		return nil, errors.New("give --mail-password-file or --mail-oauth-url, not both")
	}
	if endpoint, err := url.Parse(f.MailOAuthURL); err != nil || endpoint.Scheme != "https" || endpoint.Hostname() == "" || endpoint.User != nil {
		return nil, errors.New("--mail-oauth-url must be an https:// address without a password, such as https://login.microsoftonline.com/TENANT/oauth2/v2.0/token")
	}
	secret, err := textfile.ReadSecret(f.MailOAuthSecretFile)
	if err != nil {
		return nil, fmt.Errorf("--mail-oauth-secret-file: %w", err)
	}
	return &mail.OAuth{
		TokenURL: f.MailOAuthURL, ClientID: f.MailOAuthClient, Secret: secret, Scope: cmp.Or(f.MailOAuthScope, microsoft365Scope),
	}, nil
}

// parseRelay does not quote its input, in which someone may have put a password.
func parseRelay(typed string) (mail.Relay, error) {
	if address, err := url.Parse(typed); err == nil && address.Hostname() != "" && typed == address.Scheme+"://"+address.Host {
		usual, known := map[string]string{"smtp": "587", "smtps": "465"}[address.Scheme]
		port := cmp.Or(address.Port(), usual)
		if number, err := strconv.ParseUint(port, 10, 16); known && err == nil && number > 0 {
			return mail.Relay{Host: address.Hostname(), Port: port, ImplicitTLS: address.Scheme == "smtps"}, nil
		}
	}
	return mail.Relay{}, errors.New("--mail-relay must be smtp://HOST[:PORT] or smtps://HOST[:PORT]; a name and password go in --mail-user and --mail-password-file")
}
