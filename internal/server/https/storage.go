package https

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/caddyserver/certmagic"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
)

// certmagic keeps a name's files in certificates/CA/NAME/, and its open challenge at acme/CA/challenge_tokens/NAME.json.
const (
	certificateFolder = "certificates"
	challengeFolder   = "challenge_tokens"
)

// errUnread tells a failure of the database from a file that is missing or damaged.
var errUnread = errors.New("cannot read the stored certificates")

// storage is a [certmagic.Storage] in the database, so that all servers on that act as one towards the CA.
type storage struct {
	*leases
	challenges openChallenges
}

// openChallenges is a folder's files at one version of the database.
type openChallenges struct {
	mutex   sync.Mutex
	version int64
	folder  string
	files   []store.CertificateFile
}

func isChallenge(key string) bool {
	parts := strings.Split(key, "/")
	return len(parts) == 4 && parts[2] == challengeFolder
}

// hostOf returns the host name that a file is about, or "".
func hostOf(key string) string {
	switch parts := strings.Split(key, "/"); {
	case len(parts) == 4 && parts[0] == certificateFolder:
		return parts[2]
	case isChallenge(key):
		return strings.TrimSuffix(parts[3], ".json")
	}
	return ""
}

func readError(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, fault.NotFound):
		return fs.ErrNotExist
	}
	return fmt.Errorf("%w: %w", errUnread, err)
}

// Store fails for a file about a name that no site has. It notes each
// challenge as a [lastChallenge], which is thus stored before the CA can try it.
func (s *storage) Store(ctx context.Context, key string, value []byte) error {
	return s.db.Write(ctx, store.FirstSite, func(tx *store.Tx) error {
		if isChallenge(key) {
			if err := noteChallenge(tx, key, value); err != nil {
				return err
			}
		}
		return tx.SaveCertificateFile(store.CertificateFile{Path: key, Content: value}, hostOf(key))
	})
}

func (s *storage) Load(ctx context.Context, key string) ([]byte, error) {
	if isChallenge(key) {
		content, err := s.challenges.load(ctx, s.db, key)
		return content, readError(err)
	}
	content, err := store.Query(ctx, s.db, store.FirstSite, func(tx *store.Tx) ([]byte, error) { return tx.CertificateFile(key) })
	return content, readError(err)
}

// load is the look-up that any visitor can cause, under any name. All of them together cost one query for each
// commit, and one at a time. A limit on their rate would let a visitor shut the CA out.
func (c *openChallenges) load(ctx context.Context, db *store.DB, key string) ([]byte, error) {
	version, err := db.Version(ctx)
	if err != nil {
		return nil, err
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if folder := path.Dir(key); c.version != version || c.folder != folder {
		files, err := store.Query(context.WithoutCancel(ctx), db, store.FirstSite,
			func(tx *store.Tx) ([]store.CertificateFile, error) { return tx.CertificateFilesIn(folder) })
		if err != nil {
			return nil, err
		}
		c.version, c.folder, c.files = version, folder, files
	}
	for _, file := range c.files {
		if file.Path == key {
			return slices.Clone(file.Content), nil
		}
	}
	return nil, fault.NotFound
}

func (s *storage) Delete(ctx context.Context, key string) error {
	return s.db.Write(ctx, store.FirstSite, func(tx *store.Tx) error { return tx.DeleteCertificateFiles(key) })
}

// under fails unless there is a file at or below key.
func (s *storage) under(ctx context.Context, key string) ([]store.CertificateFileInfo, error) {
	files, err := store.Query(ctx, s.db, store.FirstSite, func(tx *store.Tx) ([]store.CertificateFileInfo, error) { return tx.CertificateFilesUnder(key) })
	if err == nil && len(files) == 0 {
		return nil, fs.ErrNotExist
	}
	return files, readError(err)
}

func (s *storage) Exists(ctx context.Context, key string) bool {
	_, err := s.under(ctx, key)
	return err == nil
}

// List includes folders.
func (s *storage) List(ctx context.Context, folder string, recursive bool) ([]string, error) {
	files, err := s.under(ctx, folder)
	var keys []string
	for _, file := range files {
		for key := file.Path; len(key) > len(folder); key = path.Dir(key) {
			if recursive || path.Dir(key) == folder {
				keys = append(keys, key)
			}
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys), err
}

// Stat dates a folder by its newest file, which is how certmagic finds the latest account.
func (s *storage) Stat(ctx context.Context, key string) (certmagic.KeyInfo, error) {
	files, err := s.under(ctx, key)
	info := certmagic.KeyInfo{Key: key}
	for _, file := range files {
		if file.Path == key {
			info.IsTerminal, info.Size = true, file.Size
		}
		if file.ModifiedAt.After(info.Modified) {
			info.Modified = file.ModifiedAt
		}
	}
	return info, err
}
