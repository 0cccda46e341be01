package mail_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"letterlock/internal/server/mail"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
)

// issuer is a token endpoint that wants what Microsoft's does. Its tokens are as long as theirs.
type issuer struct {
	issued, lifetime atomic.Int64
}

func numberedToken(number int64) string { return fmt.Sprint(number, strings.Repeat(".", 2500)) }

func (i *issuer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	const want = "client_credentials|the client|the~secret+=|https://relay.example/.default"
	got := []string{r.PostFormValue("grant_type"), r.PostFormValue("client_id"), r.PostFormValue("client_secret"), r.PostFormValue("scope")}
	w.Header().Set("Content-Type", "application/json")
	if strings.Join(got, "|") != want {
		http.Error(w, `{"error":"invalid_client"}`, http.StatusUnauthorized)
		return
	}
	fmt.Fprintf(w, `{"token_type":"Bearer","expires_in":%d,"access_token":%q}`, i.lifetime.Load(), numberedToken(i.issued.Add(1)))
}

func withOAuthRelay(w *sitetest.Fixture) (*post, *issuer) {
	p, tokens := withRelay(w, startTLS), &issuer{}
	tokens.lifetime.Store(3599)
	endpoint := httptest.NewTLSServer(tokens)
	w.T.Cleanup(endpoint.Close)
	p.token, p.sender.Relay.Password = numberedToken(1), ""
	p.sender.Relay.OAuth = &mail.OAuth{TokenURL: endpoint.URL, ClientID: "the client", Secret: "the~secret+=", Scope: "https://relay.example/.default"}
	return p, tokens
}

func TestMailSignsInWithOneTokenUntilItIsRefused(t *testing.T) {
	t.Parallel()
	p, tokens := withOAuthRelay(sitetest.New(t))
	p.SendReport(sitetest.Draft())
	p.reached(p.after(time.Hour), "first second", "report 1")
	p.Equal(tokens.issued.Load(), int64(1))

	p.token = numberedToken(2)
	p.SendReport(sitetest.Draft())
	p.reached(p.after(time.Hour), "", "")
	p.Equal(p.problems(), "First:sign_in Second:sign_in")
	p.reached(p.after(time.Minute), "first second", "report 2")
	p.Equal(p.Holds([]byte(numberedToken(2))), false)
}

func TestMailGetsANewTokenBeforeOneExpires(t *testing.T) {
	t.Parallel()
	p, tokens := withOAuthRelay(sitetest.New(t))
	tokens.lifetime.Store(1)
	for number := range int64(2) {
		p.token = numberedToken(number + 1)
		Check(p.test())
		p.reached(p.after(time.Minute), "admin", "Mail works")
	}
}

func TestMailWaitsForAToken(t *testing.T) {
	t.Parallel()
	p, _ := withOAuthRelay(sitetest.New(t))
	oauth := p.sender.Relay.OAuth
	p.SendReport(sitetest.Draft())

	p.sender.Relay.OAuth, p.sender.Relay.Password = nil, relayPassword
	p.reached(p.after(time.Hour), "", "")
	p.Equal(p.problems(), "First:sign_in Second:sign_in")

	p.sender.Relay.OAuth = &mail.OAuth{TokenURL: oauth.TokenURL, ClientID: oauth.ClientID, Secret: "expired", Scope: oauth.Scope}
	p.reached(p.after(time.Hour), "", "")
	p.Equal(p.problems(), "First:token Second:token")

	p.sender.Relay.OAuth = oauth
	p.reached(p.after(time.Hour), "first second", "report 1")
}
