package main

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"letterlock/internal/server"
	"letterlock/internal/server/guard"
	"letterlock/internal/server/https"
	"letterlock/internal/site"
)

type httpsFlags struct {
	Listen       string        `placeholder:"HOST:PORT" help:"Where to listen (127.0.0.1:8080, or :443 with a certificate)."`
	Domain       []string      `placeholder:"NAME" help:"The first site's host name. Without --tls-cert or --behind-proxy, every site gets certificates by ACME, and you accept the CA's terms."`
	ACMEURL      string        `name:"acme-directory" default:"https://acme-v02.api.letsencrypt.org/directory" placeholder:"URL" help:"The CA to ask (Let's Encrypt)."`
	ACMERoot     string        `name:"acme-root" type:"path" placeholder:"FILE" help:"Trust these PEM roots, instead of the system's, to reach the CA."`
	ACMEEmail    string        `name:"acme-email" placeholder:"ADDRESS" help:"A contact address to give the CA."`
	RenewalCheck time.Duration `default:"10m" placeholder:"TIME" help:"How often to look whether an ACME certificate is due (${default})."`
	TLSCert      []string      `name:"tls-cert" placeholder:"FILE" help:"Use this certificate chain, in PEM or DER, and reload it when it changes. Repeat it for more sites."`
	TLSKey       []string      `name:"tls-key" placeholder:"FILE" help:"The key of each --tls-cert, in the same order."`
	HTTPPort     *uint16       `name:"http-port" placeholder:"PORT" help:"Redirect plain HTTP from this port, or 0 for none (80 if HTTPS is on 443)."`
	BehindProxy  bool          `help:"Declare that visitors reach --listen only through a proxy that speaks HTTPS to them."`
	BasePath     string        `placeholder:"PATH" help:"The sub-path, such as /tips, under which a proxy offers the site."`
}

// publicListener takes the connections of visitors without Tor.
type publicListener struct {
	httpsFlags
	listener, redirects net.Listener
	files               *https.Files
	roots               *x509.CertPool
}

func (f httpsFlags) endsTLS() bool {
	return !f.BehindProxy && (len(f.Domain) > 0 || len(f.TLSCert) > 0)
}

func (f httpsFlags) usesACME() bool { return f.endsTLS() && len(f.TLSCert) == 0 }

// openPublicListener checks the flags, reads the files that they name and takes the ports.
func (f httpsFlags) openPublicListener(ctx context.Context) (*publicListener, error) {
	e := &publicListener{httpsFlags: f}
	for _, step := range []func() error{e.checkFlags, e.readFiles, e.parseNames} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	var err error
	if e.listener, err = listenForBrowsers(ctx, e.Listen, "--listen"); err != nil {
		return nil, err
	}
	if port := e.httpPort(); port != 0 {
		if e.redirects, err = listen(ctx, net.JoinHostPort(e.address().IP.String(), strconv.Itoa(port)), "--http-port"); err != nil {
			e.close()
			return nil, err
		}
	}
	return e, nil
}

func (e *publicListener) checkFlags() error {
	if e.Listen == "" {
		e.Listen = "127.0.0.1:8080"
		if e.endsTLS() {
			e.Listen = ":443"
		}
	}
	address, unresolved := net.ResolveTCPAddr("tcp", e.Listen)
	directory, err := url.Parse(e.ACMEURL)
	switch {
	case unresolved != nil:
		return fmt.Errorf("%w; choose another with --listen", unresolved)
	case len(e.TLSCert) != len(e.TLSKey):
		return errors.New("give one --tls-key for each --tls-cert")
	case e.BehindProxy && len(e.TLSCert) > 0:
		return errors.New("with --behind-proxy the proxy holds the certificate; leave out that or --tls-cert")
	case !e.endsTLS() && e.HTTPPort != nil && *e.HTTPPort != 0:
		return errors.New("--http-port redirects to this server's own HTTPS, which needs --domain or --tls-cert, without --behind-proxy")
	case !e.endsTLS() && !e.BehindProxy && !address.IP.IsLoopback():
		return fmt.Errorf("plain HTTP on %s is refused: browsers offer no WebCrypto there, so nobody could send or read a report. "+
			"Use --domain NAME to get a certificate, --tls-cert and --tls-key for your own, or --behind-proxy if a proxy adds HTTPS", e.Listen)
	case err != nil || directory.Scheme != "https" || directory.Host == "":
		return errors.New("--acme-directory must be an https:// address")
	case e.RenewalCheck <= 0:
		return errors.New("--renewal-check must be above 0")
	}
	return nil
}

