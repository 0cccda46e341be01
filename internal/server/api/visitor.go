package api

import (
	"context"
	"net/http"
	"net/url"
	"path"

	"letterlock/internal/account"
	"letterlock/wire"
)

type (
	transportKey struct{}
	visitorKey   struct{}
)

// Over marks every request that reaches next as having come over a transport. Put it on a
// listener of its own: nothing that a visitor sends may decide this.
func Over(transport wire.Transport, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), transportKey{}, transport)))
	})
}

// resolveSite finds out which site a request is for.
func (s Services) resolveSite(r *http.Request) (*http.Request, error) {
	transport, _ := r.Context().Value(transportKey{}).(wire.Transport)
	site, err := s.Sites.Resolve(r.Context(), r.Host, transport == wire.OverTor)
	visitor := account.NewVisitor(site, transport, r.Header.Get(wire.ProofHeader))
	return r.WithContext(context.WithValue(r.Context(), visitorKey{}, visitor)), err
}

// advertiseOnion lets Tor Browser offer a page at the site's onion address.
func (s Services) advertiseOnion(w http.ResponseWriter, r *http.Request) {
	visitor := visitorOf(r)
	if visitor.Transport == wire.OverTor || path.Ext(r.URL.Path) != "" {
		return
	}
	// The page is worth more than the offer, so a failure here does not stop it.
	if address, _ := s.Sites.OnionAddress(r.Context(), visitor.Site); address != "" {
		w.Header().Set("Onion-Location", (&url.URL{Scheme: "http", Host: address, Path: r.URL.Path}).String())
	}
}

func visitorOf(r *http.Request) account.Visitor {
	visitor, _ := r.Context().Value(visitorKey{}).(account.Visitor)
	return visitor
}
