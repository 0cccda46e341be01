package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"

	"letterlock/internal/fault"
)

const (
	// answerWithin bounds connecting, and the query that every request begins with.
	answerWithin = 5 * time.Second
	finishWithin = 2 * time.Minute
	// Writes wait for their site's lock, so they get connections of their own and cannot starve reads.
	postgresWriters = 4
	postgresReaders = 8
)

// beginChange takes the site's lock. It also overrides a setting under which a crash loses confirmed commits,
// and has the database throw out a server that freezes while it holds the lock.
const beginChange = `SELECT pg_advisory_xact_lock($1), set_config('idle_in_transaction_session_timeout', '30s', true),
	set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), true)`

// postgresSource keeps a connection between looks, which come in their thousands.
//
// Behind a pooler such as PgBouncer, each transaction may run in another session of the database.
// So no lock, setting or prepared statement may outlast its transaction.
type postgresSource struct {
	config       *pgx.ConnConfig
	readOnlyPool *sql.DB
}

// Postgres parses a postgres:// address. What it leaves out comes from libpq's PG… variables and files.
func Postgres(address string) (Source, error) {
	config, err := parsePostgresAddress(address)
	if err != nil {
		return nil, err
	}
	source := postgresSource{config: config}
	source.readOnlyPool = source.pool(1)
	source.readOnlyPool.SetConnMaxIdleTime(time.Second)
	return source, nil
}

func (s postgresSource) String() string {
	return fmt.Sprintf("the database %s on %s", s.config.Database, s.config.Host)
}

func (s postgresSource) pool(connections int) *sql.DB {
	pool := stdlib.OpenDB(*s.config)
	pool.SetMaxOpenConns(connections)
	pool.SetMaxIdleConns(connections)
	// After a failover, a connection can be left on a server that has become read-only.
	pool.SetConnMaxLifetime(5 * time.Minute)
	return pool
}

var snapshot = &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true}

// Each statement sees what the holder of the lock before it committed.
var latest = &sql.TxOptions{Isolation: sql.LevelReadCommitted}

func (s postgresSource) readOnly(ctx context.Context, work func(session) error) error {
	return inPostgres(ctx, s.readOnlyPool, snapshot, func(s postgresSession) error { return work(s) })
}

func (s postgresSource) open(ctx context.Context, version int64) (engine, error) {
	p := &postgres{writers: s.pool(postgresWriters), readers: s.pool(postgresReaders), watcher: s.pool(1)}
	// Servers that start together migrate in turn.
	err := inPostgres(ctx, p.readers, latest, func(s postgresSession) error {
		if _, err := s.tx.ExecContext(ctx, `SELECT pg_advisory_xact_lock(0, $1)`, jobMigrate); err != nil {
			return err
		}
		translated, err := postgresMigrations()
		if err != nil {
			return err
		}
		provider, err := goose.NewProvider(goose.DialectPostgres, p.writers, nil, goose.WithGoMigrations(translated...))
		if err != nil {
			return err
		}
		return migrate(ctx, provider, version)
	})
	if err != nil {
		return nil, errors.Join(err, p.close())
	}
	return p, nil
}

type postgres struct{ writers, readers, watcher *sql.DB }

func (p *postgres) close() error {
	return errors.Join(p.watcher.Close(), p.readers.Close(), p.writers.Close())
}

func (p *postgres) read(ctx context.Context, work func(session) error) error {
	ctx, cancel := limited(ctx)
	defer cancel()
	return inPostgres(ctx, p.readers, snapshot, func(s postgresSession) error { return work(s) })
}

func (p *postgres) write(ctx context.Context, site SiteID, work func(session) error) error {
	ctx, cancel := limited(ctx)
	defer cancel()
	return inPostgres(ctx, p.writers, latest, func(s postgresSession) error {
		if _, err := s.tx.ExecContext(ctx, beginChange, site); err != nil {
			return err
		}
		return work(s)
	})
}

