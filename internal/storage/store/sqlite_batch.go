package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
)

// largestBatch bounds how many later changes the first one waits for.
const largestBatch = 32

// batcher lets changes that queue for SQLite's one writer share a commit, which costs more than
// most of them do. They still run one at a time, each wholly or not at all, and none returns
// before the commit is on disk.
type batcher struct {
	waiting atomic.Int64
	turn    sync.Mutex
	open    *batch
	// afterBatch runs when a batch has ended, before the next one begins.
	afterBatch func(context.Context)
}

type batch struct {
	tx       *sql.Tx
	prepared map[string]*sql.Stmt
	size     int
	// err is why nothing was committed. Read it once done is closed.
	err  error
	done chan struct{}
}

var errUnfinished = errors.New("a change did not finish")

func (b *batcher) write(ctx context.Context, writer *pool, work func(*batch) error) error {
	joined, err := b.join(ctx, writer, work)
	if joined == nil {
		return err
	}
	// A refusal waits too: it may rest on an earlier change that is then not committed.
	if <-joined.done; joined.err != nil {
		return joined.err
	}
	return err
}

func (b *batcher) join(ctx context.Context, writer *pool, work func(*batch) error) (joined *batch, err error) {
	b.waiting.Add(1)
	b.turn.Lock()
	b.waiting.Add(-1)
	defer b.turn.Unlock()
	ctx = context.WithoutCancel(ctx)
	if b.open == nil {
		tx, err := writer.BeginTx(ctx, nil)
		if err != nil {
			return nil, fmt.Errorf("begin transaction: %w", err)
		}
		b.open = &batch{tx: tx, prepared: map[string]*sql.Stmt{}, done: make(chan struct{})}
	}
	joined = b.open
	joined.size++
	// Stays set if work panics.
	joined.err = errUnfinished
	defer func() {
		if joined.err != nil || joined.size == largestBatch || b.waiting.Load() == 0 {
			b.open = nil
			joined.end()
			writer.remember(ctx, joined.prepared)
			b.afterBatch(ctx)
		}
	}()
	if joined.size == 1 {
		joined.err = work(joined)
		return joined, nil
	}
	return joined, joined.inSavepoint(ctx, work)
}

// inSavepoint undoes only work if that fails, and gives up the whole batch if SQLite has.
func (b *batch) inSavepoint(ctx context.Context, work func(*batch) error) error {
	if _, err := b.tx.ExecContext(ctx, `SAVEPOINT change`); err != nil {
		b.err = err
		return err
	}
	err, ending := work(b), `RELEASE change`
	if err != nil {
		ending = `ROLLBACK TO change; RELEASE change`
	}
	if _, b.err = b.tx.ExecContext(ctx, ending); b.err != nil && isDiskFull(err) {
		b.err = err
	} else if b.err != nil {
		// The others must not take this change's refusal for their own.
		b.err = fmt.Errorf("another change ended the transaction: %v", errors.Join(err, b.err)) //nolint:errorlint // see above
	}
	return err
}

func (b *batch) end() {
	if b.err == nil {
		b.err = b.tx.Commit()
	}
	_ = b.tx.Rollback()
	close(b.done)
}
