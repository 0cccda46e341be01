package clock_test

import (
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"letterlock/internal/server/clock"
	"letterlock/internal/server/metrics"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// startAfter starts a server on the same data, after a pause and with a clock that is wrong by so much.
func startAfter(w *sitetest.Fixture, off, wrongBy time.Duration) *sitetest.Fixture {
	next := sitetest.NewAt(w.T, w.Location)
	next.Ahead.Store(w.Ahead.Load() + int64(off))
	next.SetClockOff(wrongBy)
	started := next.TrueTime()
	next.App.Clock.Uptime = func() time.Duration { return next.TrueTime().Sub(started) }
	next.CheckClock()
	return next
}

// clockTrouble returns the cause that the health card shows for the clock.
func clockTrouble(w *sitetest.Fixture) string {
	parts := sitetest.Get[wire.Health](w, w.As("admin"), "/admin/health").Parts
	part := parts[slices.IndexFunc(parts, func(p wire.PartHealth) bool { return p.Part == "clock" })]
	w.Equal(part.State == wire.Healthy, part.Cause == "")
	return part.Cause
}

// keeps sweeps, and checks how many reports and receipts are left.
func keeps(w *sitetest.Fixture, reports, receipts int) {
	w.T.Helper()
	w.Sweep()
	w.Equal([2]int{w.Count("reports"), w.Count("receipts")}, [2]int{reports, receipts})
}

// runningWorld has been up for a while, and holds a report that was read.
func runningWorld(t *testing.T) (*sitetest.Fixture, sitetest.SentReport) {
	w := sitetest.New(t)
	w.QuickKeys()
	w.Wait(time.Hour)
	report := w.SendReport(sitetest.Draft())
	w.Read(report)
	return w, report
}

func confirmClock(w *sitetest.Fixture) {
	Check(clock.Confirm(w.Ctx, w.App.Sites.DB, w.Now().Truncate(sitetest.Day)))
}

func TestAJumpOfTheClockDeletesNothing(t *testing.T) {
	t.Parallel()
	w, report := runningWorld(t)
	upload := w.StartUpload()
	Check(w.Call(w.Ctx, "PUT /uploads/"+string(upload.ID)+"/segments/0", Must(protocol.NewSessionKey().SealSegment([]byte("x"))), nil))
	Must(w.As("admin").CreateUser(w.Ctx, sitetest.RecipientNamed("newcomer")))
	for _, jump := range []time.Duration{16 * sitetest.Day, 400 * sitetest.Day} {
		w.SetClockOff(jump)
		// This sweep comes before the jump has been seen.
		Check(w.App.Sweep(w.Ctx, false))
		keeps(w, 1, 1)
		w.Equal(len(w.Blobs()), 1)
		w.Equal(clockTrouble(w), "clock_ahead")
		w.Equal(w.StoredReport("first", report).WBHasAccess, true)
		Check(w.As("first").Comment(w.Ctx, report.ID, "held"))
		Check(w.SignInError("newcomer", sitetest.DefaultPassword))
	}
	w.Equal(sitetest.Texts(Must(Must(w.SignInByReceipt(w.Ctx, report.Receipt)).Report(w.Ctx, report.ID)).Comments), "held|held")
	scrape := httptest.NewRecorder()
	metrics.Handler(w.App.Services).ServeHTTP(scrape, httptest.NewRequestWithContext(w.Ctx, http.MethodGet, "/metrics", nil))
	w.Equal(strings.Contains(scrape.Body.String(), `letterlock_parts{part="clock",state="warning"} 1`), true)

	w.SetClockOff(0)
	w.Equal(clockTrouble(w), "")
	keeps(w, 1, 1)
}

func TestWhatHasTrulyRunOutIsDeletedDuringAHold(t *testing.T) {
	t.Parallel()
	w, _ := runningWorld(t)
	w.SetClockOff(2 * sitetest.Year)
	w.Wait(14 * sitetest.Day)
	keeps(w, 1, 1)
	w.Wait(sitetest.Day)
	keeps(w, 1, 0)
	w.Equal(clockTrouble(w), "clock_ahead")
}

func TestAServerThatWasOffForAMonthRecoversAlone(t *testing.T) {
	t.Parallel()
	w, _ := runningWorld(t)
	w = startAfter(w, 30*sitetest.Day, 0)
	keeps(w, 1, 1)
	w.Equal(clockTrouble(w), "clock_ahead")
	// A restart neither ends the hold nor begins it anew.
	w.Wait(2 * sitetest.Day)
	w = startAfter(w, time.Minute, 0)
	w.Wait(23 * time.Hour)
	keeps(w, 1, 1)
	w.Wait(2 * time.Hour)
	keeps(w, 1, 0)
	w.Equal(clockTrouble(w), "")
}

func TestAStartWithAWrongClockDeletesNothing(t *testing.T) {
	t.Parallel()
	w, _ := runningWorld(t)
	for range 3 {
		w = startAfter(w, 0, 400*sitetest.Day)
		w.Wait(4 * sitetest.Day)
		keeps(w, 1, 1)
	}
	w.Equal(clockTrouble(startAfter(w, 0, 0)), "")
}

func TestTheOperatorConfirmsTheClock(t *testing.T) {
	t.Parallel()
	w, report := runningWorld(t)
	w.SetClockOff(16 * sitetest.Day)
	w.Fails(clock.Confirm(w.Ctx, w.App.Sites.DB, w.TrueTime().Truncate(sitetest.Day)), "nothing was changed")
	keeps(w, 1, 1)
	confirmClock(w)
	keeps(w, 1, 0)
	w.Equal(clockTrouble(w), "")
	w.Equal(strings.Contains(sitetest.Actions(sitetest.Get[wire.Events](w, w.As("admin"), "/admin/audit")), "clock_confirmed"), true)

	// The operator was mistaken. The date of the receipt is now in the future, but the receipt is gone.
	w.SetClockOff(0)
	w.Equal(clockTrouble(w), "clock_behind")
	w.Equal(w.StoredReport("first", report).WBHasAccess, false)
	w.Refused(w.As("first").Message(w.Ctx, report.ID, w.UserID("first"), "hello?"), 409, "access_ended")
	w.Equal(w.Undamaged().Notes, 1)
	// Deadlines go by the corrected clock.
	w.Equal(w.StoredReport("first", w.SendReport(sitetest.Draft())).AcknowledgeDueAt.Before(w.Now().Add(8*sitetest.Day)), true)
	confirmClock(w)
	w.CheckClock()
	w.Equal(clockTrouble(w), "")
}

func TestWhatArrivesWhileTheClockIsBehindOutlastsItsCorrection(t *testing.T) {
	t.Parallel()
	w, early := runningWorld(t)
	w.Wait(10 * sitetest.Day)
	w = startAfter(w, 0, -2*sitetest.Year)
	w.Equal(clockTrouble(w), "clock_behind")
	Must(w.SignInByReceipt(w.Ctx, early.Receipt))
	late := Must(w.Submit(w.Ctx, sitetest.Draft()))
	Check(w.As("first").Call(w.Ctx, "PUT /reports/"+string(late.Request.ID)+"/read", wire.ReadMark{Sequence: 1000}, nil))
	w.Wait(sitetest.Day)
	w.SetClockOff(0)
	w.Wait(13 * sitetest.Day)
	keeps(w, 2, 2)
	w.Wait(2 * sitetest.Day)
	keeps(w, 2, 0)
}

func TestAWrongServerBesideARightOneIsNeverBelieved(t *testing.T) {
	t.Parallel()
	right, _ := runningWorld(t)
	wrong := startAfter(right, 0, 16*sitetest.Day)
	for range 10 {
		right.Ahead.Add(int64(sitetest.Day))
		wrong.Ahead.Add(int64(sitetest.Day))
		right.CheckClock()
		keeps(wrong, 1, 1)
	}
	clear(right.Sessions)
	right.Equal(clockTrouble(right)+"|"+clockTrouble(wrong), "|clock_ahead")
	right.Wait(6 * sitetest.Day)
	keeps(right, 1, 0)
}

func TestARestoredBackupIsHeldLikeAServerThatWasOff(t *testing.T) {
	t.Parallel()
	w, _ := runningWorld(t)
	to := sitetest.Location{Dir: t.TempDir()}
	Check(w.RestoreTo(to, w.BackUp()))
	keeps(startAfter(sitetest.NewAt(t, to), 400*sitetest.Day, 0), 1, 1)
}

func TestAnUpgradeCountsFromTheAuditLog(t *testing.T) {
	t.Parallel()
	sitetest.OnlyOnFiles(t)
	const releasedSchema = 9
	dir := t.TempDir()
	old := sitetest.Location{Dir: dir}
	Check(store.Load(t.Context(), old.Storage().Source().(store.File), releasedSchema, func(loader *store.Loader) error {
		site := Must(loader.Into(store.Table{Name: "sites", Columns: strings.Fields(
			"id settings node_salt secret default_password profile statuses languages last_report unscrubbed require_totp onion_only languages_off")}))
		Check(site([]any{1, "{}", "salt", []byte("secret"), "", "classic", "[]", "[]", 0, 0, 0, "[]", "[]"}))
		event := Must(loader.Into(store.Table{Name: "events", Columns: strings.Fields("id site_id at actor_id actor action report_number subject")}))
		return event([]any{1, 1, time.Now().Add(-30 * sitetest.Day).Unix(), "", "", "signed_in", 0, ""})
	}))
	w := sitetest.NewAt(t, old)
	w.CheckClock()
	counted := Must(store.Query(w.Ctx, w.App.Sites.DB, store.FirstSite, (*store.Tx).CountedTime))
	w.Equal([2]time.Duration{counted.Gap.Round(sitetest.Day), counted.Wait.Round(sitetest.Day)}, [2]time.Duration{30 * sitetest.Day, 3 * sitetest.Day})
}
