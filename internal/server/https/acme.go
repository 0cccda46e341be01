package https

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/caddyserver/certmagic"
	"github.com/mholt/acmez/v3"
	"github.com/mholt/acmez/v3/acme"
	"go.uber.org/zap"

	"letterlock/internal/site"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// longestRetry bounds the pause after trouble that certmagic does not retry itself, such as with the database.
const longestRetry = 10 * time.Minute

var errNotOurs = errors.New("no site has this name")

// silent replaces certmagic's own log, whose lines name visitors' addresses. Its events do not.
var silent = zap.NewNop()

// ACMEOptions say which CA to ask, and where it can reach this server.
type ACMEOptions struct {
	Directory string
	// Roots, if set, replace the system's for the connection to the CA.
	Roots *x509.CertPool
	Email string
	// DB keeps the account and the certificates, for all servers that use it.
	DB    *store.DB
	Hosts Hosts
	// Address is that of the TLS listener. HTTPPort is 0, or the port there that serves [ACME.Challenges].
	Address      *net.TCPAddr
	HTTPPort     int
	RenewalCheck time.Duration
}

// ACME gets and renews a certificate for each name that a site has. Nothing a visitor sends makes it ask for one.
type ACME struct {
	storage *storage
	cache   *certmagic.Cache
	options ACMEOptions
	// config and issuer serve certificates and answer challenges. They order nothing.
	config *certmagic.Config
	issuer *certmagic.ACMEIssuer

	mutex sync.RWMutex
	names map[string]*managedName
}

type managedName struct {
	orderer *certmagic.Config
	// stop ends the work on the name.
	stop context.CancelFunc
}

// CanCertify reports whether a parsed host name is one to ask a CA about.
func CanCertify(host string) bool { return !site.IsOnion(host) && net.ParseIP(host) == nil }

// NewACME contacts nobody before [ACME.Maintain] runs.
func NewACME(options ACMEOptions) *ACME {
	a := &ACME{options: options, names: map[string]*managedName{}}
	a.storage = &storage{leases: newLeases(options.DB)}
	a.cache = certmagic.NewCache(certmagic.CacheOptions{
		GetConfigForCert:   a.ordererOf,
		RenewCheckInterval: options.RenewalCheck,
		Logger:             silent,
	})
	a.config, a.issuer = a.newConfig()
	return a
}

func (a *ACME) newConfig() (*certmagic.Config, *certmagic.ACMEIssuer) {
	config := certmagic.New(a.cache, certmagic.Config{
		Storage: a.storage, DisableStorageCheck: true,
		// An OCSP responder is a host that the operator did not choose.
		OCSP:   certmagic.OCSPConfig{DisableStapling: true},
		Logger: silent,
	})
	options := a.options
	issuer := certmagic.NewACMEIssuer(config, certmagic.ACMEIssuer{
		CA: options.Directory, TrustedRoots: options.Roots, Email: options.Email, Agreed: true,
		// Finding these ports taken, certmagic leaves the challenges to our listeners.
		ListenHost: options.Address.IP.String(), AltTLSALPNPort: options.Address.Port, AltHTTPPort: options.HTTPPort,
		DisableHTTPChallenge: options.HTTPPort == 0,
		Logger:               silent,
	})
	// Retries would otherwise go to Let's Encrypt's staging CA.
	issuer.TestCA = ""
	config.Issuers = []certmagic.Issuer{issuer}
	return config, issuer
}

// newOrderer returns a configuration for ordering one name's certificate. It has an issuer
// of its own, because each order chooses the challenges that the issuer may try.
func (a *ACME) newOrderer() *certmagic.Config {
	config, issuer := a.newConfig()
	config.OnEvent = func(ctx context.Context, event string, data map[string]any) error {
		return a.onEvent(ctx, issuer, event, data)
	}
	return config
}

func (a *ACME) ordererOf(certificate certmagic.Certificate) (*certmagic.Config, error) {
	a.mutex.RLock()
	defer a.mutex.RUnlock()
	for _, name := range certificate.Names {
		if managed := a.names[name]; managed != nil {
			return managed.orderer, nil
		}
	}
	return nil, errNotOurs
}

func (a *ACME) onEvent(ctx context.Context, issuer *certmagic.ACMEIssuer, event string, data map[string]any) error {
	name, _ := data["identifier"].(string)
	switch event {
	case "cert_obtaining":
		last, err := a.awaitTurn(ctx, name)
		if err != nil {
			return err
		}
		useTLS, useHTTP := last.next(time.Now(), a.options.HTTPPort != 0)
		issuer.DisableTLSALPNChallenge, issuer.DisableHTTPChallenge = !useTLS, !useHTTP
	case "cert_obtained":
		slog.Info("got a certificate", "name", name)
		if err := a.storage.Delete(ctx, a.failureKey(name)); err != nil {
			return err
		}
		return a.storage.Delete(ctx, lastChallengeKey(a.issuer.IssuerKey(), name))
	case "cert_failed":
		if failure, _ := data["error"].(error); failure != nil && ctx.Err() == nil {
			return a.record(ctx, name, failure)
		}
	}
	return nil
}

func (a *ACME) folder(name string) string {
	return certmagic.StorageKeys.CertsSitePrefix(a.issuer.IssuerKey(), name)
}

