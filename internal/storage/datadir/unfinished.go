package datadir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"letterlock/internal/storage/store"
)

// What a restore or an import leaves while it runs, and if it is killed.
const (
	// StagingFolder, in the data directory, is where a site is built.
	StagingFolder = "unfinished-import"
	// RestoreMarkFolder, in a blob store, holds one empty blob. All servers of a PostgreSQL database can see it.
	RestoreMarkFolder = "unfinished-restore"
)

// refuseUnfinished fails if the storage is waiting for a site from a restore or an import.
// An empty site in its place would look as if all was lost, and would keep that command from being repeated.
func (s Storage) refuseUnfinished(ctx context.Context) error {
	if s.Database != nil {
		marks, err := s.BlobStore().List(RestoreMarkFolder)
		if err != nil {
			return err
		}
		if len(marks) > 0 && store.RequireUnused(ctx, s.Database) == nil {
			return errors.New("a restore into this storage is running, or was cut off: let it finish, or empty the blob store and run it again")
		}
		return nil
	}
	staged := filepath.Join(s.Dir, StagingFolder)
	_, stagedErr := os.Lstat(staged)
	_, databaseErr := os.Lstat(filepath.Join(s.Dir, DatabaseFile))
	if stagedErr == nil && errors.Is(databaseErr, fs.ErrNotExist) {
		return fmt.Errorf("a restore or import into %s is running, or was cut off: let it finish or run it again; "+
			"for an empty site, give --data a new directory", s.Dir)
	}
	return nil
}
