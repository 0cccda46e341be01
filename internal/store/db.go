// Package store is Letterlock's SQL. It knows no permissions: its callers check
// them. Every transaction is bound to one site, which each statement gets as $1.
package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/pressly/goose/v3"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"letterlock/internal/fault"
)

//go:embed migrations/*.sql
var migrations embed.FS

const readConnections = 4

// DB is an open database.
type DB struct {
	// SQLite has one writer. Queueing for one connection is fairer than its busy handler.
	writer  pool
	readers pool
	batcher batcher
	watcher watcher
	now     func() time.Time
}

// Open opens or creates the database file and brings its schema up to date.
func Open(ctx context.Context, path string, now func() time.Time) (*DB, error) {
	return openAt(ctx, path, now, goose.MaxVersion)
}

// openAt migrates no further than a schema version.
func openAt(ctx context.Context, path string, now func() time.Time, version int64) (*DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := createPrivately(path); err != nil {
		return nil, err
	}
	dsn := SQLiteSource(path)
	db := &DB{now: now}
	if db.writer.DB, err = sql.Open("sqlite", dsn+"&_txlock=immediate"); err != nil {
		return nil, err
	}
	if db.readers.DB, err = sql.Open("sqlite", dsn+"&_pragma=query_only(on)"); err != nil {
		return nil, errors.Join(err, db.writer.Close())
	}
	if db.watcher.db, err = sql.Open("sqlite", dsn+"&_pragma=query_only(on)"); err != nil {
		return nil, errors.Join(err, db.readers.Close(), db.writer.Close())
	}
	db.watcher.db.SetMaxOpenConns(1)
	db.writer.SetMaxOpenConns(1)
	db.readers.SetMaxOpenConns(readConnections)
	db.readers.SetMaxIdleConns(readConnections)
	if err = db.migrate(ctx, version); err == nil {
		db.watcher.query, err = db.watcher.db.PrepareContext(ctx, `PRAGMA data_version`) //nolint:sqlclosecheck // ends with the database
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("open %s: %w", path, err), db.Close())
	}
	return db, nil
}

// SQLiteSource names a database file, by its absolute path, with the settings that make a commit durable.
func SQLiteSource(path string) string {
	return (&url.URL{Scheme: "file", Path: path}).String() +
		"?_pragma=busy_timeout(30000)&_pragma=journal_mode(wal)&_pragma=synchronous(full)" +
		"&_pragma=secure_delete(on)&_pragma=foreign_keys(on)"
}

// PeekNodeSalt reads the first site's salt from a database file, without a lock,
// a journal or a migration. It is stored at the start and never changes.
func PeekNodeSalt(ctx context.Context, path string) (salt string, err error) {
	if path, err = filepath.Abs(path); err != nil {
		return "", err
	}
	db, err := sql.Open("sqlite", (&url.URL{Scheme: "file", Path: path}).String()+"?mode=ro&immutable=1")
	if err != nil {
		return "", err
	}
	defer db.Close()
	err = db.QueryRowContext(ctx, `SELECT node_salt FROM sites WHERE id = $1`, FirstSite).Scan(&salt)
	return salt, err
}

// createPrivately sets the mode that SQLite then copies to its journal files.
func createPrivately(path string) error {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	return file.Close()
}

func (db *DB) migrate(ctx context.Context, version int64) error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectSQLite3, db.writer.DB, files)
	if err != nil {
		return err
	}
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

// Close waits for running statements and folds the journal into the database file.
func (db *DB) Close() error {
	return errors.Join(db.watcher.db.Close(), db.readers.Close(), db.writer.Close())
}

// Now is the time by the server's clock.
func (db *DB) Now() time.Time { return db.now().UTC() }

// Read runs work on one consistent snapshot of a site.
func (db *DB) Read(ctx context.Context, site SiteID, work func(*Tx) error) error {
	return db.read(ctx, &db.readers, site, work)
}

// Write runs work on a site, alone, and commits it durably unless it fails.
func (db *DB) Write(ctx context.Context, site SiteID, work func(*Tx) error) error {
	err := db.batcher.write(ctx, &db.writer, func(b *batch) error {
		return work(&Tx{Now: db.Now(), ctx: ctx, tx: b.tx, pool: &db.writer, site: site, prepared: b.prepared})
	})
	if cause, ok := errors.AsType[*sqlite.Error](err); ok && cause.Code() == sqlite3.SQLITE_FULL {
		return fault.DiskFull
	}
	return err
}

// Query is [DB.Read] for work that has a result.
func Query[T any](ctx context.Context, db *DB, site SiteID, work func(*Tx) (T, error)) (result T, err error) {
	err = db.Read(ctx, site, func(tx *Tx) error {
		result, err = work(tx)
		return err
	})
	return result, err
}

// Change is [DB.Write] for work that has a result.
func Change[T any](ctx context.Context, db *DB, site SiteID, work func(*Tx) (T, error)) (result T, err error) {
	err = db.Write(ctx, site, func(tx *Tx) error {
		result, err = work(tx)
		return err
	})
	return result, err
}

func (db *DB) read(ctx context.Context, pool *pool, site SiteID, work func(*Tx) error) error {
	tx, err := pool.BeginTx(context.WithoutCancel(ctx), nil)
	if err != nil {
		return fmt.Errorf("begin transaction: %w", err)
	}
	prepared := map[string]*sql.Stmt{}
	defer pool.remember(ctx, prepared)
	defer tx.Rollback()
	return work(&Tx{Now: db.Now(), ctx: ctx, tx: tx, pool: pool, site: site, prepared: prepared})
}
