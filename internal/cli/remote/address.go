// Package remote reaches a site from the command line. It trusts neither the
// site nor the network, and tells them as little as it can about this machine.
package remote

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"path"
	"slices"
	"strings"

	"golang.org/x/net/idna"

	"letterlock/client"
	"letterlock/internal/typed"
)

// pageNames are what an address copied from a browser may end in.
var pageNames = []string{"staff", "staff.html", "index.html"}

// Address is where a site is.
type Address struct {
	// Base has no slash at its end: https://example.org/tips.
	Base string
	// Fragment is empty or starts with #. It is never sent, and names no channel or page.
	Fragment string
	// Channel is the id of the channel that the link leads to, if any.
	Channel string

	onion bool
}

// Link returns the address as a site publishes it.
func (a Address) Link() string { return a.Base + "/" + a.Fragment }

// ParseAddress reads the address of either of a site's pages. It refuses plain
// HTTP unless the host is this machine or an onion service.
func ParseAddress(text string) (Address, error) {
	text = typed.Unwrap(text)
	hasScheme := strings.Contains(text, "://")
	if !hasScheme {
		text = "https://" + text
	}
	u, err := url.Parse(text)
	if err != nil || u.Hostname() == "" || (u.Scheme != "http" && u.Scheme != "https") {
		return Address{}, errors.New("the site's address must look like https://example.org/")
	}
	if u.User != nil {
		return Address{}, errors.New("the site's address must not hold a username or password")
	}
	host, err := asciiHost(u)
	if err != nil {
		return Address{}, fmt.Errorf("the site's host name is not valid: %w", err)
	}
	u.Host = host
	address := Address{onion: isOnion(u.Hostname())}
	needsNoTLS := address.onion || IsLoopback(u.Hostname())
	if needsNoTLS && !hasScheme {
		u.Scheme = "http"
	}
	if u.Scheme == "http" && !needsNoTLS {
		return Address{}, errors.New("anyone on the way can read and change plain http; use https, or an .onion address")
	}
	folder := path.Clean("/" + u.EscapedPath())
	if slices.Contains(pageNames, path.Base(folder)) {
		folder = path.Dir(folder)
	}
	address.Base = u.Scheme + "://" + u.Host + strings.TrimSuffix(folder, "/")
	pin, channel := client.SplitFragment(u.EscapedFragment())
	address.Channel = channel
	if pin != "" {
		address.Fragment = "#" + pin
	}
	return address, nil
}

// asciiHost spells the host as it would be looked up, so that no other spelling hides an onion name.
func asciiHost(u *url.URL) (string, error) {
	if _, err := netip.ParseAddr(u.Hostname()); err == nil {
		return u.Host, nil
	}
	name, err := idna.New(idna.MapForLookup(), idna.StrictDomainName(false)).ToASCII(u.Hostname())
	if u.Port() != "" {
		name = net.JoinHostPort(name, u.Port())
	}
	return name, err
}

func isOnion(host string) bool {
	return strings.HasSuffix(strings.TrimRight(strings.ToLower(host), "."), ".onion")
}

// IsLoopback reports whether host, which has no port, is this machine.
func IsLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return host == "localhost" || (err == nil && ip.IsLoopback())
}
