package globaleaks

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"letterlock/internal/report"
	"letterlock/internal/server"
	"letterlock/internal/store"
)

const stagingFolder = "unfinished-import"

func (o Options) clock() time.Time { return o.Now }

// alreadyImported recognises the old site by its receipt salt. Any other site is an error.
func alreadyImported(ctx context.Context, o Options, salt string) (bool, error) {
	if inside, err := filepath.Rel(resolved(o.Old), resolved(o.Data)); err == nil && filepath.IsLocal(inside) {
		return false, fmt.Errorf("%s is inside the old data, which must stay as it is; choose another with --data", o.Data)
	}
	path := filepath.Join(o.Data, server.DatabaseFile)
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

// build has fill make a site in a staging folder, and then moves it into place.
// The site exists from the moment that its database has its final name.
func build(ctx context.Context, o Options, fill func(*store.Tx, *report.Service) error) (err error) {
	_, statErr := os.Stat(o.Data)
	if err := os.MkdirAll(o.Data, 0o700); err != nil {
		return err
	}
	dir, err := os.Open(o.Data)
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := syscall.Flock(int(dir.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
		return fmt.Errorf("another import into %s is running", o.Data)
	}
	// Checked again under the lock: another import may have finished meanwhile.
	if _, err := os.Stat(filepath.Join(o.Data, server.DatabaseFile)); err == nil {
		return fmt.Errorf("%s already holds a site", o.Data)
	}
	staging := filepath.Join(o.Data, stagingFolder)
	if err := clearLeftovers(o.Data); err != nil {
		return err
	}
	defer func() {
		if err = errors.Join(err, clearLeftovers(o.Data)); err != nil && statErr != nil {
			_ = os.Remove(o.Data)
		}
	}()

	staged, err := server.Open(ctx, staging, o.clock)
	if err != nil {
		return err
	}
	err = staged.Reports.DB.Write(ctx, store.FirstSite, func(tx *store.Tx) error { return fill(tx, staged.Reports) })
	if err == nil {
		err = staged.Reports.DB.EmptyJournal(ctx)
	}
	if err := errors.Join(err, staged.Close()); err != nil {
		return err
	}
	// This fails if a server was started on the directory meanwhile, since it makes a folder of that name.
	if err := os.Rename(filepath.Join(staging, server.BlobFolder), filepath.Join(o.Data, server.BlobFolder)); err != nil {
		return err
	}
	if err := dir.Sync(); err != nil {
		return err
	}
	return errors.Join(os.Rename(filepath.Join(staging, server.DatabaseFile), filepath.Join(o.Data, server.DatabaseFile)), dir.Sync())
}

// clearLeftovers undoes an unfinished import. Blobs in the data directory are
// its own only if it had moved them there and not yet its database.
func clearLeftovers(data string) error {
	exists := func(path ...string) bool {
		_, err := os.Stat(filepath.Join(data, filepath.Join(path...)))
		return err == nil
	}
	if exists(stagingFolder, server.DatabaseFile) && !exists(stagingFolder, server.BlobFolder) && !exists(server.DatabaseFile) {
		if err := os.Rename(filepath.Join(data, server.BlobFolder), filepath.Join(data, stagingFolder, server.BlobFolder)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return os.RemoveAll(filepath.Join(data, stagingFolder))
}
