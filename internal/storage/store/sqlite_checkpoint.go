package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// checkpointAfter is how many pages the journal takes between checkpoints, as by SQLite's own default.
	checkpointAfter = 1000
	// readerWait is how long a checkpoint may hold up writes while it waits for readers.
	readerWait       = 100 * time.Millisecond
	truncateAttempts = 10
)

var errJournalInUse = errors.New("another program is holding the database open for reading")

// checkpointer moves pages from the journal into the database file, in place of SQLite's automatic checkpoints.
// It first zeroes their unused areas. So the file holds no stale copy of any row, and erasing one needs no search.
type checkpointer struct {
	writer      *sql.DB
	journalPath string
	// bypassed is set when pages have reached the file without being cleared.
	bypassed atomic.Bool

	// mutex guards the rest. It also means that a write never queues behind more than one step.
	mutex sync.Mutex
	// examined is how far the journal has been searched for stale copies.
	examined journalPosition
	// unexamined is the journal's salt, once it is known to have frames after those.
	unexamined *[8]byte
	// uncleared lists pages that may hold some. It outlives a failure to clear them.
	uncleared []int64
}

// step gives work the writer's connection. All writes wait meanwhile, so it must be short.
func (c *checkpointer) step(ctx context.Context, work func(context.Context, *sql.Conn) error) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	conn, err := c.writer.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	return work(context.WithoutCancel(ctx), conn)
}

// afterBatch makes a checkpoint if one is due. A commit stands even if that fails, and the next one tries again.
func (c *checkpointer) afterBatch(ctx context.Context) {
	if c.isDue() {
		_ = c.step(ctx, c.checkpoint)
	}
}

func (c *checkpointer) isDue() bool {
	if !c.mutex.TryLock() {
		// A scrub is under way, which makes checkpoints of its own.
		return false
	}
	defer c.mutex.Unlock()
	journal, err := c.openJournal()
	if err != nil {
		return true
	}
	defer journal.close()
	next := journal.indexAfter(c.examined)
	if c.unexamined == nil && journal.read(next) {
		c.unexamined = &journal.salt
	}
	return journal.read(next + checkpointAfter)
}

// openJournal also notices if another program has moved frames that were not examined yet.
func (c *checkpointer) openJournal() (*journalReader, error) {
	journal, err := openJournal(c.journalPath)
	if err == nil && c.unexamined != nil && *c.unexamined != journal.salt {
		c.unexamined = nil
		c.bypassed.Store(true)
	}
	return journal, err
}

// checkpoint is a step that moves as much of the journal as readers allow, and waits for none.
func (c *checkpointer) checkpoint(ctx context.Context, conn *sql.Conn) error {
	return c.clearAndMove(ctx, conn, "PASSIVE")
}

// truncate is a step that moves all of the journal and cuts its file to nothing.
func (c *checkpointer) truncate(ctx context.Context, conn *sql.Conn) error {
	return c.clearAndMove(ctx, conn, "TRUNCATE")
}

// persist repeats a step that truncates, for up to two seconds, and lets writes through between its attempts.
func (c *checkpointer) persist(ctx context.Context, work func(context.Context, *sql.Conn) error) error {
	for attempt := 1; ; attempt++ {
		err := c.step(ctx, work)
		if attempt == truncateAttempts || (!errors.Is(err, errJournalInUse) && !isDiskFull(err)) {
			return err
		}
		time.Sleep(readerWait)
	}
}

func (c *checkpointer) clearAndMove(ctx context.Context, conn *sql.Conn, mode string) error {
	salt, clearErr := c.clear(ctx, conn)
	// The pages move even if they could not be cleared: on a full disk, that is what makes room to clear them.
	frames, err := moveJournal(ctx, conn, mode)
	if clearErr == nil {
		c.examined = journalPosition{salt, max(frames, 0)}
	}
	return errors.Join(clearErr, err)
}

// clear zeroes the unused areas of the pages that were written since the last checkpoint, and returns the journal's salt.
func (c *checkpointer) clear(ctx context.Context, conn *sql.Conn) (salt [8]byte, err error) {
	// The transaction keeps other processes from adding to the journal while it is read.
	tx, err := conn.BeginTx(ctx, nil)
	if err != nil {
		return salt, err
	}
	defer tx.Rollback()
	layout, err := readPageLayout(ctx, tx)
	if err != nil {
		return salt, err
	}
	journal, err := c.openJournal()
	if err != nil {
		return salt, err
	}
	defer journal.close()
	for index := journal.indexAfter(c.examined); journal.read(index); index++ {
		if number, page := journal.page(); layout.clearUnused(number, page) {
			c.uncleared = append(c.uncleared, number)
		}
	}
	if journal.err != nil {
		return salt, journal.err
	}
	c.unexamined = nil
	slices.Sort(c.uncleared)
	c.uncleared = slices.Compact(c.uncleared)
	if err := layout.clearPages(ctx, tx, c.uncleared); err != nil {
		return salt, err
	}
	if err := tx.Commit(); err != nil {
		return salt, err
	}
	c.uncleared = nil
	return journal.salt, nil
}

// moveJournal runs SQLite's checkpoint, and returns how many frames the journal then has.
func moveJournal(ctx context.Context, conn *sql.Conn, mode string) (frames int64, err error) {
	if err := setBusyTimeout(ctx, conn, readerWait); err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, setBusyTimeout(ctx, conn, busyTimeout)) }()
	var blocked, moved int64
	if err := conn.QueryRowContext(ctx, `PRAGMA wal_checkpoint(`+mode+`)`).Scan(&blocked, &frames, &moved); err != nil {
		return 0, err
	}
	if blocked != 0 && mode != "PASSIVE" {
		return frames, errJournalInUse
	}
	return frames, nil
}

func setBusyTimeout(ctx context.Context, conn *sql.Conn, timeout time.Duration) error {
	_, err := conn.ExecContext(ctx, fmt.Sprintf(`PRAGMA busy_timeout = %d`, timeout.Milliseconds()))
	return err
}
