package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pressly/goose/v3"
)

// Loader puts a backup's rows into a new database.
type Loader struct {
	tx     *Tx
	tables []Table
}

// Load creates a database in an earlier or the current schema version, has fill
// put rows into it, migrates it to the current version and closes it.
func Load(ctx context.Context, file File, version int64, fill func(*Loader) error) error {
	if err := RequireKnown(version); err != nil {
		return err
	}
	err := withOpen(ctx, file, version, func(db *DB) error {
		return db.Write(ctx, FirstSite, func(tx *Tx) error {
			tables, err := tx.Tables()
			if err != nil {
				return err
			}
			// A row that a migration inserts is in the backup too.
			for _, table := range slices.Backward(tables) {
				if err := tx.exec(`DELETE FROM ` + quoted(table.Name)); err != nil {
					return err
				}
			}
			return fill(&Loader{tx, tables})
		})
	})
	if err != nil {
		return err
	}
	return withOpen(ctx, file, latestVersion, func(db *DB) error { return db.EmptyJournal(ctx) })
}

func withOpen(ctx context.Context, source Source, version int64, work func(*DB) error) error {
	db, err := openAt(ctx, source, time.Now, version)
	if err != nil {
		return err
	}
	err = work(db)
	return errors.Join(err, db.Close())
}

// RequireUnused fails if a database holds a site. It gives an empty one the schema.
func RequireUnused(ctx context.Context, source Source) error {
	return withOpen(ctx, source, latestVersion, func(db *DB) error {
		return db.Read(ctx, NoSite, func(tx *Tx) error { return tx.requireUnused(source) })
	})
}

func (tx *Tx) requireUnused(source Source) error {
	used, err := queryOne(tx, single[bool], `SELECT EXISTS (SELECT 1 FROM sites)`)
	if used {
		return fmt.Errorf("%s already holds a site: give --database an empty one", source)
	}
	return err
}

// noTimeLimit is the key of a context whose transactions have no time limit.
type noTimeLimit struct{}

// Copy puts every row of a database in the current schema version, which nobody is changing,
// into one that holds no site. It is one transaction, so that all of them arrive or none.
func Copy(ctx context.Context, from, to Source) error {
	return withOpen(ctx, to, latestVersion, func(db *DB) error {
		return db.Write(context.WithValue(ctx, noTimeLimit{}, true), FirstSite, func(target *Tx) error {
			if err := target.requireUnused(to); err != nil {
				return err
			}
			return from.readOnly(ctx, func(s session) error { return target.copyFrom(newTx(ctx, s, FirstSite, target.Now)) })
		})
	})
}

func (tx *Tx) copyFrom(source *Tx) error {
	tables, err := source.tablesExcept(goose.DefaultTablename)
	if err != nil {
		return err
	}
	for _, table := range tables {
		if err := source.eachRowWhere(table, "TRUE", tx.inserter(table)); err != nil {
			return fmt.Errorf("copy %s: %w", table.Name, err)
		}
	}
	return tx.execEach(tx.session.catalog().afterCopy)
}

// Into returns a function that inserts a row. The names may be hostile: unless they
// are those of a table that is backed up and of all its columns, in any order, it fails.
func (l *Loader) Into(table Table) (func(row []any) error, error) {
	at := slices.IndexFunc(l.tables, func(known Table) bool { return known.Name == table.Name })
	if at < 0 {
		return nil, fmt.Errorf("no table %.60q is backed up in this schema version", table.Name)
	}
	if !slices.Equal(slices.Sorted(slices.Values(table.Columns)), slices.Sorted(slices.Values(l.tables[at].Columns))) {
		return nil, fmt.Errorf("the columns of %s are not those of this schema version", table.Name)
	}
	return l.tx.inserter(table), nil
}

func (tx *Tx) inserter(table Table) func(row []any) error {
	places := make([]string, len(table.Columns))
	for i := range places {
		places[i] = fmt.Sprintf("$%d", i+1)
	}
	query := `INSERT INTO ` + quoted(table.Name) + ` (` + quoted(table.Columns...) + `) VALUES (` + strings.Join(places, ", ") + `)`
	return func(row []any) error {
		for i, value := range row {
			// SQLite's driver gives an empty blob as a nil slice, which it takes back as NULL.
			if blob, ok := value.([]byte); ok && blob == nil {
				row[i] = []byte{}
			}
		}
		_, err := tx.execRaw(query, row)
		return err
	}
}
