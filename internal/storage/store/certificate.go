package store

import (
	"path"
	"time"
)

// These belong in a transaction on the first site, which keeps the certificates of all.

// CertificateFile is one thing that ACME keeps. A path that ends in .key is that of a private key.
type CertificateFile struct {
	Path    string
	Content []byte
}

// CertificateFileInfo describes a [CertificateFile].
type CertificateFileInfo struct {
	Path       string
	Size       int64
	ModifiedAt time.Time
}

const (
	certificateFileAt = ` FROM certificate_files WHERE site_id = $1 AND folder = $2 AND name = $3`
	// LIKE would read more into a path than it says, and a range would depend on the collation.
	certificateFilesUnder = ` FROM certificate_files WHERE site_id = $1 AND (folder || name = $2 OR substr(folder, 1, length($2) + 1) = $2 || '/')`
)

// CertificateFile returns the content at a path.
func (tx *Tx) CertificateFile(at string) ([]byte, error) {
	folder, name := path.Split(at)
	return queryOne(tx, single[[]byte], `SELECT content`+certificateFileAt, folder, name)
}

// CertificateFilesIn returns the files that are directly in a folder.
func (tx *Tx) CertificateFilesIn(folder string) ([]CertificateFile, error) {
	return queryAll(tx, func(f *CertificateFile) []any { return []any{&f.Path, &f.Content} },
		`SELECT folder || name, content FROM certificate_files WHERE site_id = $1 AND folder = $2`, folder+"/")
}

// CertificateFilesUnder describes the files at or below a path, in no order.
func (tx *Tx) CertificateFilesUnder(at string) ([]CertificateFileInfo, error) {
	return queryAll(tx, func(f *CertificateFileInfo) []any { return []any{&f.Path, &f.Size, &f.ModifiedAt} },
		`SELECT folder || name, length(content), modified_at`+certificateFilesUnder, at)
}

// SaveCertificateFile creates or replaces a file. Unless host is empty, it must be
// a name that a site has, and the file is deleted with that name.
func (tx *Tx) SaveCertificateFile(file CertificateFile, host string) error {
	folder, name := path.Split(file.Path)
	if err := tx.deleteCertificateFiles(certificateFileAt, folder, name); err != nil {
		return err
	}
	return tx.exec(`INSERT INTO certificate_files (site_id, folder, name, host, content, modified_at) VALUES ($1, $2, $3, nullif($4, ''), $5, $6)`,
		folder, name, host, append([]byte{}, file.Content...), tx.Now)
}

// DeleteCertificateFiles deletes the files at or below a path.
func (tx *Tx) DeleteCertificateFiles(at string) error {
	return tx.deleteCertificateFiles(certificateFilesUnder, at)
}

// deleteCertificateFiles asks for a scrub only if a key goes, since the other files change several times a day.
func (tx *Tx) deleteCertificateFiles(from string, args ...any) error {
	secret, err := queryOne(tx, single[bool], `SELECT EXISTS (SELECT 1`+from+` AND name LIKE '%.key')`, args...)
	switch {
	case err != nil:
		return err
	case secret:
		return tx.erase([]string{`DELETE` + from}, args...)
	}
	return tx.exec(`DELETE`+from, args...)
}

// CertificateLeaseTaken reports whether somebody holds a lease that has not lapsed.
func (tx *Tx) CertificateLeaseTaken(name string) (bool, error) {
	return queryOne(tx, single[bool], `SELECT EXISTS (SELECT 1 FROM certificate_leases WHERE site_id = $1 AND name = $2 AND expires_at > $3)`, name, tx.Now)
}

// TakeCertificateLease reports whether the lease was free, and so is now the holder's.
func (tx *Tx) TakeCertificateLease(name, holder string, length time.Duration) (bool, error) {
	if err := tx.exec(`DELETE FROM certificate_leases WHERE site_id = $1 AND expires_at <= $2`, tx.Now); err != nil {
		return false, err
	}
	added, err := tx.execCount(`INSERT INTO certificate_leases (site_id, name, holder, expires_at) VALUES ($1, $2, $3, $4)
		ON CONFLICT (site_id, name) DO NOTHING`, name, holder, tx.Now.Add(length))
	return added == 1, err
}

// RenewCertificateLease does nothing if the lease is no longer the holder's.
func (tx *Tx) RenewCertificateLease(name, holder string, length time.Duration) error {
	return tx.exec(`UPDATE certificate_leases SET expires_at = $4 WHERE site_id = $1 AND name = $2 AND holder = $3`, name, holder, tx.Now.Add(length))
}

// EndCertificateLease does nothing if the lease is no longer the holder's.
func (tx *Tx) EndCertificateLease(name, holder string) error {
	return tx.exec(`DELETE FROM certificate_leases WHERE site_id = $1 AND name = $2 AND holder = $3`, name, holder)
}
