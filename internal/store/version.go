package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/pressly/goose/v3"
)

var errNewer = errors.New("nothing was changed; run a newer Letterlock")

// RefuseNewer fails if a newer release has migrated the database at path, and
// touches no file. A database that is missing or unreadable is left to [Open].
func RefuseNewer(ctx context.Context, path string) error {
	if err := RequireCurrent(ctx, path); errors.Is(err, errNewer) {
		return err
	}
	return nil
}

// RequireCurrent fails unless the database at path has exactly this release's schema. It touches no file.
func RequireCurrent(ctx context.Context, path string) error {
	known, err := knownVersion()
	if err != nil {
		return err
	}
	found, err := Look(ctx, path, FirstSite, (*Tx).SchemaVersion)
	switch {
	case err != nil:
		return fmt.Errorf("%s is damaged, or is not a Letterlock database: %w", path, err)
	case found > known:
		return fmt.Errorf("%s has schema version %d and this release knows %d: %w", path, found, known, errNewer)
	case found < known:
		return fmt.Errorf("%s has schema version %d and this release has %d: use the release that wrote it, or let `letterlock serve` upgrade it",
			path, found, known)
	}
	return nil
}

// SchemaVersion is the number of the database's last migration.
func (tx *Tx) SchemaVersion() (version int64, err error) {
	err = tx.tx.QueryRowContext(tx.ctx, `SELECT coalesce(max(version_id), 0) FROM `+goose.DefaultTablename).Scan(&version)
	return version, err
}

// RequireKnown fails unless this release or an earlier one has that schema version.
func RequireKnown(version int64) error {
	known, err := knownVersion()
	switch {
	case err != nil:
		return err
	case version > known:
		return fmt.Errorf("its schema is version %d and this release knows %d: run a newer Letterlock", version, known)
	case version < 1:
		return fmt.Errorf("no release has schema version %d", version)
	}
	return nil
}

func knownVersion() (int64, error) {
	names, err := fs.Glob(migrations, "migrations/*.sql")
	if err != nil {
		return 0, err
	}
	return goose.NumericComponent(names[len(names)-1])
}
