// Package datadir says where the database and the blobs are, opens them, and makes a new data directory appear whole
// or not at all.
package datadir

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"letterlock/internal/fault"
	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/store"
)

// What a data directory holds.
const (
	DatabaseFile = "letterlock.db"
	BlobFolder   = "blobs"
)

// markFolder holds one empty blob, which is named after the database that a blob store belongs to.
const markFolder = "owner"

// Storage says where the sites are kept.
type Storage struct {
	// Dir is the data directory. It takes temporary files, and whichever of the two others is nil.
	Dir      string
	Database store.Source
	Blobs    blob.Store
}

// Source returns the database.
func (s Storage) Source() store.Source {
	if s.Database != nil {
		return s.Database
	}
	return store.File(filepath.Join(s.Dir, DatabaseFile))
}

// BlobStore returns the blob store, and creates nothing.
func (s Storage) BlobStore() blob.Store {
	if s.Blobs != nil {
		return s.Blobs
	}
	return blob.ExistingDisk(filepath.Join(s.Dir, BlobFolder))
}

// IsLocal reports whether everything is in the data directory.
func (s Storage) IsLocal() bool { return s.Database == nil && s.Blobs == nil }

// Open opens the database, and creates whatever is missing, except a site.
func (s Storage) Open(ctx context.Context, now func() time.Time) (*store.DB, error) {
	if err := store.RefuseNewer(ctx, s.Source()); err != nil {
		return nil, err
	}
	if err := s.refuseUnfinished(ctx); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(s.Dir, 0o700); err != nil {
		return nil, fmt.Errorf("create the data directory: %w", err)
	}
	if s.Blobs == nil {
		if _, err := blob.OpenDisk(filepath.Join(s.Dir, BlobFolder)); err != nil {
			return nil, err
		}
	}
	return store.Open(ctx, s.Source(), now)
}

// Pair fails unless the database and the blob store belong together, and ties them once there is a site. Without it,
// a forgotten flag would put files where other servers do not look, or have a sweep take another database's files for strays.
func (s Storage) Pair(ctx context.Context, db *store.DB) error {
	return db.Write(ctx, store.FirstSite, func(tx *store.Tx) error {
		site, err := tx.Site()
		isNew := errors.Is(err, fault.NotFound)
		if err != nil && !isNew {
			return err
		}
		marked, err := tx.HasMarkedBlobStore()
		if err != nil {
			return err
		}
		marks, err := s.BlobStore().List(markFolder)
		if err != nil {
			return err
		}
		marks = slices.DeleteFunc(marks, func(mark blob.Entry) bool { return mark.Partial })
		digest := sha256.Sum256([]byte(site.NodeSalt))
		own := hex.EncodeToString(digest[:16])
		switch {
		case len(marks) > 0 && marks[0].Name != own:
			return errors.New("the blob store belongs to another database: check --database and --blobs, and give each installation its own bucket or prefix")
		case len(marks) == 0 && marked:
			return errors.New("this database keeps its files in another blob store: give every server the same --blobs")
		case isNew || marked || s.IsLocal():
			return nil
		}
		if err := s.BlobStore().Put(markFolder, own, nil); err != nil {
			return err
		}
		return tx.MarkBlobStore()
	})
}
