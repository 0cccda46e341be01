package faults_test

import (
	"crypto/sha256"
	"database/sql"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"

	"letterlock/internal/imported/globaleaks2/oldsite"
	"letterlock/internal/storage/datadir"
)

// contents describes every name in a directory by its mode, time and bytes.
func contents(dir string) map[string]string {
	all := map[string]string{}
	Check(filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		Check(err)
		info := Must(entry.Info())
		all[path] = fmt.Sprint(info.Mode(), info.ModTime())
		if !entry.IsDir() {
			all[path] += fmt.Sprintf(" %x", sha256.Sum256(Must(os.ReadFile(path))))
		}
		return nil
	}))
	return all
}

// endings are the states in which a release can leave its database.
var endings = map[string]func(live *sql.DB, from, to string){
	"stopped": func(live *sql.DB, from, to string) {
		Check(live.Close())
		copyFiles(from, to, "")
	},
	"killed":                      func(_ *sql.DB, from, to string) { copyFiles(from, to, "", "-wal", "-shm") },
	"killed, copied without -shm": func(_ *sql.DB, from, to string) { copyFiles(from, to, "", "-wal") },
	"killed after the journal's header": func(live *sql.DB, from, to string) {
		copyFiles(from, to, "-wal", "-shm")
		Check(os.Truncate(to+"-wal", 32))
		emptyJournal(live)
		copyFiles(from, to, "")
	},
	"killed with an empty journal":  func(live *sql.DB, from, to string) { emptyJournal(live); copyFiles(from, to, "", "-wal", "-shm") },
	"an empty journal without -shm": func(live *sql.DB, from, to string) { emptyJournal(live); copyFiles(from, to, "", "-wal") },
}

func emptyJournal(db *sql.DB) { Must(db.Exec(`PRAGMA wal_checkpoint(TRUNCATE)`)) }

func copyFiles(from, to string, suffixes ...string) {
	for _, suffix := range suffixes {
		Check(os.WriteFile(to+suffix, Must(os.ReadFile(from+suffix)), 0o600))
	}
}

// eachEnding calls test with a site whose last change was statement, for each way of ending.
func eachEnding(t *testing.T, statement string, test func(*machine)) {
	fresh := newMachine(t)
	fresh.start()
	fresh.End(os.Interrupt)
	for name, end := range endings {
		t.Run(name, func(t *testing.T) {
			p, source := newMachine(t), filepath.Join(t.TempDir(), datadir.DatabaseFile)
			copyFiles(filepath.Join(fresh.dir, datadir.DatabaseFile), source, "")
			live := Must(sql.Open("sqlite", source))
			defer live.Close()
			Must(live.Exec(statement))
			end(live, source, filepath.Join(p.dir, datadir.DatabaseFile))
			before := contents(p.dir)
			test(p)
			if after := contents(p.dir); !maps.Equal(before, after) {
				t.Errorf("the data directory changed from\n%v\nto\n%v", before, after)
			}
		})
	}
}

func (p *machine) fails(want string, args ...string) {
	p.t.Helper()
	if output, err := p.Run(args...); err == nil || !strings.Contains(output, want) {
		p.t.Errorf("%s: got %v and %q, want a failure with %q", args[0], err, output, want)
	}
}

func TestANewerDatabaseIsRefusedUntouched(t *testing.T) {
	old := filepath.Join(t.TempDir(), "old")
	Check(oldsite.Write(t.Context(), old, 38, 0))
	eachEnding(t, `INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, 1)`, func(p *machine) {
		for _, command := range [][]string{{"serve", "--listen", "127.0.0.1:0"}, {"check"}, {"user", "reset", "admin"}, {"import", "globaleaks", old}} {
			p.fails("has schema version 9999", command...)
		}
	})
}

func TestCheckReadsTheJournalAndChangesNothing(t *testing.T) {
	eachEnding(t, `UPDATE users SET public_key = 'no key'`, func(p *machine) { p.fails(`DAMAGED: user "admin": public key`, "check") })
}

func TestCheckLeavesAnOlderDatabaseAsItIs(t *testing.T) {
	eachEnding(t, `DELETE FROM goose_db_version WHERE version_id > 1`, func(p *machine) { p.fails("let `letterlock serve` upgrade it", "check") })
}

func TestCheckOfARunningSiteAndOfNone(t *testing.T) {
	p := newMachine(t)
	p.fails("give --data the directory", "check")
	p.start()
	p.Check()
	p.End(os.Interrupt)
	Check(os.WriteFile(filepath.Join(p.dir, datadir.DatabaseFile), []byte(strings.Repeat("not a database", 100)), 0o600))
	p.fails("is damaged, or is not a Letterlock database", "check")
}
