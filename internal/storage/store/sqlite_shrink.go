package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"path/filepath"

	"letterlock/internal/storage/blob"
)

// quickRewriteBelow is how much a database may hold for a rewrite to take well under a second.
const quickRewriteBelow = 8 << 20

// databaseSize describes the database file.
type databaseSize struct {
	pages, freePages, pageSize int64
	// canShrink is false for a file that was made without SQLite's incremental auto-vacuum.
	canShrink bool
}

func (s databaseSize) usedBytes() int64 { return (s.pages - s.freePages) * s.pageSize }

func (e *sqliteEngine) measure(ctx context.Context) (s databaseSize, err error) {
	err = e.readers.QueryRowContext(ctx, `SELECT page_count, freelist_count, page_size, auto_vacuum = 2
		FROM pragma_page_count, pragma_freelist_count, pragma_page_size, pragma_auto_vacuum`).
		Scan(&s.pages, &s.freePages, &s.pageSize, &s.canShrink)
	return s, err
}

// shrink gives the file's free pages back to the disk, a few at a time.
func (e *sqliteEngine) shrink(ctx context.Context) error {
	size, err := e.measure(ctx)
	if err != nil {
		return err
	}
	if !size.canShrink {
		if size.usedBytes() < quickRewriteBelow && e.checkRoomToRewrite(size) == nil {
			return e.rewrite(ctx)
		}
		return nil
	}
	for left := size.freePages; left > 0; left -= pagesPerStep {
		err := e.checkpointer.step(ctx, func(ctx context.Context, conn *sql.Conn) error {
			_, err := conn.ExecContext(ctx, fmt.Sprintf(`PRAGMA incremental_vacuum(%d)`, pagesPerStep))
			return err
		})
		if err != nil {
			return err
		}
		if err := e.checkpointer.persist(ctx, e.checkpointer.truncate); err != nil {
			return err
		}
	}
	return nil
}

// MakeShrinkable converts a SQLite file that cannot give space back. That holds up all writes, so it is for a
// database that is not served yet. Opening does it for a small one. A site works without it, so a failure is only logged.
func (db *DB) MakeShrinkable(ctx context.Context) error {
	if e, ok := db.engine.(*sqliteEngine); ok {
		return e.makeShrinkable(ctx, math.MaxInt64)
	}
	return nil
}

func (e *sqliteEngine) makeShrinkable(ctx context.Context, below int64) error {
	size, err := e.measure(ctx)
	if err != nil || size.canShrink || size.usedBytes() >= below {
		return err
	}
	if err = e.checkRoomToRewrite(size); err == nil {
		if size.usedBytes() >= quickRewriteBelow {
			slog.Info("rewriting the database once, so that it can give free space back", "mib", size.usedBytes()>>20)
		}
		err = e.rewrite(ctx)
	}
	if err != nil && ctx.Err() == nil {
		slog.Warn("the database will reuse the space of deleted data, but cannot give it back; the next start tries again", "error", err)
	}
	return ctx.Err()
}

// checkRoomToRewrite allows for a working copy, for the journal, and a little for the rest.
func (e *sqliteEngine) checkRoomToRewrite(size databaseSize) error {
	free, err := blob.FreeSpace(filepath.Dir(e.path))
	if err != nil {
		return err
	}
	if needed := size.usedBytes() * 5 / 2; free < needed {
		return fmt.Errorf("rewriting it needs %d MiB of free disk space, and there are %d", needed>>20+1, free>>20)
	}
	return nil
}

// rewrite is one transaction, which leaves the file as it was if it is cut off.
func (e *sqliteEngine) rewrite(ctx context.Context) error {
	err := e.checkpointer.step(ctx, func(_ context.Context, conn *sql.Conn) error {
		_, err := conn.ExecContext(ctx, `PRAGMA auto_vacuum = incremental; VACUUM`)
		return err
	})
	// A failed rewrite also leaves a large journal.
	return errors.Join(err, e.checkpointer.persist(ctx, e.checkpointer.truncate))
}
