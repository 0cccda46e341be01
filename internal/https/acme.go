package https

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/caddyserver/certmagic"
	"github.com/mholt/acmez/v3"
	"github.com/mholt/acmez/v3/acme"
	"go.uber.org/zap"

	"letterlock/internal/site"
	"letterlock/internal/store"
	"letterlock/wire"
)

var errNotOurs = errors.New("no site has this name")

// ACMEOptions say which CA to ask, and where it can reach this server.
type ACMEOptions struct {
	Directory string
	// Roots, if set, replace the system's for the connection to the CA.
	Roots *x509.CertPool
	Email string
	// Folder keeps the account and the certificates.
	Folder string
	Hosts  Hosts
	// Address is that of the TLS listener. HTTPPort is 0, or the port there that serves [ACME.Challenges].
	Address      *net.TCPAddr
	HTTPPort     int
	RenewalCheck time.Duration
}

// ACME gets and renews a certificate for each name that a site has. Nothing a visitor sends makes it ask for one.
type ACME struct {
	hosts  Hosts
	cache  *certmagic.Cache
	config *certmagic.Config
	issuer *certmagic.ACMEIssuer

	mutex sync.RWMutex
	names map[string]*managedName
}

type managedName struct {
	stop    context.CancelFunc
	failure error
}

// CanCertify reports whether a parsed host name is one to ask a CA about.
func CanCertify(host string) bool { return !site.IsOnion(host) && net.ParseIP(host) == nil }

// NewACME contacts nobody before [ACME.Maintain] runs.
func NewACME(options ACMEOptions) *ACME {
	// certmagic's own log lines name visitors' addresses. Its events do not.
	silent := zap.NewNop()
	a := &ACME{hosts: options.Hosts, names: map[string]*managedName{}}
	a.cache = certmagic.NewCache(certmagic.CacheOptions{
		GetConfigForCert:   func(certmagic.Certificate) (*certmagic.Config, error) { return a.config, nil },
		RenewCheckInterval: options.RenewalCheck,
		Logger:             silent,
	})
	a.config = certmagic.New(a.cache, certmagic.Config{
		Storage: &certmagic.FileStorage{Path: options.Folder},
		// An OCSP responder is a host that the operator did not choose.
		OCSP:    certmagic.OCSPConfig{DisableStapling: true},
		OnEvent: a.onEvent,
		Logger:  silent,
	})
	a.issuer = certmagic.NewACMEIssuer(a.config, certmagic.ACMEIssuer{
		CA: options.Directory, TrustedRoots: options.Roots, Email: options.Email, Agreed: true,
		// Finding these ports taken, certmagic leaves the challenges to our listeners.
		ListenHost: options.Address.IP.String(), AltTLSALPNPort: options.Address.Port, AltHTTPPort: options.HTTPPort,
		DisableHTTPChallenge: options.HTTPPort == 0,
		Logger:               silent,
	})
	// Retries would otherwise go to Let's Encrypt's staging CA.
	a.issuer.TestCA = ""
	a.config.Issuers = []certmagic.Issuer{a.issuer}
	return a
}

func (a *ACME) onEvent(_ context.Context, event string, data map[string]any) error {
	name, _ := data["identifier"].(string)
	switch event {
	case "cert_obtaining":
		// A failing renewal is retried even after its name was removed.
		if !a.Covers(name) {
			return certmagic.ErrNoRetry{Err: errNotOurs}
		}
	case "cert_obtained":
		slog.Info("got a certificate", "name", name)
		a.record(name, nil)
	case "cert_failed":
		failure, _ := data["error"].(error)
		a.record(name, failure)
	}
	return nil
}

