package server_test

import (
	"bytes"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"letterlock/internal/server"
	"letterlock/internal/site"
	"letterlock/internal/storage/backup"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

func (w *world) restoreTo(to place, archive []byte) error {
	_, err := backup.Restore(w.ctx, bytes.NewReader(archive), backup.Target{Storage: to.storage(), Progress: noProgress})
	return err
}

func (w *world) fails(err error, reason string) {
	w.t.Helper()
	if !strings.Contains(fmt.Sprint(err), reason) {
		w.t.Errorf("got %v, want %q", err, reason)
	}
}

func TestABackupMovesASiteToServersAndBack(t *testing.T) {
	t.Parallel()
	onlyOnServers(t)
	original := worldAt(t, place{dir: t.TempDir()})
	must(original.app.Sites.Create(original.ctx, store.FirstSite, site.Choices{DefaultPassword: defaultPassword, Profile: protocol.Classic}))
	content := strings.Repeat("x", protocol.SegmentSize+1)
	report := original.withStaff().send(draft(attachment(content)))
	original.addSite(otherHost)
	original.sql(`INSERT INTO logos VALUES (1, x''); DELETE FROM sessions; DELETE FROM wrong_guesses`)
	w, want := original, original.dump("TRUE")
	for _, to := range []place{placeOnServers(t), {dir: t.TempDir()}} {
		check(w.restoreTo(to, w.backUp()))
		w = worldAt(t, to)
		w.equal(w.dump("TRUE") == want, true)
		w.equal(w.firstFile(report.id) == content, true)
		// This adds to the audit log, whose numbers must go on from the restored ones.
		check(w.as("first").Comment(w.ctx, report.id, "a comment"))
		must(w.SignInByReceipt(w.ctx, report.Receipt))
		w.sql(`DELETE FROM sessions; DELETE FROM wrong_guesses`)
		want = w.dump("TRUE")
	}
}

func TestARestoreToServersIsWholeAndOverwritesNothing(t *testing.T) {
	t.Parallel()
	onlyOnServers(t)
	w := newWorld(t)
	w.send(draft(attachment("a file")))
	archive, to, before := w.backUp(), placeOnServers(t), w.dump("TRUE")

	w.fails(w.restoreTo(to, archive[:len(archive)-1]), "cut short")
	w.equal([3]int{to.count("sites"), len(to.blobs()), len(to.files())}, [3]int{})
	usedDatabase, usedBucket := to, to
	usedDatabase.source, usedBucket.bucket = w.source, w.bucket
	w.fails(w.restoreTo(usedDatabase, archive), "already holds a site")
	w.fails(w.restoreTo(usedBucket, archive), "not empty")
	w.equal(w.dump("TRUE") == before && len(w.blobs()) == 1, true)
	check(w.restoreTo(to, archive))
}

func TestADatabaseWorksOnlyWithItsOwnBlobStore(t *testing.T) {
	t.Parallel()
	onlyOnServers(t)
	w := newWorld(t)
	check(w.app.PairStorage(w.ctx))
	check(worldAt(t, w.place).app.PairStorage(w.ctx))

	forgotBlobs, forgotDatabase := place{dir: t.TempDir(), source: w.source}, place{dir: t.TempDir(), bucket: w.bucket}
	w.fails(worldAt(t, forgotBlobs).app.PairStorage(w.ctx), "another blob store")
	stranger := worldAt(t, forgotDatabase)
	w.fails(stranger.app.PairStorage(w.ctx), "another database")
	must(stranger.app.Sites.Create(w.ctx, store.FirstSite, site.Choices{}))
	w.fails(stranger.app.PairStorage(w.ctx), "another database")
}

func TestOneServerAtATimeHasAJob(t *testing.T) {
	t.Parallel()
	onlyOnServers(t)
	w := newWorld(t)
	one, other := w.app.Sites.DB, worldAt(t, w.place).app.Sites.DB
	runs := func(db *store.DB, job store.Job) (ran bool) {
		check(db.Alone(w.ctx, job, func() error { ran = true; return nil }))
		return ran
	}
	check(one.Alone(w.ctx, store.JobSweep, func() error {
		w.equal([2]bool{runs(other, store.JobSweep), runs(other, store.JobRemind)}, [2]bool{false, true})
		w.equal(w.count(`pg_stat_activity WHERE datname = current_database() AND state = 'idle in transaction' AND backend_xmin IS NULL`), 1)
		return nil
	}))
	w.equal(runs(other, store.JobSweep), true)

	err := one.Alone(w.ctx, store.JobSweep, func() error {
		// What the database sees of a server's death.
		w.sql(`SELECT pg_terminate_backend(pid, 10000) FROM pg_locks
			WHERE locktype = 'advisory' AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`)
		w.equal(runs(other, store.JobSweep), true)
		return nil
	})
	w.fails(err, "unavailable")
}

func TestChangesOfTwoServersDoNotInterleave(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	var running sync.WaitGroup
	for _, db := range []*store.DB{w.app.Sites.DB, worldAt(t, w.place).app.Sites.DB} {
		for range 20 {
			running.Go(func() {
				check(db.Write(w.ctx, store.FirstSite, func(tx *store.Tx) error {
					site := must(tx.Site())
					time.Sleep(time.Millisecond)
					site.Settings.Name += "!"
					return tx.SaveSite(site)
				}))
			})
		}
	}
	running.Wait()
	w.equal(strings.Count(must(w.Site(w.ctx)).Name, "!"), 40)
}

func TestTextThatADatabaseCannotHoldIsOnlyUnknown(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	check(w.Call(w.ctx, "POST /auth/salt", wire.SaltRequest{Username: "a\x00b"}, nil))
	for _, id := range []string{"%00", "%ff"} {
		w.refused(w.Call(w.ctx, "DELETE /uploads/"+id, nil, nil), 404, "not_found")
		w.refused(w.as("admin").Call(w.ctx, "DELETE /admin/users/"+id, nil, nil), 404, "not_found")
	}
}

func TestANewerSchemaIsRefused(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	changedSchemas.Store(w.database, true)
	w.sql(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (999, TRUE)`)
	_, err := server.Open(w.ctx, w.storage(), time.Now)
	w.fails(err, "newer Letterlock")
	_, err = store.Open(w.ctx, w.storage().Source(), time.Now)
	w.fails(err, "newer Letterlock")
}

func TestAFailedVacuumIsNotForgotten(t *testing.T) {
	t.Parallel()
	onlyOnServers(t)
	w := newWorld(t)
	w.sql(`UPDATE sites SET unscrubbed = 3`)
	db, _ := w.connect()
	blocker := must(db.BeginTx(w.ctx, nil))
	defer blocker.Rollback()
	must(blocker.ExecContext(w.ctx, `LOCK TABLE logos IN SHARE UPDATE EXCLUSIVE MODE`))
	outcome := make(chan error, 1)
	go func() { outcome <- w.app.Sites.DB.Scrub(w.ctx, true) }()
	for len(outcome) == 0 {
		w.sql(`SELECT pg_cancel_backend(pid) FROM pg_stat_activity
			WHERE datname = current_database() AND query = 'VACUUM' AND wait_event_type = 'Lock'`)
		time.Sleep(20 * time.Millisecond)
	}
	w.fails(<-outcome, "canceling statement")
	check(blocker.Rollback())
	w.equal(w.count(`sites WHERE unscrubbed = 3`), 1)
	check(w.app.Sites.DB.Scrub(w.ctx, true))
	w.equal(w.count(`sites WHERE unscrubbed > 0`), 0)
}
