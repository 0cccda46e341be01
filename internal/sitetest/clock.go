package sitetest

import (
	"cmp"
	"time"

	. "letterlock/internal/sitetest/must"
)

// TravelTo lets time pass until a date.
func (w *Fixture) TravelTo(date string) {
	w.Wait(Must(time.Parse(time.DateOnly, date)).Add(12 * time.Hour).Sub(w.Now()))
}

// Year has 365 days.
const Year = 365 * Day

// Now is the time by the server's clock, which a test may have set wrong.
func (w *Fixture) Now() time.Time { return w.TrueTime().Add(time.Duration(w.wrongBy.Load())) }

// TrueTime is the time that has really come, as far as the test is concerned.
func (w *Fixture) TrueTime() time.Time {
	return cmp.Or(w.Stopped.Load(), new(time.Now())).Add(time.Duration(w.Ahead.Load()))
}

// Wait lets time pass while the server runs. Staff sign in again when next needed.
func (w *Fixture) Wait(d time.Duration) {
	w.Pass(d)
	clear(w.Sessions)
}

// Pass lets time pass, and keeps the sessions.
func (w *Fixture) Pass(d time.Duration) {
	w.CheckClock()
	w.Ahead.Add(int64(d))
	w.CheckClock()
}

// CheckClock has the server compare its clock with the time that it has counted.
func (w *Fixture) CheckClock() { Check(w.App.Clock.Check(w.Ctx)) }

// Sweep deletes what has expired.
func (w *Fixture) Sweep() {
	w.CheckClock()
	Check(w.App.Sweep(w.Ctx, false))
}
