package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
)

// pagesPerStep bounds how long a write waits for a scrub, and the room that a scrub needs in the journal.
const pagesPerStep = 512

// scrub empties the journal, which keeps the earlier states of pages, and shrinks the file.
// Its cost follows what was changed, and not the size of the database, unless it is thorough.
func (e *sqliteEngine) scrub(ctx context.Context, thorough bool) error {
	if thorough {
		// The journal is emptied even if the pages cannot be cleared.
		clearErr := e.clearEveryPage(ctx)
		emptyErr := e.emptyAndShrink(ctx)
		return errors.Join(clearErr, emptyErr)
	}
	var erased bool
	err := e.readers.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM sites WHERE unscrubbed > 0)`).Scan(&erased)
	if err != nil || !erased {
		return err
	}
	return e.emptyAndShrink(ctx)
}

func (e *sqliteEngine) emptyAndShrink(ctx context.Context) error {
	if err := e.checkpointer.persist(ctx, e.emptyJournalOfErasures); err != nil {
		return fmt.Errorf("empty journal: %w", err)
	}
	if err := e.shrink(ctx); err != nil {
		return fmt.Errorf("give free space back: %w", err)
	}
	return nil
}

// emptyJournalOfErasures is a step that empties the journal, and then drops the reminders to do so.
func (e *sqliteEngine) emptyJournalOfErasures(ctx context.Context, conn *sql.Conn) error {
	var erasures int64
	if err := conn.QueryRowContext(ctx, `SELECT coalesce(sum(unscrubbed), 0) FROM sites`).Scan(&erasures); err != nil {
		return err
	}
	if err := e.checkpointer.truncate(ctx, conn); err != nil {
		return err
	}
	// The comparison keeps the reminder if another process erased something meanwhile.
	_, err := conn.ExecContext(ctx, `UPDATE sites SET unscrubbed = 0
		WHERE unscrubbed > 0 AND (SELECT sum(unscrubbed) FROM sites) = $1`, erasures)
	return err
}

// clearEveryPage finds the stale copies in pages that reached the file past the [checkpointer]:
// by an earlier release, by another program, or by another process that committed during a checkpoint.
func (e *sqliteEngine) clearEveryPage(ctx context.Context) error {
	size, err := e.measure(ctx)
	if err != nil {
		return err
	}
	// A scrub that shrinks the file meanwhile moves pages through the journal, where they are cleared too.
	for first := int64(1); first <= size.pages; first += pagesPerStep {
		err := e.checkpointer.step(ctx, func(ctx context.Context, conn *sql.Conn) error {
			for number := first; number < first+pagesPerStep; number++ {
				e.checkpointer.uncleared = append(e.checkpointer.uncleared, number)
			}
			return e.checkpointer.checkpoint(ctx, conn)
		})
		if err != nil {
			return fmt.Errorf("clear unused space: %w", err)
		}
	}
	return nil
}

// EmptyJournal leaves everything in SQLite's database file itself.
func (db *DB) EmptyJournal(ctx context.Context) error {
	if e, ok := db.engine.(*sqliteEngine); ok {
		return e.checkpointer.persist(ctx, e.checkpointer.truncate)
	}
	return nil
}
