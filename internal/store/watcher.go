package store

import (
	"context"
	"database/sql"
	"sync"
	"sync/atomic"
)

// watcher tells whether anything has been committed, by this process or another.
type watcher struct {
	// db has one connection, as SQLite counts commits for each.
	db    *sql.DB
	query *sql.Stmt
	// looks counts the queries that have begun.
	looks atomic.Int64

	mutex sync.Mutex
	// version is what look number seenAt found.
	version, seenAt int64
}

// Version returns a number that differs after any commit. Callers that wait at
// the same time share one query, which began after each of them called.
func (db *DB) Version(ctx context.Context) (int64, error) {
	w := &db.watcher
	before := w.looks.Load()
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.seenAt > before {
		return w.version, nil
	}
	look := w.looks.Add(1)
	if err := w.query.QueryRowContext(context.WithoutCancel(ctx)).Scan(&w.version); err != nil {
		return 0, err
	}
	w.seenAt = look
	return w.version, nil
}
