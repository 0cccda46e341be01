package store

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"
)

// queueUp runs works, in one batch, behind a change that waits until they have all queued.
func queueUp(t *testing.T, works ...func(*Tx) error) (stored []string, outcomes []error) {
	db, err := Open(t.Context(), File(filepath.Join(t.TempDir(), "test.db")), time.Now)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	outcomes = make([]error, len(works)+1)
	var running sync.WaitGroup
	outcomes[len(works)] = db.WriteWithoutScrub(t.Context(), FirstSite, func(tx *Tx) error {
		for i, work := range works {
			running.Go(func() {
				defer func() {
					if cause := recover(); cause != nil {
						outcomes[i] = fmt.Errorf("%v", cause)
					}
				}()
				outcomes[i] = db.WriteWithoutScrub(t.Context(), FirstSite, work)
			})
		}
		for db.engine.(*sqliteEngine).batcher.waiting.Load() < int64(len(works)) {
			time.Sleep(time.Millisecond)
		}
		if err := tx.SaveSite(Site{Secret: []byte{1}}); err != nil {
			return err
		}
		return storing("first", nil)(tx)
	})
	running.Wait()
	stored, err = Query(t.Context(), db, FirstSite, func(tx *Tx) ([]string, error) {
		return queryAll(tx, single[string], `SELECT id FROM uploads WHERE site_id = $1 ORDER BY id`)
	})
	if err != nil {
		t.Fatal(err)
	}
	return stored, outcomes
}

func storing(id string, outcome error) func(*Tx) error {
	return func(tx *Tx) error {
		if err := tx.exec(`INSERT INTO uploads (site_id, id, state, touched_at) VALUES ($1, $2, 'open', 0)`, id); err != nil {
			return err
		}
		return outcome
	}
}

func TestARefusedChangeLeavesTheRestOfItsBatchAlone(t *testing.T) {
	refusal := errors.New("refused")
	stored, outcomes := queueUp(t, storing("a", nil), storing("b", refusal), storing("c", nil))
	if !slices.Equal(stored, []string{"a", "c", "first"}) || !errors.Is(outcomes[1], refusal) || errors.Join(outcomes[0], outcomes[2], outcomes[3]) != nil {
		t.Errorf("stored %q with %v", stored, outcomes)
	}
}

func TestNothingInALostBatchIsConfirmed(t *testing.T) {
	for name, work := range map[string]func(*Tx) error{
		"a panic": func(*Tx) error { panic("broken") },
		"a rollback by SQLite": func(tx *Tx) error {
			return tx.exec(`INSERT OR ROLLBACK INTO uploads (site_id, id, state, touched_at) VALUES ($1, 'first', 'open', 0)`)
		},
	} {
		if stored, outcomes := queueUp(t, work); len(stored) > 0 || outcomes[0] == nil || outcomes[1] == nil {
			t.Errorf("%s: stored %q with %v", name, stored, outcomes)
		}
	}
}
