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

// Load creates a database at path in an earlier or the current schema version,
// has fill put rows into it, migrates it to the current version and closes it.
func Load(ctx context.Context, path string, version int64, fill func(*Loader) error) (err error) {
	if err := RequireKnown(version); err != nil {
		return err
	}
	db, err := openAt(ctx, path, time.Now, version)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	err = db.Write(ctx, FirstSite, func(tx *Tx) error {
		tables, err := tx.Tables()
		if err != nil {
			return err
		}
		// A row that a migration inserts is in the backup too.
		for _, table := range slices.Backward(tables) {
			if _, err := tx.tx.ExecContext(tx.steady(), `DELETE FROM `+quoted(table.Name)); err != nil {
				return err
			}
		}
		return fill(&Loader{tx, tables})
	})
	if err != nil {
		return err
	}
	if err := db.migrate(ctx, goose.MaxVersion); err != nil {
		return err
	}
	return db.EmptyJournal(ctx)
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
	places := make([]string, len(table.Columns))
	for i := range places {
		places[i] = fmt.Sprintf("$%d", i+1)
	}
	query := `INSERT INTO ` + quoted(table.Name) + ` (` + quoted(table.Columns...) + `) VALUES (` + strings.Join(places, ", ") + `)`
	return func(row []any) error {
		statement, err := l.tx.statement(query) //nolint:sqlclosecheck // ends with the transaction
		if err == nil {
			_, err = statement.ExecContext(l.tx.steady(), row...)
		}
		return err
	}, nil
}