func (a *ACME) record(name string, failure error) {
	if failure != nil && !errors.Is(failure, context.Canceled) {
		slog.Error("no new certificate; check that the name leads to this server's ports 443 and 80", "name", name, "error", failure)
	}
	if problem, fromCA := errors.AsType[acme.Problem](failure); fromCA && problem.Detail != "" {
		failure = errors.New("the certificate authority says: " + problem.Detail)
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if managed := a.names[name]; managed != nil {
		managed.failure = failure
	}
}

// Maintain implements [Certificates].
func (a *ACME) Maintain(ctx context.Context) error {
	defer a.cache.Stop()
	refreshUntilDone(ctx, func() {
		if err := a.followHosts(ctx); err != nil && ctx.Err() == nil {
			slog.Error("cannot bring the certificates in line with the sites' names", "error", err)
		}
	})
	return nil
}

// followHosts is the only code that adds to names or deletes from it, so it reads the map without the lock.
func (a *ACME) followHosts(ctx context.Context) error {
	hosts, err := a.hosts(ctx)
	if err != nil {
		return err
	}
	wanted, added := map[string]bool{}, false
	for _, host := range hosts {
		wanted[host.Name] = true
		if CanCertify(host.Name) && a.names[host.Name] == nil {
			a.manage(ctx, host.Name)
			added = true
		}
	}
	for name := range a.names {
		if !wanted[name] {
			err = errors.Join(err, a.forget(ctx, name))
		}
	}
	if added {
		// A stored certificate may have run out while the server was down.
		err = errors.Join(err, a.cache.RenewManagedCertificates(ctx))
	}
	return err
}

func (a *ACME) manage(ctx context.Context, name string) {
	ctx, stop := context.WithCancel(ctx)
	a.mutex.Lock()
	a.names[name] = &managedName{stop: stop}
	a.mutex.Unlock()
	_, err := a.config.CacheManagedCertificate(ctx, name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		slog.Warn("replacing a stored certificate that cannot be read", "name", name, "error", err)
		if err := a.deleteStored(ctx, name); err != nil {
			a.record(name, err)
			return
		}
	}
	if err != nil {
		a.record(name, a.config.ManageAsync(ctx, []string{name}))
	}
}

func (a *ACME) forget(ctx context.Context, name string) error {
	a.mutex.Lock()
	a.names[name].stop()
	delete(a.names, name)
	a.mutex.Unlock()
	a.cache.RemoveManaged([]certmagic.SubjectIssuer{{Subject: name}})
	return a.deleteStored(ctx, name)
}

func (a *ACME) deleteStored(ctx context.Context, name string) error {
	return a.config.Storage.Delete(ctx, certmagic.StorageKeys.CertsSitePrefix(a.issuer.IssuerKey(), name))
}

// Covers implements [Certificates].
func (a *ACME) Covers(host string) bool {
	a.mutex.RLock()
	defer a.mutex.RUnlock()
	return a.names[host] != nil
}

// Listen implements [Certificates]. It also answers the CA's TLS-ALPN challenges.
func (a *ACME) Listen(plain net.Listener) net.Listener {
	return listen(plain, func(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
		if !a.Covers(strings.ToLower(hello.ServerName)) {
			return nil, errNotOurs
		}
		return a.config.GetCertificate(hello)
	}, acmez.ACMETLS1Protocol)
}

// Challenges answers the CA's HTTP challenges, and leaves other requests to next.
func (a *ACME) Challenges(next http.Handler) http.Handler { return a.issuer.HTTPChallengeHandler(next) }

// Health implements [Certificates].
func (a *ACME) Health(ctx context.Context, id store.SiteID) ([]wire.PartHealth, error) {
	hosts, err := a.hosts(ctx)
	var parts []wire.PartHealth
	for _, host := range hosts {
		if host.Site == id && CanCertify(host.Name) {
			parts = append(parts, a.health(host.Name))
		}
	}
	return parts, err
}

func (a *ACME) health(name string) wire.PartHealth {
	var leaf *x509.Certificate
	if held := a.cache.AllMatchingCertificates(name); len(held) > 0 {
		leaf = held[0].Leaf
	}
	a.mutex.RLock()
	defer a.mutex.RUnlock()
	if managed := a.names[name]; managed != nil {
		return describe(name, leaf, managed.failure)
	}
	return describe(name, leaf, nil)
}
