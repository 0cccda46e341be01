package store

import (
	"context"
)

// erase is execEach for statements that delete something secret. [DB.Write] then scrubs, and in case that is cut
// off, the transaction leaves a durable reminder for [DB.Scrub].
func (tx *Tx) erase(queries []string, args ...any) error {
	if err := tx.execEach(queries, args...); err != nil {
		return err
	}
	tx.erased = true
	return tx.exec(`UPDATE sites SET unscrubbed = unscrubbed + 1 WHERE id = $1`)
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
