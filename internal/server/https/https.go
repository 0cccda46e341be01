// Package https holds a server's certificates, from an ACME CA or from files, and the handlers around a public listener.
package https

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"net"
	"time"

	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// refreshEvery is how soon a new host name or a changed file is noticed.
const refreshEvery = 2 * time.Second

// Hosts lists the names of all sites.
type Hosts func(context.Context) ([]store.Host, error)

// Certificates is a source of certificates.
type Certificates interface {
	// Listen puts TLS on a listener.
	Listen(net.Listener) net.Listener
	// Covers reports whether a parsed host name is one that the operator set up.
	Covers(host string) bool
	// Health describes the certificates of one site.
	Health(context.Context, store.SiteID) ([]wire.PartHealth, error)
	// Maintain keeps the certificates current until its context ends.
	Maintain(context.Context) error
}

func listen(plain net.Listener, choose func(*tls.ClientHelloInfo) (*tls.Certificate, error), moreProtocols ...string) net.Listener {
	return tls.NewListener(plain, &tls.Config{
		MinVersion:     tls.VersionTLS12,
		GetCertificate: choose,
		NextProtos:     append([]string{"h2", "http/1.1"}, moreProtocols...),
		// For TLS 1.2: only forward secrecy with authenticated encryption.
		CipherSuites: []uint16{
			tls.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256, tls.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256,
			tls.TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384, tls.TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384,
			tls.TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256, tls.TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256,
		},
	})
}

func refreshUntilDone(ctx context.Context, refresh func()) {
	for ctx.Err() == nil {
		refresh()
		pause(ctx, refreshEvery)
	}
}

// pause reports whether ctx is still going after a time.
func pause(ctx context.Context, length time.Duration) bool {
	select {
	case <-time.After(length):
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}

// describe rates the certificate in use for a name, if any, and the last failure to get a newer one, if any.
func describe(name string, leaf *x509.Certificate, cause string, failure error) wire.PartHealth {
	health := wire.PartHealth{Part: "certificate", State: wire.Healthy, Name: name, Detail: name}
	if failure != nil {
		health.State, health.Cause, health.Detail = wire.Worrying, cause, name+": "+failure.Error()
	}
	switch now := time.Now(); {
	case leaf == nil && failure == nil:
		health.State, health.Cause, health.Detail = wire.Worrying, "certificate_awaited", name+": waiting for the certificate authority"
	case leaf == nil, now.After(leaf.NotAfter), now.Before(leaf.NotBefore):
		health.State = wire.Failing
	case leaf.NotAfter.Sub(now) < min(14*24*time.Hour, leaf.NotAfter.Sub(leaf.NotBefore)/6):
		health.State = wire.Worrying
	}
	if leaf != nil {
		health.ExpiresAt = leaf.NotAfter
	}
	return health
}
