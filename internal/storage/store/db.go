// Package store is Letterlock's SQL. It knows no permissions: its callers check
// them. Every transaction is bound to one site, which each statement gets as $1.
//
// Each statement and migration is written once, in what SQLite and PostgreSQL share. So a stored
// truth value is the integer 0 or 1. What differs is in the files that are named after the two.
package store

import (
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"
)

// Source is where a database is: a [File], or what [Postgres] returns. Printing one shows no password.
type Source interface {
	fmt.Stringer
	// open migrates no further than a schema version.
	open(ctx context.Context, version int64) (engine, error)
	readOnly(ctx context.Context, work func(session) error) error
}

// engine is an open database of either kind.
type engine interface {
	read(ctx context.Context, work func(session) error) error
	write(ctx context.Context, site SiteID, work func(session) error) error
	version(ctx context.Context) (int64, error)
	runExclusively(ctx context.Context, job Job, work func() error) error
	scrub(ctx context.Context, thorough bool) error
	close() error
}

// session runs the statements of one transaction.
type session interface {
	exec(query string, args []any) (sql.Result, error)
	query(query string, args []any) (*sql.Rows, error)
	catalog() catalog
}

// catalog holds the queries by which a database describes itself.
type catalog struct {
	tables string
	// parents and columns get a table's name as $2.
	parents, columns string
	faults           []string
	// afterCopy lets generated ids go on from those that were copied in.
	afterCopy []string
}

// DB is an open database.
type DB struct {
	engine            engine
	watcher           watcher
	now               func() time.Time
	owesThoroughScrub atomic.Bool
}

// Open opens a database, and creates its schema or brings that up to date.
func Open(ctx context.Context, source Source, now func() time.Time) (*DB, error) {
	return openAt(ctx, source, now, latestVersion)
}

func openAt(ctx context.Context, source Source, now func() time.Time, version int64) (*DB, error) {
	engine, err := source.open(ctx, version)
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", source, err)
	}
	return &DB{engine: engine, now: now}, nil
}

// Close waits for running statements. SQLite then folds its journal into the database file.
func (db *DB) Close() error { return db.engine.close() }

// Now is the time by the server's clock.
func (db *DB) Now() time.Time { return db.now().UTC() }

// Read runs work on one consistent snapshot of a site.
func (db *DB) Read(ctx context.Context, site SiteID, work func(*Tx) error) error {
	return db.engine.read(ctx, func(s session) error { return newTx(ctx, s, site, db.Now()).run(work) })
}

// Write runs work on a site, alone among all servers, and commits it durably unless it fails. What work erased is
// gone from the database's files when Write returns. The change stands even if that fails, so such a failure is only
// logged, and left to the next [DB.Scrub].
func (db *DB) Write(ctx context.Context, site SiteID, work func(*Tx) error) error {
	var erased bool
	err := db.WriteWithoutScrub(ctx, site, func(tx *Tx) error {
		err := work(tx)
		erased = tx.erased
		return err
	})
	if err != nil || !erased {
		return err
	}
	if err := db.engine.scrub(context.WithoutCancel(ctx), false); err != nil {
		slog.Warn("deleted data is not yet gone from the database's files", "error", err)
	}
	return nil
}

// WriteWithoutScrub is [DB.Write] for a long series of deletions, which one [DB.Scrub] or erasing [DB.Write] must follow.
func (db *DB) WriteWithoutScrub(ctx context.Context, site SiteID, work func(*Tx) error) error {
	return db.engine.write(ctx, site, func(s session) error { return newTx(ctx, s, site, db.Now()).run(work) })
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

// ReadOnly runs work on one snapshot of a database, whether its server is running, stopped or was killed.
// It changes nothing, not even a file. As work may run more than once, it should have no effect but its result.
func ReadOnly[T any](ctx context.Context, source Source, site SiteID, work func(*Tx) (T, error)) (result T, err error) {
	err = source.readOnly(ctx, func(s session) error {
		return newTx(ctx, s, site, time.Now().UTC()).run(func(tx *Tx) error {
			result, err = work(tx)
			return err
		})
	})
	return result, err
}

// Job is background work that one server at a time should do.
type Job int

// The jobs. Servers of different releases must agree on their numbers.
const (
	jobMigrate Job = iota + 1
	JobSweep
	JobRemind
)

// RunExclusively runs work unless another server is doing that job. A server that dies or loses the database
// loses its claim without notice, so doing a job twice must be harmless. SQLite has only one server.
func (db *DB) RunExclusively(ctx context.Context, job Job, work func() error) error {
	return db.engine.runExclusively(ctx, job, work)
}