func (a *ACME) failureKey(name string) string { return path.Join(a.folder(name), "failure") }

// record stores a failure, since an admin may ask another server than the one that met it.
func (a *ACME) record(ctx context.Context, name string, failure error) error {
	slog.Error("no new certificate; check that the name leads to this server's ports 443 and 80", "name", name, "error", failure)
	text := failure.Error()
	if problem, fromCA := errors.AsType[acme.Problem](failure); fromCA && problem.Detail != "" {
		text = "the certificate authority says: " + problem.Detail
	}
	return a.storage.Store(ctx, a.failureKey(name), []byte(text))
}

// Maintain implements [Certificates].
func (a *ACME) Maintain(ctx context.Context) error {
	var keeping sync.WaitGroup
	keeping.Go(func() { a.storage.keep(ctx, leaseRenewal) })
	defer keeping.Wait()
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
	hosts, err := a.options.Hosts(ctx)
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
			a.forget(name)
		}
	}
	if added {
		// A stored certificate may have run out while the server was down.
		return a.cache.RenewManagedCertificates(ctx)
	}
	return nil
}

func (a *ACME) manage(ctx context.Context, name string) {
	ctx, stop := context.WithCancel(ctx)
	orderer := a.newOrderer()
	a.mutex.Lock()
	a.names[name] = &managedName{orderer, stop}
	a.mutex.Unlock()
	if a.load(ctx, name) == nil {
		return
	}
	go func() {
		for retry := refreshEvery; ; retry = min(2*retry, longestRetry) {
			err := a.obtain(ctx, orderer, name)
			if err == nil || ctx.Err() != nil {
				return
			}
			slog.Error("no certificate yet; trying again", "name", name, "error", err)
			pause(ctx, retry)
		}
	}()
}

func (a *ACME) load(ctx context.Context, name string) error {
	_, err := a.config.CacheManagedCertificate(ctx, name)
	return err
}

func isDamage(err error) bool {
	return err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, errUnread)
}

// obtain puts a certificate to use, which this server orders unless another does.
func (a *ACME) obtain(ctx context.Context, orderer *certmagic.Config, name string) error {
	err := a.load(ctx, name)
	if isDamage(err) {
		err = a.discardDamaged(ctx, name)
	}
	if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	// Despite its name, this returns only once the certificate is stored, or after 30 days of failures.
	if err := orderer.ObtainCertAsync(ctx, name); err != nil {
		return err
	}
	return a.load(ctx, name)
}

// discardDamaged is load, but deletes what is damaged. It takes certmagic's lock for the name, because
// a new key also fails to fit the old certificate while another server is half way through a renewal.
func (a *ACME) discardDamaged(ctx context.Context, name string) error {
	lock := "issue_cert_" + name
	if err := a.storage.Lock(ctx, lock); err != nil {
		return err
	}
	defer func() { _ = a.storage.Unlock(context.WithoutCancel(ctx), lock) }()
	err := a.load(ctx, name)
	if !isDamage(err) {
		return err
	}
	slog.Warn("replacing a stored certificate that cannot be read", "name", name, "error", err)
	return cmp.Or(a.storage.Delete(ctx, a.folder(name)), fs.ErrNotExist)
}

// forget has nothing to delete: the database did that with the name.
func (a *ACME) forget(name string) {
	a.mutex.Lock()
	a.names[name].stop()
	delete(a.names, name)
	a.mutex.Unlock()
	a.cache.RemoveManaged([]certmagic.SubjectIssuer{{Subject: name}})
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
		// Another server may order for a new name before this one has heard of it.
		challenge := hello.ServerName != "" && slices.Equal(hello.SupportedProtos, []string{acmez.ACMETLS1Protocol})
		if !challenge && !a.Covers(strings.ToLower(hello.ServerName)) {
			return nil, errNotOurs
		}
		return a.config.GetCertificate(hello)
	}, acmez.ACMETLS1Protocol)
}

// Challenges answers the CA's HTTP challenges, and leaves other requests to next.
func (a *ACME) Challenges(next http.Handler) http.Handler { return a.issuer.HTTPChallengeHandler(next) }

// Health implements [Certificates].
func (a *ACME) Health(ctx context.Context, id store.SiteID) ([]wire.PartHealth, error) {
	hosts, err := a.options.Hosts(ctx)
	if err != nil {
		return nil, err
	}
	var parts []wire.PartHealth
	for _, host := range hosts {
		if host.Site == id && CanCertify(host.Name) {
			part, err := a.health(ctx, host.Name)
			if err != nil {
				return nil, err
			}
			parts = append(parts, part)
		}
	}
	return parts, nil
}

func (a *ACME) health(ctx context.Context, name string) (wire.PartHealth, error) {
	var leaf *x509.Certificate
	if held := a.cache.AllMatchingCertificates(name); len(held) > 0 {
		leaf = held[0].Leaf
	}
	failure, err := a.storage.Load(ctx, a.failureKey(name))
	if errors.Is(err, fs.ErrNotExist) {
		return describe(name, leaf, "", nil), nil
	}
	return describe(name, leaf, "certificate_refused", errors.New(string(failure))), err
}
