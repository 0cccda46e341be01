package site

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"sync"

	"golang.org/x/net/idna"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/typed"
)

// maxRemembered bounds the names that visitors can make the server keep.
const maxRemembered = 10_000

// ErrUnknownHost means that no site answers to a request's host name.
var ErrUnknownHost = fault.New(fault.Misdirected, "unknown_host", "No site here has this address. Check the address that you typed. "+
	"If you run this server: `letterlock site list` shows its names, and a proxy in front of it must pass on the Host header.")

var hostNames = idna.New(idna.MapForLookup(), idna.BidiRule(), idna.VerifyDNSLength(true))

// ParseHost returns a host name as it is stored, from how an operator or a browser writes it.
func ParseHost(text string) (string, error) {
	host := typed.Trim(text)
	if name, _, err := net.SplitHostPort(host); err == nil && !strings.Contains(host, "/") {
		host = name
	}
	if address, err := netip.ParseAddr(strings.Trim(host, "[]")); err == nil {
		return address.String(), nil
	}
	host, err := hostNames.ToASCII(strings.TrimSuffix(host, "."))
	if err != nil {
		return "", fmt.Errorf("%q is not a host name such as tips.example.org", text)
	}
	return host, nil
}

// IsOnion reports whether a parsed host name is an onion address.
func IsOnion(host string) bool { return strings.HasSuffix(host, ".onion") }

func isLoopback(host string) bool {
	address, _ := netip.ParseAddr(host)
	return host == "localhost" || address.IsLoopback()
}

// hostCache holds what host names meant at one version of the database.
type hostCache struct {
	mutex   sync.Mutex
	version int64
	sites   map[hostKey]store.SiteID
}

type hostKey struct {
	header  string
	overTor bool
}

// Resolve finds the site for a request's Host header, or fails with [ErrUnknownHost].
func (s *Service) Resolve(ctx context.Context, header string, overTor bool) (store.SiteID, error) {
	version, err := s.DB.Version(ctx)
	if err != nil {
		return 0, err
	}
	cache, key := &s.hosts, hostKey{header, overTor}
	cache.mutex.Lock()
	id, known := cache.sites[key]
	known = known && cache.version == version
	cache.mutex.Unlock()
	if known {
		return id, nil
	}
	host, err := ParseHost(header)
	if err != nil {
		host = ""
	}
	id, err = store.Query(ctx, s.DB, store.FirstSite, func(tx *store.Tx) (store.SiteID, error) { return resolve(tx, host, overTor) })
	if err != nil || host == "" {
		return id, err
	}
	cache.mutex.Lock()
	defer cache.mutex.Unlock()
	if cache.sites == nil || cache.version != version || len(cache.sites) >= maxRemembered {
		cache.version, cache.sites = version, map[hostKey]store.SiteID{}
	}
	cache.sites[key] = id
	return id, nil
}

// resolve lets the first site take every other name until it is given one of its own. An onion address counts
// only over Tor, and no other name does there, so that asking under one name cannot tie it to the other.
func resolve(tx *store.Tx, host string, overTor bool) (store.SiteID, error) {
	if IsOnion(host) == overTor {
		if id, err := tx.SiteNamed(host); !errors.Is(err, fault.NotFound) {
			return id, err
		}
	}
	if overTor {
		return 0, ErrUnknownHost
	}
	names, err := tx.Hosts()
	if err != nil || len(slices.DeleteFunc(names, IsOnion)) == 0 {
		return store.FirstSite, err
	}
	// With several sites, a proxy that drops the Host header must not send everybody to the first.
	if others, err := tx.HasOtherSites(); err != nil || (isLoopback(host) && !others) {
		return store.FirstSite, err
	}
	return 0, ErrUnknownHost
}

// AddHosts gives a site parsed host names. It fails if another site has one of them.
func (s *Service) AddHosts(ctx context.Context, id store.SiteID, hosts ...string) error {
	return s.DB.Write(ctx, id, func(tx *store.Tx) error { return addHosts(tx, id, hosts) })
}

func addHosts(tx *store.Tx, id store.SiteID, hosts []string) error {
	for _, host := range hosts {
		owner, err := tx.SiteNamed(host)
		if errors.Is(err, fault.NotFound) {
			err = tx.AddHost(host)
		} else if err == nil && owner != id {
			err = fmt.Errorf("another site already has the name %s", host)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Hosts lists the names of all sites.
func (s *Service) Hosts(ctx context.Context) ([]store.Host, error) {
	return store.Query(ctx, s.DB, store.NoSite, (*store.Tx).AllHosts)
}
