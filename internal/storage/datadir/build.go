package datadir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// Build has fill make a closed database and its blobs in a folder inside data, and then moves
// them into place. The site exists from the moment that its database has its final name.
func Build(data string, fill func(dir string) error) (err error) {
	_, statErr := os.Stat(data)
	if err := os.MkdirAll(data, 0o700); err != nil {
		return err
	}
	dir, err := os.Open(data)
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := syscall.Flock(int(dir.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
		return fmt.Errorf("another import or restore into %s is running", data)
	}
	if exists(data, DatabaseFile) {
		return fmt.Errorf("%s already holds a site: give --data a new directory", data)
	}
	if err := clearLeftovers(data); err != nil {
		return err
	}
	// SQLite would replay an old journal into the new database.
	for _, name := range []string{BlobFolder, DatabaseFile + "-wal"} {
		if exists(data, name) {
			return fmt.Errorf("%s holds %s from an earlier site: give --data a new directory", data, name)
		}
	}
	defer func() {
		if err = errors.Join(err, clearLeftovers(data)); err != nil && statErr != nil {
			_ = os.Remove(data)
		}
	}()

	staged := filepath.Join(data, StagingFolder)
	if err := os.MkdirAll(filepath.Join(staged, BlobFolder), 0o700); err != nil {
		return err
	}
	if err := fill(staged); err != nil {
		return err
	}
	// A server refuses the directory until the database is in place.
	for _, name := range []string{BlobFolder, DatabaseFile} {
		if err := os.Rename(filepath.Join(staged, name), filepath.Join(data, name)); err != nil {
			return err
		}
		if err := dir.Sync(); err != nil {
			return err
		}
	}
	return nil
}

// clearLeftovers undoes an unfinished build. Blobs in the data directory are
// its own only if it had moved them there and not yet its database.
func clearLeftovers(data string) error {
	staged := filepath.Join(data, StagingFolder)
	if exists(staged, DatabaseFile) && !exists(staged, BlobFolder) && !exists(data, DatabaseFile) {
		if err := os.Rename(filepath.Join(data, BlobFolder), filepath.Join(staged, BlobFolder)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return os.RemoveAll(staged)
}

func exists(dir, name string) bool {
	_, err := os.Lstat(filepath.Join(dir, name))
	return err == nil
}
