package store_test

import (
	"strings"
	"sync"
	"testing"
	"time"

	"letterlock/internal/server"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

func TestOneServerAtATimeHasAJob(t *testing.T) {
	t.Parallel()
	sitetest.OnlyOnServers(t)
	w := sitetest.New(t)
	one, other := w.App.Sites.DB, sitetest.NewAt(t, w.Location).App.Sites.DB
	runs := func(db *store.DB, job store.Job) (ran bool) {
		Check(db.RunExclusively(w.Ctx, job, func() error { ran = true; return nil }))
		return ran
	}
	Check(one.RunExclusively(w.Ctx, store.JobSweep, func() error {
		w.Equal([2]bool{runs(other, store.JobSweep), runs(other, store.JobRemind)}, [2]bool{false, true})
		w.Equal(w.Count(`pg_stat_activity WHERE datname = current_database() AND state = 'idle in transaction' AND backend_xmin IS NULL`), 1)
		return nil
	}))
	w.Equal(runs(other, store.JobSweep), true)

	err := one.RunExclusively(w.Ctx, store.JobSweep, func() error {
		// What the database sees of a server's death.
		w.SQL(`SELECT pg_terminate_backend(pid, 10000) FROM pg_locks
			WHERE locktype = 'advisory' AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`)
		w.Equal(runs(other, store.JobSweep), true)
		return nil
	})
	w.Fails(err, "unavailable")
}

func TestChangesOfTwoServersDoNotInterleave(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	var running sync.WaitGroup
	for _, db := range []*store.DB{w.App.Sites.DB, sitetest.NewAt(t, w.Location).App.Sites.DB} {
		for range 20 {
			running.Go(func() {
				Check(db.Write(w.Ctx, store.FirstSite, func(tx *store.Tx) error {
					site := Must(tx.Site())
					time.Sleep(time.Millisecond)
					site.Settings.Name += "!"
					return tx.SaveSite(site)
				}))
			})
		}
	}
	running.Wait()
	w.Equal(strings.Count(Must(w.Site(w.Ctx)).Name, "!"), 40)
}

func TestTextThatADatabaseCannotHoldIsOnlyUnknown(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	Check(w.Call(w.Ctx, "POST /auth/salt", wire.SaltRequest{Username: "a\x00b"}, nil))
	for _, id := range []string{"%00", "%ff"} {
		w.Refused(w.Call(w.Ctx, "DELETE /uploads/"+id, nil, nil), 404, "not_found")
		w.Refused(w.As("admin").Call(w.Ctx, "DELETE /admin/users/"+id, nil, nil), 404, "not_found")
	}
}

func TestANewerSchemaIsRefused(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	sitetest.ChangedSchemas.Store(w.Database, true)
	w.SQL(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (999, TRUE)`)
	_, err := server.Open(w.Ctx, w.Storage(), time.Now)
	w.Fails(err, "newer Letterlock")
	_, err = store.Open(w.Ctx, w.Storage().Source(), time.Now)
	w.Fails(err, "newer Letterlock")
}

func TestAFailedVacuumIsNotForgotten(t *testing.T) {
	t.Parallel()
	sitetest.OnlyOnServers(t)
	w := sitetest.New(t)
	w.SQL(`UPDATE sites SET unscrubbed = 3`)
	db, _ := w.Connect()
	blocker := Must(db.BeginTx(w.Ctx, nil))
	defer blocker.Rollback()
	Must(blocker.ExecContext(w.Ctx, `LOCK TABLE logos IN SHARE UPDATE EXCLUSIVE MODE`))
	outcome := make(chan error, 1)
	go func() { outcome <- w.App.Sites.DB.Scrub(w.Ctx, true) }()
	for len(outcome) == 0 {
		w.SQL(`SELECT pg_cancel_backend(pid) FROM pg_stat_activity
			WHERE datname = current_database() AND query = 'VACUUM' AND wait_event_type = 'Lock'`)
		time.Sleep(20 * time.Millisecond)
	}
	w.Fails(<-outcome, "canceling statement")
	Check(blocker.Rollback())
	w.Equal(w.Count(`sites WHERE unscrubbed = 3`), 1)
	Check(w.App.Sites.DB.Scrub(w.Ctx, true))
	w.Equal(w.Count(`sites WHERE unscrubbed > 0`), 0)
}
