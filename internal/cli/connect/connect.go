// Package connect serves this binary's own client on loopback, and passes its API
// calls to a site. It trusts neither the site nor the other pages in the browser.
package connect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"strings"
	"time"

	"letterlock/internal/cli/remote"
	"letterlock/internal/server/guard"
)

// CheckLoopback refuses a HOST:PORT that other machines could reach.
func CheckLoopback(address string) error {
	if host, _, err := net.SplitHostPort(address); err != nil || !remote.IsLoopback(host) {
		return fmt.Errorf("%q is not a loopback address such as 127.0.0.1:8082", address)
	}
	return nil
}

// Handler serves client, and the site's API, to a browser that came to the HOST:PORT
// local. onFailure learns why a call did not get through; the text can be the site's.
func Handler(site *remote.Site, client http.Handler, local string, onFailure func(error)) http.Handler {
	calls := relay{site, onFailure}
	return guard.Handler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case !isLocalHost(r.Host, local) || !isOwnRequest(r):
			http.Error(w, "Paste the address that letterlock connect printed into the address bar.", http.StatusForbidden)
		case strings.HasPrefix(r.URL.Path, "/api/"):
			calls.ServeHTTP(w, r)
		default:
			client.ServeHTTP(w, r)
		}
	}))
}

// isLocalHost stops a page whose own name has been pointed at this machine.
func isLocalHost(host, local string) bool {
	_, port, _ := net.SplitHostPort(local)
	return host == local || host == "localhost:"+port || host+":80" == local
}

// isOwnRequest refuses even a link from another page, which could choose the key in the fragment.
func isOwnRequest(r *http.Request) bool {
	from, origin := r.Header.Get("Sec-Fetch-Site"), r.Header.Get("Origin")
	// Under no-referrer, a browser may withhold the origin even from the page's own server.
	withheld := origin == "null" && from == "same-origin"
	return (from == "" || from == "none" || from == "same-origin") && (origin == "" || origin == "http://"+r.Host || withheld)
}

// Serve answers on listener until ctx ends.
func Serve(ctx context.Context, listener net.Listener, handler http.Handler) error {
	server := &http.Server{Handler: handler, ReadHeaderTimeout: time.Minute, ErrorLog: log.New(io.Discard, "", 0)}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
