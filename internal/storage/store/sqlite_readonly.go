package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"modernc.org/sqlite"
)

// maxReadAttempts bounds how often a read starts again because a server started or stopped under it.
const maxReadAttempts = 5

func (f File) readOnly(ctx context.Context, work func(session) error) error {
	path, err := filepath.Abs(string(f))
	if err != nil {
		return err
	}
	for range maxReadAttempts {
		before := stateOf(path)
		err = before.read(ctx, path, work)
		if (err == nil && before.canLock()) || stateOf(path).same(before) {
			return err
		}
	}
	return errors.Join(errors.New("the database kept changing while it was read"), err)
}

// fileState is which of SQLite's files exist, and when the database itself was last written.
type fileState struct {
	hasJournal, hasIndex bool
	modified             time.Time
}

func stateOf(path string) (state fileState) {
	journal, journalErr := os.Stat(path + "-wal")
	_, indexErr := os.Stat(path + "-shm")
	// A kill can leave a journal that is only a header. It holds nothing, and
	// SQLite cannot open it with a read-only index: it retries until it gives up.
	state.hasJournal, state.hasIndex = journalErr == nil && journal.Size() != journalHeaderSize, indexErr == nil
	if info, err := os.Stat(path); err == nil {
		state.modified = info.ModTime()
	}
	return state
}

func (s fileState) same(other fileState) bool {
	return s.hasJournal == other.hasJournal && s.hasIndex == other.hasIndex && s.modified.Equal(other.modified)
}

// canLock reports whether a server may be running. Readers take their locks on the journal's index.
func (s fileState) canLock() bool { return s.hasJournal && s.hasIndex }

// options avoid what a plain read-only connection does: it creates the journal and its index, or rebuilds that.
func (s fileState) options() string {
	switch {
	case s.canLock():
		return "readonly_shm=1&_pragma=busy_timeout(30000)"
	case s.hasJournal:
		// An exclusive connection keeps the index in memory, and this VFS takes no real lock.
		return "vfs=unix-none&_pragma=locking_mode(exclusive)"
	default:
		return "immutable=1"
	}
}

// read keeps SQLite's temporary data in memory, since it may write no file.
func (s fileState) read(ctx context.Context, path string, work func(session) error) error {
	connections, err := sql.Open("sqlite", (&url.URL{Scheme: "file", Path: path}).String()+"?mode=ro&_pragma=temp_store(memory)&"+s.options())
	if err != nil {
		return err
	}
	defer connections.Close()
	connections.SetMaxOpenConns(1)
	if err := keepJournal(ctx, connections); err != nil {
		return err
	}
	return (&pool{DB: connections}).read(ctx, work)
}

// keepJournal stops the pool's one connection from removing an empty journal when it closes.
func keepJournal(ctx context.Context, connections *sql.DB) error {
	conn, err := connections.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	return conn.Raw(func(driverConn any) error {
		control, ok := driverConn.(sqlite.FileControl)
		if !ok {
			return fmt.Errorf("%T has no file control", driverConn)
		}
		_, err := control.FileControlPersistWAL("main", 1)
		return err
	})
}
