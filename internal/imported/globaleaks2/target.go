package globaleaks2

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/datadir"
	"letterlock/internal/storage/store"
)

func (o Options) clock() time.Time { return o.Now }

// alreadyImported recognises the old site by its receipt salt. Any other site is an error.
func alreadyImported(ctx context.Context, o Options, salt string) (bool, error) {
	if inside, err := filepath.Rel(resolved(o.Old), resolved(o.Data)); err == nil && filepath.IsLocal(inside) {
		return false, fmt.Errorf("%s is inside the old data, which must stay as it is; choose another with --data", o.Data)
	}
	path := filepath.Join(o.Data, datadir.DatabaseFile)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	existing, err := store.PeekNodeSalt(ctx, path)
	if err != nil || existing != salt {
		return false, fmt.Errorf("%s already holds another site, and nothing was changed; give --data a new directory", o.Data)
	}
	return true, nil
}

// resolved follows the links in as much of a path as exists.
func resolved(path string) string {
	path, _ = filepath.Abs(path)
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(resolved(parent), filepath.Base(path))
	}
	return path
}

// build has fill make a site, and moves it into place once it is whole.
func build(ctx context.Context, o Options, fill func(*store.Tx, blob.Store) error) error {
	return datadir.Build(o.Data, func(dir string) error {
		storage := datadir.Storage{Dir: dir}
		db, err := storage.Open(ctx, o.clock)
		if err != nil {
			return err
		}
		err = db.Write(ctx, store.FirstSite, func(tx *store.Tx) error {
			if err := fill(tx, storage.BlobStore()); err != nil {
				return err
			}
			// A first start under a wrong clock then deletes nothing.
			return tx.SaveCountedTime(store.CountedTime{At: tx.Now})
		})
		if err == nil {
			err = db.EmptyJournal(ctx)
		}
		return errors.Join(err, db.Close())
	})
}
