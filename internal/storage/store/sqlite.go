package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/pressly/goose/v3"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"letterlock/internal/fault"
)

const (
	readConnections = 4
	// busyTimeout is how long a write waits for another process.
	busyTimeout = 30 * time.Second
)

// File is the path of a SQLite database. Opening it creates it.
type File string

func (f File) String() string { return string(f) }

type sqliteEngine struct {
	path string
	// SQLite has one writer. Queueing for one connection is fairer than its busy handler.
	writer       pool
	readers      pool
	batcher      batcher
	checkpointer checkpointer
	// watcher has one connection, as SQLite counts commits for each.
	watcher     *sql.DB
	dataVersion *sql.Stmt
}

func (f File) open(ctx context.Context, version int64) (engine, error) {
	path, err := filepath.Abs(string(f))
	if err != nil {
		return nil, err
	}
	if err := createPrivately(path); err != nil {
		return nil, err
	}
	dsn := SQLiteSource(path)
	e := &sqliteEngine{path: path}
	if e.writer.DB, err = sql.Open("sqlite", dsn+"&_txlock=immediate&_pragma=wal_autocheckpoint(0)"); err != nil {
		return nil, err
	}
	if e.readers.DB, err = sql.Open("sqlite", dsn+"&_pragma=query_only(on)"); err != nil {
		return nil, errors.Join(err, e.writer.Close())
	}
	if e.watcher, err = sql.Open("sqlite", dsn+"&_pragma=query_only(on)"); err != nil {
		return nil, errors.Join(err, e.readers.Close(), e.writer.Close())
	}
	e.watcher.SetMaxOpenConns(1)
	e.writer.SetMaxOpenConns(1)
	e.readers.SetMaxOpenConns(readConnections)
	e.readers.SetMaxIdleConns(readConnections)
	e.checkpointer = checkpointer{writer: e.writer.DB, journalPath: path + "-wal"}
	e.batcher.afterBatch = e.checkpointer.afterBatch
	if err := e.prepare(ctx, version); err != nil {
		return nil, errors.Join(err, e.closeConnections())
	}
	return e, nil
}

func (e *sqliteEngine) prepare(ctx context.Context, version int64) (err error) {
	// SQLite's temporary files hold rows: for sorting, for undoing a statement, and for a rewrite. This
	// setting is for the whole process. SQLite removes each file's name as soon as it has opened it.
	folder := strings.ReplaceAll(filepath.Dir(e.path), "'", "''")
	if _, err := e.writer.ExecContext(ctx, `PRAGMA temp_store_directory = '`+folder+`'`); err != nil {
		return err
	}
	if err := e.migrate(ctx, version); err != nil {
		return err
	}
	if err := e.makeShrinkable(ctx, quickRewriteBelow); err != nil {
		return err
	}
	e.dataVersion, err = e.watcher.PrepareContext(ctx, `PRAGMA data_version`) //nolint:sqlclosecheck // ends with the database
	return err
}

// SQLiteSource names a database file, by its absolute path, with the settings that make a commit durable.
func SQLiteSource(path string) string {
	return (&url.URL{Scheme: "file", Path: path}).String() +
		fmt.Sprintf("?_pragma=busy_timeout(%d)", busyTimeout.Milliseconds()) +
		"&_pragma=journal_mode(wal)&_pragma=synchronous(full)&_pragma=secure_delete(on)&_pragma=foreign_keys(on)"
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

func (e *sqliteEngine) migrate(ctx context.Context, version int64) error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectSQLite3, e.writer.DB, files)
	if err != nil {
		return err
	}
	return migrate(ctx, provider, version)
}

func (e *sqliteEngine) close() error {
	// SQLite's last connection moves the journal without clearing it. After a failure here, a thorough scrub does that.
	_ = e.checkpointer.step(context.Background(), func(ctx context.Context, conn *sql.Conn) error {
		_, err := e.checkpointer.clear(ctx, conn)
		return err
	})
	return e.closeConnections()
}

func (e *sqliteEngine) closeConnections() error {
	return errors.Join(e.watcher.Close(), e.readers.Close(), e.writer.Close())
}

func (e *sqliteEngine) read(ctx context.Context, work func(session) error) error {
	return e.readers.read(ctx, work)
}

func (e *sqliteEngine) write(ctx context.Context, _ SiteID, work func(session) error) error {
	err := e.batcher.write(ctx, &e.writer, func(b *batch) error {
		return work(&sqliteSession{ctx: ctx, tx: b.tx, pool: &e.writer, prepared: b.prepared})
	})
	if isDiskFull(err) {
		// What the failed change wrote still takes up room in the journal.
		_ = e.checkpointer.step(ctx, e.checkpointer.truncate)
		return fault.DiskFull
	}
	return err
}

func isDiskFull(err error) bool {
	cause, ok := errors.AsType[*sqlite.Error](err)
	return ok && cause.Code() == sqlite3.SQLITE_FULL
}

func (e *sqliteEngine) version(ctx context.Context) (version int64, err error) {
	err = e.dataVersion.QueryRowContext(ctx).Scan(&version)
	return version, err
}

func (*sqliteEngine) runExclusively(_ context.Context, _ Job, work func() error) error { return work() }

func (p *pool) read(ctx context.Context, work func(session) error) error {
	tx, err := p.BeginTx(context.WithoutCancel(ctx), nil)
	if err != nil {
		return fmt.Errorf("begin transaction: %w", err)
	}
	prepared := map[string]*sql.Stmt{}
	defer p.remember(ctx, prepared)
	defer tx.Rollback()
	return work(&sqliteSession{ctx: ctx, tx: tx, pool: p, prepared: prepared})
}

func (*sqliteSession) catalog() catalog {
	return catalog{
		tables:  `SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT GLOB 'sqlite_*' ORDER BY name`,
		parents: `SELECT "table" FROM pragma_foreign_key_list($2) WHERE $1 >= 0 AND "table" <> $2`,
		columns: `SELECT name FROM pragma_table_info($2) WHERE $1 >= 0 ORDER BY cid`,
		faults: []string{
			`SELECT integrity_check FROM pragma_integrity_check WHERE integrity_check <> 'ok'`,
			`SELECT 'rows of ' || "table" || ' whose row in ' || parent || ' is missing: ' || count(*) FROM pragma_foreign_key_check GROUP BY "table", parent`,
		},
	}
}
