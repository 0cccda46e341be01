package store

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestScrubRemovesTheCopiesThatSecureDeleteLeaves(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a b?#.db")
	db, err := Open(t.Context(), File(path), time.Now)
	check(t, err)
	defer db.Close()

	var live []string
	erased := map[string]bool{}
	random := rand.New(rand.NewPCG(1, 2))
	check(t, db.WriteWithoutScrub(t.Context(), FirstSite, func(tx *Tx) error {
		check(t, tx.SaveSite(Site{Secret: []byte{1}}))
		for i := range 30_000 {
			secret := fmt.Sprintf("%016x", random.Uint64())
			row := strings.Repeat(secret, 2+random.IntN(8))
			_, err := tx.SpendChallenge(row, tx.Now)
			check(t, err)
			if live = append(live, row); i%3 > 0 {
				j := random.IntN(len(live))
				check(t, tx.erase([]string{`DELETE FROM spent_challenges WHERE site_id = $1 AND challenge = $2`}, live[j]))
				erased[live[j][:16]] = true
				live = slices.Delete(live, j, j+1)
			}
		}
		return nil
	}))
	traces := func() (count int) {
		var content []byte
		for _, name := range []string{path, path + "-wal"} {
			data, err := os.ReadFile(name)
			check(t, err)
			content = append(content, data...)
		}
		for i := range len(content) - 16 {
			if erased[string(content[i:i+16])] {
				count++
			}
		}
		return count
	}

	_, err = db.engine.(*sqliteEngine).writer.ExecContext(t.Context(), `PRAGMA wal_checkpoint(TRUNCATE)`)
	check(t, err)
	if traces() == 0 {
		t.Fatal("SQLite left no stale copies, so this test shows nothing")
	}
	check(t, db.Scrub(t.Context(), false))
	if left := traces(); left > 0 {
		t.Errorf("%d pieces of erased rows are still in the files", left)
	}
}
