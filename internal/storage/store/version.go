package store

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"math"

	"github.com/pressly/goose/v3"

	"letterlock/internal/fault"
)

//go:embed migrations/*.sql
var migrations embed.FS

const latestVersion = math.MaxInt64

var errNewer = errors.New("nothing was changed; run a newer Letterlock")

func migrate(ctx context.Context, provider *goose.Provider, version int64) error {
	current, known, err := provider.GetVersions(ctx)
	if err != nil {
		return err
	}
	if current > known {
		return fmt.Errorf("its schema is version %d and this release knows %d: run a newer Letterlock", current, known)
	}
	_, err = provider.UpTo(ctx, version)
	return err
}

// RefuseNewer fails if a newer release has migrated a database, and
// touches no file. A database that is missing or unreadable is left to [Open].
func RefuseNewer(ctx context.Context, source Source) error {
	if err := RequireCurrent(ctx, source); errors.Is(err, errNewer) {
		return err
	}
	return nil
}

// RequireCurrent fails unless a database has exactly this release's schema. It touches no file.
func RequireCurrent(ctx context.Context, source Source) error {
	known, err := knownVersion()
	if err != nil {
		return err
	}
	found, err := ReadOnly(ctx, source, FirstSite, (*Tx).SchemaVersion)
	switch {
	case errors.Is(err, fault.ErrUnavailable):
		return fmt.Errorf("open %s: %w", source, err)
	case err != nil:
		return fmt.Errorf("%s is damaged, or is not a Letterlock database: %w", source, err)
	case found > known:
		return fmt.Errorf("%s has schema version %d and this release knows %d: %w", source, found, known, errNewer)
	case found < known:
		return fmt.Errorf("%s has schema version %d and this release has %d: use the release that wrote it, or let `letterlock serve` upgrade it",
			source, found, known)
	}
	return nil
}

// SchemaVersion is the number of the database's last migration.
func (tx *Tx) SchemaVersion() (int64, error) {
	return queryOne(tx, single[int64], `SELECT coalesce(max(version_id), 0) FROM `+goose.DefaultTablename)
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
