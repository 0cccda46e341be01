package https

import (
	"bytes"
	"cmp"
	"crypto"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"slices"
	"time"

	"letterlock/internal/textfile"
)

// maxChain is in certificates. More means that a bundle of roots was given by mistake.
const maxChain = 32

// chain is a certificate, followed by those that vouch for it.
type chain []*x509.Certificate

// readChain reads certificates in any order, and returns them as TLS needs them for the key.
func readChain(chainFile, keyFile string) (chain, crypto.Signer, error) {
	all, err := textfile.ReadCertificates(chainFile)
	if err != nil {
		return nil, nil, err
	}
	if len(all) > maxChain {
		return nil, nil, fmt.Errorf("%s holds more than %d certificates: give only the site's own and its issuers'", chainFile, maxChain)
	}
	var certificates []*x509.Certificate
	var unreadable error
	for i, der := range all {
		certificate, err := x509.ParseCertificate(der)
		if err != nil {
			// Browsers take some issuers that Go refuses, so this one is served as it is.
			unreadable = fmt.Errorf("certificate %d in %s cannot be read: %w", i+1, chainFile, err)
			certificate = &x509.Certificate{Raw: der}
		}
		if !slices.ContainsFunc(certificates, certificate.Equal) {
			certificates = append(certificates, certificate)
		}
	}
	key, err := textfile.ReadPrivateKey(keyFile)
	if err != nil {
		return nil, nil, err
	}
	ordered, err := order(certificates, key.Public())
	if err != nil {
		return nil, nil, cmp.Or(unreadable, err)
	}
	return ordered, key, nil
}

// order starts with the key's certificate, and follows each with its issuer.
// Certificates that are left over come last, since they may be another way to a root.
func order(certificates []*x509.Certificate, key crypto.PublicKey) (chain, error) {
	var own, others []*x509.Certificate
	for _, certificate := range certificates {
		if public, ok := key.(interface{ Equal(crypto.PublicKey) bool }); ok && public.Equal(certificate.PublicKey) {
			own = append(own, certificate)
		} else {
			others = append(others, certificate)
		}
	}
	if len(own) == 0 {
		return nil, errors.New("the private key does not match any of the certificates")
	}
	// A renewed certificate may have been added below the old one, and may not be valid yet.
	if begun := slices.DeleteFunc(slices.Clone(own), func(c *x509.Certificate) bool { return time.Now().Before(c.NotBefore) }); len(begun) > 0 {
		own = begun
	}
	ordered := chain{slices.MaxFunc(own, func(a, b *x509.Certificate) int { return a.NotAfter.Compare(b.NotAfter) })}
	for {
		last := ordered[len(ordered)-1]
		// A root may be there twice. The copy that an older root signed leads further.
		i := slices.IndexFunc(others, func(c *x509.Certificate) bool { return issued(c, last) && !issued(c, c) })
		if i < 0 {
			i = slices.IndexFunc(others, func(c *x509.Certificate) bool { return issued(c, last) })
		}
		if i < 0 {
			return append(ordered, others...), nil
		}
		ordered = append(ordered, others[i])
		others = slices.Delete(others, i, i+1)
	}
}

func issued(issuer, certificate *x509.Certificate) bool {
	return bytes.Equal(issuer.RawSubject, certificate.RawIssuer) &&
		issuer.CheckSignature(certificate.SignatureAlgorithm, certificate.RawTBSCertificate, certificate.Signature) == nil
}

// lacksIssuer reports whether nothing in the chain signed its first certificate. That is no
// fault if a private root signed it directly, which cannot be told from here.
func (c chain) lacksIssuer() bool {
	return !slices.ContainsFunc(c, func(issuer *x509.Certificate) bool { return issued(issuer, c[0]) })
}

func (c chain) withKey(key crypto.Signer) *tls.Certificate {
	certificate := &tls.Certificate{Leaf: c[0], PrivateKey: key}
	for _, link := range c {
		certificate.Certificate = append(certificate.Certificate, link.Raw)
	}
	return certificate
}
