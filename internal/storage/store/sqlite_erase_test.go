package store

import (
	"bytes"
	"context"
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

const (
	insertSecret = `INSERT INTO spent_challenges (site_id, challenge, expires_at) VALUES ($1, $2, $3)`
	deleteSecret = `DELETE FROM spent_challenges WHERE site_id = $1 AND challenge = $2`
)

// secretRow is the text of a numbered row. It repeats a mark that names the number. Every fortieth row overflows
// its page, and the rows sort in no order, so that SQLite moves them about.
func secretRow(number int) string {
	hash := sha256.Sum256([]byte(strconv.Itoa(number)))
	repeats := 2 + int(hash[4])%12
	if number%40 == 0 {
		repeats = 1000
	}
	return fmt.Sprintf("%x", hash[:4]) + strings.Repeat(fmt.Sprintf("<secret %06d>", number), repeats)
}

// secrets is a database of numbered rows, whose files can be searched for those that were erased.
type secrets struct {
	*DB
	t      *testing.T
	path   string
	random *rand.Rand
	live   []int
	next   int
}

func newSecrets(t *testing.T) *secrets {
	folder := filepath.Join(t.TempDir(), "it's here")
	check(t, os.Mkdir(folder, 0o700))
	s := &secrets{t: t, path: filepath.Join(folder, "test.db"), random: rand.New(rand.NewPCG(1, 2))}
	s.open()
	t.Cleanup(func() { check(t, s.Close()) })
	s.write(func(tx *Tx) error { return tx.SaveSite(Site{Secret: []byte{1}}) })
	return s
}

func (s *secrets) open() {
	var err error
	s.DB, err = Open(s.t.Context(), File(s.path), time.Now)
	check(s.t, err)
}

func (s *secrets) write(work func(*Tx) error) {
	s.t.Helper()
	check(s.t, s.WriteWithoutScrub(s.t.Context(), FirstSite, work))
}

// change adds rows, and then erases rows at random, in one transaction.
func (s *secrets) change(added, erased int) {
	s.write(func(tx *Tx) error {
		for range added {
			s.live = append(s.live, s.next)
			check(s.t, tx.exec(insertSecret, secretRow(s.next), s.next))
			s.next++
		}
		for range erased {
			i := s.random.IntN(len(s.live))
			check(s.t, tx.erase([]string{deleteSecret}, secretRow(s.live[i])))
			s.live = slices.Delete(s.live, i, i+1)
		}
		return nil
	})
}

func (s *secrets) scrubAfterErasing() { check(s.t, s.engine.scrub(s.t.Context(), false)) }

// asAnotherProgram runs SQL with the settings of the first release, while the database is closed.
func (s *secrets) asAnotherProgram(statements string) {
	check(s.t, s.Close())
	other, err := sql.Open("sqlite", SQLiteSource(s.path))
	check(s.t, err)
	_, err = other.ExecContext(s.t.Context(), statements)
	check(s.t, errors.Join(err, other.Close()))
}

var secretMark = regexp.MustCompile(`<secret (\d{6})>`)

// traces counts the marks of erased rows in all files of the folder. Rows from s.next on were never stored.
func (s *secrets) traces() (count int) {
	files, err := os.ReadDir(filepath.Dir(s.path))
	check(s.t, err)
	for _, file := range files {
		content, err := os.ReadFile(filepath.Join(filepath.Dir(s.path), file.Name()))
		check(s.t, err)
		for _, match := range secretMark.FindAllSubmatch(content, -1) {
			number, _ := strconv.Atoi(string(match[1]))
			if _, live := slices.BinarySearch(s.live, number); !live && number < s.next {
				count++
			}
		}
	}
	return count
}

// stored returns the numbers of the rows, and fails the test if any of them, or the database, is damaged.
func (s *secrets) stored() (numbers []int) {
	s.t.Helper()
	check(s.t, s.Read(s.t.Context(), FirstSite, func(tx *Tx) error {
		if faults, err := tx.Faults(); err != nil || len(faults) > 0 {
			return fmt.Errorf("damaged: %q, %w", faults, err)
		}
		var number int
		var text string
		return tx.stream(`SELECT expires_at, challenge FROM spent_challenges`, []any{&number, &text}, func() error {
			if numbers = append(numbers, number); text != secretRow(number) {
				return fmt.Errorf("row %d has changed", number)
			}
			return nil
		})
	}))
	slices.Sort(numbers)
	return numbers
}

func (s *secrets) requireWholeAndClean() {
	s.t.Helper()
	if stored := s.stored(); !slices.Equal(stored, s.live) {
		s.t.Fatalf("%d rows are stored, and they are not the %d live ones", len(stored), len(s.live))
	}
	if traces := s.traces(); traces > 0 {
		s.t.Fatalf("%d pieces of erased rows are still in the files", traces)
	}
}

func (s *secrets) size(suffix string) int64 {
	info, err := os.Stat(s.path + suffix)
	check(s.t, err)
	return info.Size()
}

func TestErasingLeavesNoTraceOfRowsThatMovedLongBefore(t *testing.T) {
	s := newSecrets(t)
	for round := range 40 {
		s.change(400, 100)
		if journal := s.size("-wal"); journal > 8<<20 {
			t.Fatalf("the journal has grown to %d bytes", journal)
		}
		if round%10 == 9 {
			check(t, s.Close())
			s.open()
		}
	}
	for range 4 {
		s.change(0, 2000)
		s.scrubAfterErasing()
		s.requireWholeAndClean()
	}
}

func TestAThoroughScrubRemovesWhatAnotherProgramLeft(t *testing.T) {
	s := newSecrets(t)
	s.change(9000, 0)
	s.asAnotherProgram(`DELETE FROM spent_challenges WHERE expires_at % 3 > 0`)
	s.live = slices.DeleteFunc(s.live, func(number int) bool { return number%3 > 0 })
	s.open()
	if s.traces() == 0 {
		t.Fatal("SQLite left no stale copies, so this test shows nothing")
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if s.Scrub(ended, true) == nil {
		t.Fatal("a scrub that was cut off succeeded")
	}
	check(t, s.Scrub(t.Context(), false))
	s.requireWholeAndClean()
}

func TestFreedSpaceComesBack(t *testing.T) {
	const unshrinkable = `PRAGMA auto_vacuum = none; VACUUM`
	for name, prepare := range map[string]func(*secrets){
		"a new database": func(*secrets) {},
		"a database of the first release": func(s *secrets) {
			s.asAnotherProgram(unshrinkable)
			s.open()
			if size, err := s.engine.(*sqliteEngine).measure(s.t.Context()); err != nil || !size.canShrink {
				s.t.Fatalf("opening did not convert it: %v", err)
			}
		},
		"one that could not be converted at the start": func(s *secrets) {
			_, err := s.engine.(*sqliteEngine).writer.ExecContext(s.t.Context(), unshrinkable)
			check(s.t, err)
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSecrets(t)
			s.change(6000, 0)
			prepare(s)
			check(t, s.EmptyJournal(t.Context()))
			before := s.size("")
			s.change(0, 5700)
			s.scrubAfterErasing()
			if after := s.size("") + s.size("-wal"); after > before/5 {
				t.Errorf("the files went from %d to %d bytes", before, after)
			}
			s.requireWholeAndClean()
		})
	}
}

func TestOnlyAServersStartRewritesALargeDatabase(t *testing.T) {
	s := newSecrets(t)
	s.asAnotherProgram(`PRAGMA auto_vacuum = none; CREATE TABLE filler AS SELECT zeroblob(9000000); VACUUM`)
	s.open()
	for _, want := range []bool{false, true} {
		if size, err := s.engine.(*sqliteEngine).measure(t.Context()); err != nil || size.canShrink != want {
			t.Errorf("it can shrink: %v, %v", size.canShrink, err)
		}
		check(t, s.MakeShrinkable(t.Context()))
	}
}

func bytesWritten(t *testing.T) (written int) {
	counters, err := os.ReadFile("/proc/self/io")
	if err != nil {
		t.Skip("this system does not count a process's writes")
	}
	_, rest, _ := bytes.Cut(counters, []byte("wchar:"))
	_, err = fmt.Sscan(string(rest), &written)
	check(t, err)
	return written
}

func TestErasingOneRowWritesOnlyAFewPages(t *testing.T) {
	s := newSecrets(t)
	s.change(9000, 0)
	check(t, s.EmptyJournal(t.Context()))
	before := bytesWritten(t)
	s.change(0, 1)
	s.scrubAfterErasing()
	if written := bytesWritten(t) - before; written > 256<<10 {
		t.Errorf("it wrote %d bytes, in a database of %d", written, s.size(""))
	}
	s.requireWholeAndClean()
}

func TestAReaderDelaysAScrubButNoWrite(t *testing.T) {
	s := newSecrets(t)
	s.change(1000, 0)
	check(t, s.Read(t.Context(), FirstSite, func(tx *Tx) error {
		_, err := tx.Site()
		s.change(0, 500)
		outcome := make(chan error)
		go func() { outcome <- s.Scrub(t.Context(), false) }()
		s.change(8000, 4000)
		if err := <-outcome; !errors.Is(err, errJournalInUse) {
			t.Errorf("the scrub answered %v", err)
		}
		return err
	}))
	check(t, s.Scrub(t.Context(), false))
	s.requireWholeAndClean()
}

func TestTemporaryFilesStayBesideTheDatabase(t *testing.T) {
	s := newSecrets(t)
	s.change(9000, 0)
	var temporary []string
	enough := errors.New("enough")
	err := s.Read(t.Context(), FirstSite, func(tx *Tx) error {
		return tx.stream(`SELECT challenge FROM spent_challenges ORDER BY expires_at`, []any{new(string)}, func() error {
			descriptors, _ := filepath.Glob("/proc/self/fd/*")
			for _, descriptor := range descriptors {
				if target, _ := os.Readlink(descriptor); strings.HasSuffix(target, "(deleted)") {
					temporary = append(temporary, filepath.Dir(target))
				}
			}
			return enough
		})
	})
	if !errors.Is(err, enough) || !slices.Equal(slices.Compact(temporary), []string{filepath.Dir(s.path)}) {
		t.Errorf("a large sort had its files in %q, with %v", temporary, err)
	}
}

func TestPointerMapsAreFoundWhereSQLitePutsThem(t *testing.T) {
	usual, small := pageLayout{4096, 4096, true}, pageLayout{1024, 1024, true}
	// With pages of 1 KiB, one of them would fall on the page that SQLite never uses.
	const lockPage = lockOffset/1024 + 1
	got := []bool{usual.isPointerMap(2), usual.isPointerMap(822), small.isPointerMap(lockPage + 1)}
	wrong := []bool{usual.isPointerMap(1), usual.isPointerMap(821), small.isPointerMap(lockPage), pageLayout{4096, 4096, false}.isPointerMap(2)}
	if slices.Contains(got, false) || slices.Contains(wrong, true) {
		t.Errorf("found %v, and wrongly %v", got, wrong)
	}
}

func FuzzClearUnused(f *testing.F) {
	f.Add([]byte{leafTablePage, 0, 24, 0, 1, 0, 16, 0, 0, 16, 9, 9, 9, 9, 9, 9, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 8, 9, 9, 9, 9})
	f.Add([]byte{interiorIndexPage, 0xff, 0xff, 0xff, 0xff, 0, 0})
	f.Fuzz(func(t *testing.T, start []byte) {
		layout, page := pageLayout{size: 512, usable: 512}, make([]byte, 512)
		copy(page, start)
		header := [8]byte(page)
		layout.clearUnused(2, page)
		if [8]byte(page) != header || layout.clearUnused(2, page) {
			t.Error("clearing changed the header, or was not finished")
		}
	})
}
