package store

import (
	"context"
	"log/slog"
)

// erase is execEach for statements that delete something secret. It leaves a
// durable reminder for [DB.Scrub].
func (tx *Tx) erase(queries []string, args ...any) error {
	if err := tx.execEach(queries, args...); err != nil {
		return err
	}
	return tx.exec(`UPDATE sites SET unscrubbed = unscrubbed + 1 WHERE id = $1`)
}

// ScrubAfter passes on the outcome of a transaction that may have erased something,
// and scrubs if it was committed. That change stands even if scrubbing fails, so
// such a failure is logged and left to the next sweep.
func (db *DB) ScrubAfter(ctx context.Context, outcome error) error {
	if outcome != nil {
		return outcome
	}
	if err := db.engine.scrub(context.WithoutCancel(ctx), false); err != nil {
		slog.Warn("deleted data is not yet gone from the database's files", "error", err)
	}
	return nil
}

// Scrub removes what was erased from SQLite's files, and gives its space back to the disk. It works in short steps,
// between which writes go on. A thorough scrub also reads the whole database, for traces that another program
// or an earlier release has left. A scrub is thorough by itself after one that failed, or after
// another program has made a checkpoint.
func (db *DB) Scrub(ctx context.Context, thorough bool) error {
	thorough = db.owesThoroughScrub.Swap(false) || thorough
	err := db.engine.scrub(ctx, thorough)
	if e, ok := db.engine.(*sqliteEngine); ok && err == nil && e.checkpointer.bypassed.Swap(false) {
		thorough = true
		err = e.scrub(ctx, thorough)
	}
	if err != nil && thorough {
		db.owesThoroughScrub.Store(true)
	}
	return err
}