// limited gives a transaction its time. A caller who leaves does not interrupt a running
// statement, which would cost the connection. Only [Copy] may take as long as it needs.
func limited(ctx context.Context) (context.Context, context.CancelFunc) {
	if ctx.Value(noTimeLimit{}) != nil {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(context.WithoutCancel(ctx), finishWithin)
}

func inPostgres(ctx context.Context, pool *sql.DB, options *sql.TxOptions, work func(postgresSession) error) error {
	var tx *sql.Tx
	err := pastDeadConnections(ctx, pool, func() (err error) {
		tx, err = pool.BeginTx(ctx, options)
		return err
	})
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if err := work(postgresSession{ctx, tx}); err != nil {
		return postgresFault(err)
	}
	return postgresFault(tx.Commit())
}

// pastDeadConnections repeats a harmless first statement that met a connection which had been cut, as by a
// restart. The driver tests only those that have been idle for a second. Each failure uses one of them up.
func pastDeadConnections(ctx context.Context, pool *sql.DB, first func() error) error {
	for attempt := 0; ; attempt++ {
		err := postgresFault(first())
		cut := errors.Is(err, fault.ErrUnavailable) && !errors.As(err, new(*pgconn.ConnectError)) && ctx.Err() == nil
		if !cut || attempt == pool.Stats().MaxOpenConnections {
			return err
		}
	}
}

// version hashes the set of finished transactions.
func (p *postgres) version(ctx context.Context) (int64, error) {
	ctx, cancel := context.WithTimeout(ctx, answerWithin)
	defer cancel()
	var finished []byte
	err := pastDeadConnections(ctx, p.watcher, func() error {
		return p.watcher.QueryRowContext(ctx, `SELECT pg_current_snapshot()::text`).Scan(&finished)
	})
	hash := fnv.New64a()
	hash.Write(finished)
	return int64(hash.Sum64()), err
}

// runExclusively holds its claim in a transaction, which ends with the connection.
func (p *postgres) runExclusively(ctx context.Context, job Job, work func() error) error {
	return inPostgres(ctx, p.readers, latest, func(s postgresSession) error {
		var claimed bool
		err := s.tx.QueryRowContext(ctx, `SELECT pg_try_advisory_xact_lock(0, $1)`, job).Scan(&claimed)
		if err != nil || !claimed {
			return err
		}
		// A statement of its own also lets go of the last one's snapshot, which would keep deleted rows from VACUUM.
		if _, err := s.tx.ExecContext(ctx, `SET LOCAL idle_in_transaction_session_timeout = '15min'`); err != nil {
			return err
		}
		return work()
	})
}

// scrub can only make the space of deleted rows free for reuse. PostgreSQL overwrites nothing on request.
func (p *postgres) scrub(ctx context.Context, thorough bool) error {
	if !thorough {
		return nil
	}
	type reminder struct {
		site     SiteID
		erasures int64
	}
	var reminders []reminder
	err := p.read(ctx, func(s session) (err error) {
		reminders, err = queryAll(newTx(ctx, s, FirstSite, time.Time{}), func(r *reminder) []any { return []any{&r.site, &r.erasures} },
			`SELECT id, unscrubbed FROM sites WHERE unscrubbed > 0`)
		return err
	})
	if err != nil || len(reminders) == 0 {
		return err
	}
	if _, err := p.readers.ExecContext(ctx, `VACUUM`); err != nil {
		return postgresFault(err)
	}
	// What was erased meanwhile keeps its reminder.
	for _, r := range reminders {
		_, err := p.writers.ExecContext(ctx, `UPDATE sites SET unscrubbed = greatest(unscrubbed - $2, 0) WHERE id = $1`, r.site, r.erasures)
		if err != nil {
			return postgresFault(err)
		}
	}
	return nil
}

// postgresFault marks the errors that say nothing about the request.
func postgresFault(err error) error {
	isErr := func(target error) bool { return errors.Is(err, target) }
	outage := errors.As(err, new(*pgconn.ConnectError)) || errors.As(err, new(*net.OpError)) ||
		slices.ContainsFunc([]error{io.ErrUnexpectedEOF, driver.ErrBadConn, pgconn.ErrConnClosed, context.DeadlineExceeded}, isErr)
	if cause, ok := errors.AsType[*pgconn.PgError](err); ok {
		if cause.Code == "53100" {
			return fault.DiskFull
		}
		// A broken connection, lack of resources, a shutdown, a read-only server, or thrown out as frozen.
		outage = outage || slices.ContainsFunc([]string{"08", "53", "57", "25006", "25P03"}, func(class string) bool { return strings.HasPrefix(cause.Code, class) })
	}
	if outage && !isErr(fault.ErrUnavailable) {
		return fmt.Errorf("%w: %w", fault.ErrUnavailable, err)
	}
	return err
}
