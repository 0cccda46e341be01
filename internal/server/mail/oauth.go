package mail

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"sync"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"
)

var (
	// standardError matches the error codes of RFC 6749, and entraError those that Microsoft adds.
	standardError = regexp.MustCompile(`^(invalid_(request|client|grant|scope)|unauthorized_client|unsupported_grant_type)$`)
	entraError    = regexp.MustCompile(`^AADSTS\d{1,10}\b`)

	entraHints = map[string]string{
		"AADSTS7000215": "the client secret is wrong; the file must hold its value, and not its ID",
		"AADSTS7000222": "the client secret has expired",
		"AADSTS700016":  "the tenant has no application with this client ID",
		"AADSTS90002":   "the tenant in the address does not exist",
	}
)

// OAuth gets the tokens for XOAUTH2 with client credentials, and keeps each until it expires or is refused.
type OAuth struct {
	// TokenURL must start with https://. Scope may list several, with spaces between.
	TokenURL, ClientID, Secret, Scope string

	mutex sync.Mutex
	kept  *oauth2.Token
}

func (o *OAuth) token(ctx context.Context, roots *x509.CertPool) (string, error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if o.kept.Valid() {
		return o.kept.AccessToken, nil
	}
	client := &http.Client{
		Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots, MinVersion: tls.VersionTLS12}, DisableKeepAlives: true},
		// A redirect could take the secret to a host that the operator did not name.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	config := clientcredentials.Config{
		TokenURL: o.TokenURL, ClientID: o.ClientID, ClientSecret: o.Secret, Scopes: strings.Fields(o.Scope),
		AuthStyle: oauth2.AuthStyleInParams,
	}
	token, err := config.Token(context.WithValue(ctx, oauth2.HTTPClient, client))
	if err != nil {
		return "", withoutReply(err)
	}
	o.kept = token
	return token.AccessToken, nil
}

// forget drops the token. One that was issued before a permission was granted would go on being refused.
func (o *OAuth) forget() {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.kept = nil
}

// withoutReply keeps only the codes of a refusal, since its words could repeat the secret.
func withoutReply(err error) error {
	refusal, ok := errors.AsType[*oauth2.RetrieveError](err)
	if !ok {
		return err
	}
	code := entraError.FindString(refusal.ErrorDescription)
	codes := fmt.Sprint(refusal.Response.StatusCode, " ", standardError.FindString(refusal.ErrorCode), " ", code)
	description := "the token endpoint answered " + strings.Join(strings.Fields(codes), " ")
	if hint, known := entraHints[code]; known {
		description += ": " + hint
	}
	return errors.New(description)
}