func (e *publicListener) readFiles() (err error) {
	if e.ACMERoot != "" {
		if e.roots, err = readRoots(e.ACMERoot, "--acme-root"); err != nil {
			return err
		}
	}
	if len(e.TLSCert) > 0 {
		e.files, err = https.LoadFiles(e.TLSCert, e.TLSKey)
	}
	return err
}

func (e *publicListener) parseNames() (err error) {
	if e.BasePath, err = https.ParseBasePath(e.BasePath); err != nil {
		return fmt.Errorf("--base-path: %w", err)
	}
	for i, name := range e.Domain {
		host, err := site.ParseHost(name)
		switch {
		case err != nil:
			return fmt.Errorf("--domain: %w", err)
		case site.IsOnion(host):
			return errors.New("--domain takes no onion address; a site gets one from --onion")
		case e.usesACME() && !https.CanCertify(host):
			return fmt.Errorf("--domain needs a name to get a certificate for, and %s is an IP address", host)
		case e.files != nil && !e.files.Covers(host):
			return fmt.Errorf("no --tls-cert is for the name %s: %w", host, e.files.CheckName(host))
		}
		e.Domain[i] = host
	}
	return nil
}

func (e *publicListener) address() *net.TCPAddr { return e.listener.Addr().(*net.TCPAddr) }

func (e *publicListener) httpPort() int {
	switch {
	case e.HTTPPort != nil:
		return int(*e.HTTPPort)
	case e.endsTLS() && e.address().Port == 443:
		return 80
	}
	return 0
}

func (e *publicListener) close() {
	_ = e.listener.Close()
	if e.redirects != nil {
		_ = e.redirects.Close()
	}
}

func (e *publicListener) listenerURL() string {
	if e.endsTLS() {
		return "https://" + e.address().String()
	}
	return "http://" + e.address().String()
}

// siteURL is where a browser finds the first site, as far as the flags tell.
func (e *publicListener) siteURL() string {
	switch {
	case len(e.Domain) == 0:
		return e.listenerURL() + e.BasePath
	case e.BehindProxy:
		return "https://" + https.Authority(e.Domain[0], 443) + e.BasePath
	}
	return "https://" + https.Authority(e.Domain[0], e.address().Port) + e.BasePath
}

// connect has the server answer on the listener once it runs.
func (e *publicListener) connect(app *server.Server) {
	handler := https.Under(e.BasePath, app.Handler())
	if e.endsTLS() || e.BehindProxy {
		handler = https.Secured(handler)
	}
	if !e.endsTLS() {
		app.Listen(e.listener, handler)
		return
	}
	certificates, plain := e.certificates(app)
	app.Oversight.Watch(certificates.Health)
	app.RunInBackground(certificates.Maintain)
	if e.redirects != nil {
		app.Listen(e.redirects, guard.Handler(plain))
	}
	app.ListenWithTLS(e.listener, certificates.Listen, handler)
}

// certificates also returns what answers plain HTTP.
func (e *publicListener) certificates(app *server.Server) (https.Certificates, http.Handler) {
	if e.files != nil {
		e.files.Hosts = app.Sites.Hosts
		return e.files, https.Redirect(e.files, e.address().Port)
	}
	acme := https.NewACME(https.ACMEOptions{
		Directory: e.ACMEURL, Roots: e.roots, Email: e.ACMEEmail, RenewalCheck: e.RenewalCheck,
		DB: app.Sites.DB, Hosts: app.Sites.Hosts,
		Address: e.address(), HTTPPort: e.httpPort(),
	})
	return acme, acme.Challenges(https.Redirect(acme, e.address().Port))
}
