package https

import (
	"fmt"
	"net"
	"net/http"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"letterlock/internal/server/api"
	"letterlock/internal/server/guard"
	"letterlock/internal/site"
	"letterlock/web"
	"letterlock/wire"
)

// Secured is for a listener that visitors reach only by HTTPS, be it through a proxy.
func Secured(next http.Handler) http.Handler {
	return api.Over(wire.OverHTTPS, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// Two years. Subdomains are left alone, since they may be somebody else's.
		w.Header().Set("Strict-Transport-Security", "max-age=63072000")
		next.ServeHTTP(w, r)
	}))
}

// Authority is a host and a port as an https address writes them.
func Authority(host string, port int) string {
	return strings.TrimSuffix(net.JoinHostPort(host, strconv.Itoa(port)), ":443")
}

// Redirect sends a browser from plain HTTP to the HTTPS port, and only ever to a name that the certificates cover.
func Redirect(certificates Certificates, port int) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		host, err := site.ParseHost(r.Host)
		switch {
		case err != nil || !certificates.Covers(host):
			http.Error(w, "No site here has this address. Check the address that you typed.", http.StatusMisdirectedRequest)
		case r.Method != http.MethodGet && r.Method != http.MethodHead:
			// A redirect would hide from a program that it is sending its secrets in the clear.
			http.Error(w, "This site answers only at its https:// address.", http.StatusForbidden)
		default:
			target := url.URL{Scheme: "https", Host: Authority(host, port), Path: r.URL.Path}
			http.Redirect(w, r, target.String(), http.StatusMovedPermanently)
		}
	})
}

var basePaths = regexp.MustCompile(`^(/[\w~-][\w.~-]*)*$`)

// ParseBasePath returns a sub-path with a slash before it and none after, or "" for the root.
func ParseBasePath(typed string) (string, error) {
	base := strings.TrimSuffix("/"+strings.TrimPrefix(typed, "/"), "/")
	if !basePaths.MatchString(base) {
		return "", fmt.Errorf("%q is not a path such as /tips", typed)
	}
	if base != "" && slices.ContainsFunc(append(web.Paths(), "/api", "/healthz"), func(own string) bool { return firstFolder(own) == firstFolder(base) }) {
		return "", fmt.Errorf("the site itself uses /%s; choose another path", firstFolder(base))
	}
	return base, nil
}

func firstFolder(absolute string) string { return strings.Split(absolute, "/")[1] }

// Under serves next below a parsed base path, whether or not a proxy has taken that off already.
func Under(base string, next http.Handler) http.Handler {
	if base == "" {
		return next
	}
	stripped := http.StripPrefix(base, next)
	// The pages' links are relative, so they need the slash.
	addSlash := guard.Handler(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Location", "./"+path.Base(base)+"/")
		w.WriteHeader(http.StatusFound)
	}))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.URL.Path == base:
			addSlash.ServeHTTP(w, r)
		case strings.HasPrefix(r.URL.EscapedPath(), base+"/"):
			stripped.ServeHTTP(w, r)
		default:
			next.ServeHTTP(w, r)
		}
	})
}
