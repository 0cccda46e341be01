package store

import (
	"context"
	"sync"
	"sync/atomic"
)

// watcher tells whether anything has been committed, by this process or another.
type watcher struct {
	// looks counts the queries that have begun.
	looks atomic.Int64

	mutex sync.Mutex
	// version and err are what look number seenAt found.
	version, seenAt int64
	err             error
}

// Version returns a number that differs after any commit. Callers that wait at
// the same time share one query, which began after each of them called.
func (db *DB) Version(ctx context.Context) (int64, error) {
	w := &db.watcher
	before := w.looks.Load()
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.seenAt <= before {
		w.seenAt = w.looks.Add(1)
		w.version, w.err = db.engine.version(context.WithoutCancel(ctx))
	}
	return w.version, w.err
}
