package https

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"letterlock/internal/site"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// Files are certificates that the operator supplies and renews.
type Files struct {
	// Hosts must be set before [Files.Health] is called.
	Hosts Hosts

	mutex sync.RWMutex
	pairs []pair
}

type pair struct {
	chainFile, keyFile string
	// certificate is the last one that loaded, and failure is why the files now do not.
	certificate *tls.Certificate
	failure     error
	lacksIssuer bool
}

// LoadFiles reads one or more certificate chains, each with the key at the same place in keys.
func LoadFiles(chains, keys []string) (*Files, error) {
	files := &Files{}
	for i, chain := range chains {
		loaded := pair{chainFile: chain, keyFile: keys[i]}.reloaded()
		if loaded.failure != nil {
			return nil, loaded.failure
		}
		files.pairs = append(files.pairs, loaded)
	}
	return files, nil
}

func (p pair) reloaded() pair {
	chain, key, err := readChain(p.chainFile, p.keyFile)
	if err != nil {
		p.failure = fmt.Errorf("cannot use the certificate %s with the key %s: %w", p.chainFile, p.keyFile, err)
		return p
	}
	loaded := pair{chainFile: p.chainFile, keyFile: p.keyFile, certificate: chain.withKey(key), lacksIssuer: chain.lacksIssuer()}
	if p.certificate == nil || !slices.EqualFunc(p.certificate.Certificate, loaded.certificate.Certificate, bytes.Equal) {
		loaded.warn()
	}
	return loaded
}

// warn logs why browsers will refuse a certificate that is served all the same.
func (p pair) warn() {
	leaf := p.certificate.Leaf
	if time.Now().After(leaf.NotAfter) {
		slog.Warn("the certificate has expired, so browsers will refuse it", "file", p.chainFile, "expired", leaf.NotAfter)
	}
	if p.lacksIssuer {
		slog.Warn("the intermediate certificate is missing, so some browsers will refuse the site; "+
			"use the CA's full chain, or add the issuer's certificate to the file",
			"file", p.chainFile, "issuer", leaf.Issuer.String(), "download", strings.Join(leaf.IssuingCertificateURL, " "))
	}
	if len(leaf.DNSNames)+len(leaf.IPAddresses) == 0 {
		slog.Warn(errOnlyCommonName.Error(), "file", p.chainFile)
	}
}

func (f *Files) current() []pair {
	f.mutex.RLock()
	defer f.mutex.RUnlock()
	return f.pairs
}

// Maintain implements [Certificates]. Files that are half replaced leave the last good pair in use.
func (f *Files) Maintain(ctx context.Context) error {
	refreshUntilDone(ctx, func() {
		pairs := slices.Clone(f.current())
		for i, old := range pairs {
			if pairs[i] = old.reloaded(); pairs[i].failure != nil && old.failure == nil {
				slog.Error("the certificate's files changed, but the previous ones stay in use", "error", pairs[i].failure)
			}
		}
		f.mutex.Lock()
		defer f.mutex.Unlock()
		f.pairs = pairs
	})
	return nil
}

// pairFor returns the first pair that is for a host name, or else the first of all.
func (f *Files) pairFor(host string) (_ pair, covers bool) {
	pairs := f.current()
	i := slices.IndexFunc(pairs, func(p pair) bool { return p.certificate.Leaf.VerifyHostname(host) == nil })
	return pairs[max(i, 0)], i >= 0
}

// Covers implements [Certificates].
func (f *Files) Covers(host string) bool {
	_, covers := f.pairFor(host)
	return covers
}

var errOnlyCommonName = errors.New("the certificate has the name only as its Common Name, which browsers ignore; " +
	"have it issued again with the name in subjectAltName")

// CheckName says why no certificate is for a parsed host name, or returns nil if one is.
func (f *Files) CheckName(host string) error {
	if f.Covers(host) {
		return nil
	}
	for _, p := range f.current() {
		asIfListed := x509.Certificate{DNSNames: []string{p.certificate.Leaf.Subject.CommonName}}
		if asIfListed.VerifyHostname(host) == nil {
			return errOnlyCommonName
		}
	}
	return errors.New("no supplied certificate lists this name")
}

// Listen implements [Certificates].
func (f *Files) Listen(plain net.Listener) net.Listener {
	return listen(plain, func(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
		chosen, _ := f.pairFor(hello.ServerName)
		return chosen.certificate, nil
	})
}

// Health implements [Certificates].
func (f *Files) Health(ctx context.Context, id store.SiteID) ([]wire.PartHealth, error) {
	hosts, err := f.Hosts(ctx)
	var parts []wire.PartHealth
	for _, host := range hosts {
		if host.Site != id || site.IsOnion(host.Name) {
			continue
		}
		if chosen, covers := f.pairFor(host.Name); covers {
			parts = append(parts, chosen.health(host.Name))
		} else {
			parts = append(parts, describe(host.Name, nil, "certificate_missing", f.CheckName(host.Name)))
		}
	}
	if parts == nil && id == store.FirstSite {
		first := f.current()[0]
		parts = append(parts, first.health(firstName(first.certificate.Leaf)))
	}
	return parts, err
}

// health leaves out the files' paths, which are the operator's business and may name another site.
func (p pair) health(name string) wire.PartHealth {
	leaf := p.certificate.Leaf
	switch {
	case p.failure != nil:
		return describe(name, leaf, "certificate_files", errors.New("the changed files cannot be used; the server's log says why"))
	case len(leaf.DNSNames)+len(leaf.IPAddresses) == 0:
		return describe(name, nil, "certificate_missing", errOnlyCommonName)
	case p.lacksIssuer:
		return describe(name, leaf, "certificate_chain", errors.New("the file lacks the issuer's certificate; the server's log says more"))
	}
	return describe(name, leaf, "", nil)
}

func firstName(leaf *x509.Certificate) string {
	return cmp.Or(cmp.Or(leaf.DNSNames...), leaf.Subject.CommonName)
}
