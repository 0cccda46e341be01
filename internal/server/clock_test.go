package server_test

import (
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"letterlock/internal/server/clock"
	"letterlock/internal/server/metrics"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

const year = 365 * day

// setClockOff makes the clock wrong by so much, or right with zero. No time passes.
func (w *world) setClockOff(by time.Duration) {
	w.wrongBy.Store(int64(by))
	clear(w.sessions)
}

// startAfter starts a server on the same data, after a pause and with a clock that is wrong by so much.
func (w *world) startAfter(off, wrongBy time.Duration) *world {
	next := worldAt(w.t, w.place)
	next.ahead.Store(w.ahead.Load() + int64(off))
	next.setClockOff(wrongBy)
	started := next.trueTime()
	next.app.Clock.Uptime = func() time.Duration { return next.trueTime().Sub(started) }
	next.checkClock()
	return next
}

// clockTrouble returns the cause that the health card shows for the clock.
func (w *world) clockTrouble() string {
	parts := get[wire.Health](w, w.as("admin"), "/admin/health").Parts
	part := parts[slices.IndexFunc(parts, func(p wire.PartHealth) bool { return p.Part == "clock" })]
	w.equal(part.State == wire.Healthy, part.Cause == "")
	return part.Cause
}

// keeps sweeps, and checks how many reports and receipts are left.
func (w *world) keeps(reports, receipts int) {
	w.t.Helper()
	w.sweep()
	w.equal([2]int{w.count("reports"), w.count("receipts")}, [2]int{reports, receipts})
}

// runningWorld has been up for a while, and holds a report that was read.
func runningWorld(t *testing.T) (*world, sent) {
	w := newWorld(t)
	w.quickKeys()
	w.wait(time.Hour)
	report := w.send(draft())
	w.read(report)
	return w, report
}

func (w *world) confirmClock() { check(clock.Confirm(w.ctx, w.app.Sites.DB, w.now().Truncate(day))) }

func TestAJumpOfTheClockDeletesNothing(t *testing.T) {
	t.Parallel()
	w, report := runningWorld(t)
	upload := w.upload()
	check(w.Call(w.ctx, "PUT /uploads/"+string(upload.ID)+"/segments/0", must(protocol.NewSessionKey().SealSegment([]byte("x"))), nil))
	must(w.as("admin").CreateUser(w.ctx, recipientNamed("newcomer")))
	for _, jump := range []time.Duration{16 * day, 400 * day} {
		w.setClockOff(jump)
		// This sweep comes before the jump has been seen.
		check(w.app.Sweep(w.ctx, false))
		w.keeps(1, 1)
		w.equal(len(w.blobs()), 1)
		w.equal(w.clockTrouble(), "clock_ahead")
		w.equal(w.stored("first", report).WBHasAccess, true)
		check(w.as("first").Comment(w.ctx, report.id, "held"))
		check(w.signInError("newcomer", defaultPassword))
	}
	w.equal(texts(must(must(w.SignInByReceipt(w.ctx, report.Receipt)).Report(w.ctx, report.id)).Comments), "held|held")
	scrape := httptest.NewRecorder()
	metrics.Handler(w.app.Services).ServeHTTP(scrape, httptest.NewRequestWithContext(w.ctx, http.MethodGet, "/metrics", nil))
	w.equal(strings.Contains(scrape.Body.String(), `letterlock_parts{part="clock",state="warning"} 1`), true)

	w.setClockOff(0)
	w.equal(w.clockTrouble(), "")
	w.keeps(1, 1)
}

func TestWhatHasTrulyRunOutIsDeletedDuringAHold(t *testing.T) {
	t.Parallel()
	w, _ := runningWorld(t)
	w.setClockOff(2 * year)
	w.wait(14 * day)
	w.keeps(1, 1)
	w.wait(day)
	w.keeps(1, 0)
	w.equal(w.clockTrouble(), "clock_ahead")
}

func TestAServerThatWasOffForAMonthRecoversAlone(t *testing.T) {
	t.Parallel()
	w, _ := runningWorld(t)
	w = w.startAfter(30*day, 0)
	w.keeps(1, 1)
	w.equal(w.clockTrouble(), "clock_ahead")
	// A restart neither ends the hold nor begins it anew.
	w.wait(2 * day)
	w = w.startAfter(time.Minute, 0)
	w.wait(23 * time.Hour)
	w.keeps(1, 1)
	w.wait(2 * time.Hour)
	w.keeps(1, 0)
	w.equal(w.clockTrouble(), "")
}

func TestAStartWithAWrongClockDeletesNothing(t *testing.T) {
	t.Parallel()
	w, _ := runningWorld(t)
	for range 3 {
		w = w.startAfter(0, 400*day)
		w.wait(4 * day)
		w.keeps(1, 1)
	}
	w.equal(w.startAfter(0, 0).clockTrouble(), "")
}

func TestTheOperatorConfirmsTheClock(t *testing.T) {
	t.Parallel()
	w, report := runningWorld(t)
	w.setClockOff(16 * day)
	w.fails(clock.Confirm(w.ctx, w.app.Sites.DB, w.trueTime().Truncate(day)), "nothing was changed")
	w.keeps(1, 1)
	w.confirmClock()
	w.keeps(1, 0)
	w.equal(w.clockTrouble(), "")
	w.equal(strings.Contains(actions(get[wire.Events](w, w.as("admin"), "/admin/audit")), "clock_confirmed"), true)

	// The operator was mistaken. The date of the receipt is now in the future, but the receipt is gone.
	w.setClockOff(0)
	w.equal(w.clockTrouble(), "clock_behind")
	w.equal(w.stored("first", report).WBHasAccess, false)
	w.refused(w.as("first").Message(w.ctx, report.id, w.id("first"), "hello?"), 409, "access_ended")
	w.equal(w.undamaged().Notes, 1)
	// Deadlines go by the corrected clock.
	w.equal(w.stored("first", w.send(draft())).AcknowledgeDueAt.Before(w.now().Add(8*day)), true)
	w.confirmClock()
	w.checkClock()
	w.equal(w.clockTrouble(), "")
}

func TestWhatArrivesWhileTheClockIsBehindOutlastsItsCorrection(t *testing.T) {
	t.Parallel()
	w, early := runningWorld(t)
	w.wait(10 * day)
	w = w.startAfter(0, -2*year)
	w.equal(w.clockTrouble(), "clock_behind")
	must(w.SignInByReceipt(w.ctx, early.Receipt))
	late := must(w.Submit(w.ctx, draft()))
	check(w.as("first").Call(w.ctx, "PUT /reports/"+string(late.Request.ID)+"/read", wire.ReadMark{Sequence: 1000}, nil))
	w.wait(day)
	w.setClockOff(0)
	w.wait(13 * day)
	w.keeps(2, 2)
	w.wait(2 * day)
	w.keeps(2, 0)
}

func TestAWrongServerBesideARightOneIsNeverBelieved(t *testing.T) {
	t.Parallel()
	right, _ := runningWorld(t)
	wrong := right.startAfter(0, 16*day)
	for range 10 {
		right.ahead.Add(int64(day))
		wrong.ahead.Add(int64(day))
		right.checkClock()
		wrong.keeps(1, 1)
	}
	clear(right.sessions)
	right.equal(right.clockTrouble()+"|"+wrong.clockTrouble(), "|clock_ahead")
	right.wait(6 * day)
	right.keeps(1, 0)
}

func TestARestoredBackupIsHeldLikeAServerThatWasOff(t *testing.T) {
	t.Parallel()
	w, _ := runningWorld(t)
	to := place{dir: t.TempDir()}
	check(w.restoreTo(to, w.backUp()))
	worldAt(t, to).startAfter(400*day, 0).keeps(1, 1)
}

func TestACorrectedClockLeavesNothingWaitingInTheFuture(t *testing.T) {
	t.Parallel()
	p := newWorld(t).withRelay(startTLS)
	p.quickKeys()
	p.setClockOff(year)
	working, earlier := p.sender.Relay, p.as("first")
	p.sender.Relay.Port = p.hangingUpPort()
	p.send(draft())
	p.after(time.Hour)
	p.send(draft())
	p.upload()
	check(p.test())
	p.refused(p.wrongGuess("first", ""), 401, "wrong_password")
	must(p.as("admin").CreateUser(p.ctx, recipientNamed("newcomer")))

	p.setClockOff(0)
	p.sender.Relay = working
	p.sweep()
	p.equal(p.count("wrong_guesses")+p.count("sessions"), 0)
	p.refused(earlier.Call(p.ctx, "GET /me", nil, nil), 401, "signed_out")
	arrived := p.after(time.Hour)
	p.reached(arrived, "admin first second", "")
	p.equal(strings.Contains(arrived["first"], "reports 1, 2"), true)
	check(p.test())
	p.wait(8 * day)
	p.sweep()
	p.equal(p.count("uploads"), 0)
	p.refused(p.signInError("newcomer", defaultPassword), 401, "account_lapsed")
}

func TestAJumpOfTheClockCostsNoMail(t *testing.T) {
	t.Parallel()
	p := newWorld(t).withRelay(startTLS)
	p.send(draft())
	working := p.sender.Relay
	p.sender.Relay.Port = p.hangingUpPort()
	p.setClockOff(year)
	p.after(time.Hour)
	p.sender.Relay = working
	p.reached(p.after(time.Hour), "first second", "inbox: report 1\r\n\r\nSign in")

	// A hold that is about to end warns of what is near by that clock. After a correction, the warning comes again.
	p.setClockOff(6 * day)
	p.reached(p.after(time.Hour), "first second", "acknowledgement is due")
	p.setClockOff(0)
	p.sweep()
	p.reached(p.after(4*day), "", "")
	p.reached(p.after(day), "first second", "acknowledgement is due")
}

func TestAnUpgradeCountsFromTheAuditLog(t *testing.T) {
	t.Parallel()
	onlyOnFiles(t)
	const releasedSchema = 9
	dir := t.TempDir()
	old := place{dir: dir}
	check(store.Load(t.Context(), old.storage().Source().(store.File), releasedSchema, func(loader *store.Loader) error {
		site := must(loader.Into(store.Table{Name: "sites", Columns: strings.Fields(
			"id settings node_salt secret default_password profile statuses languages last_report unscrubbed require_totp onion_only languages_off")}))
		check(site([]any{1, "{}", "salt", []byte("secret"), "", "classic", "[]", "[]", 0, 0, 0, "[]", "[]"}))
		event := must(loader.Into(store.Table{Name: "events", Columns: strings.Fields("id site_id at actor_id actor action report_number subject")}))
		return event([]any{1, 1, time.Now().Add(-30 * day).Unix(), "", "", "signed_in", 0, ""})
	}))
	w := worldAt(t, old)
	w.checkClock()
	counted := must(store.Query(w.ctx, w.app.Sites.DB, store.FirstSite, (*store.Tx).CountedTime))
	w.equal([2]time.Duration{counted.Gap.Round(day), counted.Wait.Round(day)}, [2]time.Duration{30 * day, 3 * day})
}
