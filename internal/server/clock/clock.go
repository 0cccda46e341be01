// Package clock keeps a wrong clock from destroying data. Servers count the time for which they have run, and
// store the sum. While a clock disagrees with that count, [store.Tx.Earliest] holds deletions back. A clock is
// believed again once it is corrected, has run steadily for long enough, or the operator confirms it.
package clock

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"letterlock/internal/storage/store"
	"letterlock/wire"
)

const (
	checkEvery = time.Minute
	warnEvery  = time.Hour
	// startingFor is how long after a start a machine may still be setting its clock.
	startingFor = 10 * time.Minute
	// A gap at a start is most often time spent switched off, so it is believed this many times sooner than a jump.
	downtimeDivisor = 10
)

// Watch compares one server's clock with the counted time, and moves that on. Several may share a database.
type Watch struct {
	// Uptime is how long the server has run, by a counter that setting the clock does not move.
	Uptime func() time.Duration

	db *store.DB

	mutex sync.Mutex
	// saved is what the last check stored, and savedAt the uptime then.
	saved   store.CountedTime
	savedAt time.Duration
	// warnedAt is the uptime at the last warning.
	warnedAt time.Duration
}

// NewWatch returns a watch for a server that starts now.
func NewWatch(db *store.DB) *Watch {
	started := time.Now()
	return &Watch{db: db, Uptime: func() time.Duration { return time.Since(started) }}
}

// Run checks the clock until ctx ends. While checks fail, the counted time stands still, which deletes nothing early.
func (w *Watch) Run(ctx context.Context) error {
	for {
		if err := w.Check(ctx); err != nil && ctx.Err() == nil {
			slog.Error("the clock could not be checked; the next check will try again", "error", err)
		}
		select {
		case <-time.After(checkEvery):
		case <-ctx.Done():
			return nil
		}
	}
}

// Check adds the time since the last check to the counted time, and judges the clock by it.
func (w *Watch) Check(ctx context.Context) error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	var uptime time.Duration
	counted, err := store.Change(ctx, w.db, store.FirstSite, func(tx *store.Tx) (store.CountedTime, error) {
		stored, err := tx.CountedTime()
		if err != nil {
			return stored, err
		}
		uptime = w.Uptime()
		counted := advance(stored, w.uncounted(stored, uptime), tx.Now, uptime < startingFor)
		return counted, tx.SaveCountedTime(counted)
	})
	if err != nil {
		return err
	}
	w.log(counted, uptime)
	w.saved, w.savedAt = counted, uptime
	return nil
}

// uncounted is the time since this server's last check that no other server has counted yet.
func (w *Watch) uncounted(stored store.CountedTime, uptime time.Duration) time.Duration {
	if w.saved.At.IsZero() || stored.At.Unix() < w.saved.At.Unix() {
		// This server has no count of its own, or an earlier time was confirmed or believed elsewhere.
		return 0
	}
	return max(w.saved.At.Add(uptime-w.savedAt).Sub(stored.At), 0)
}

// advance returns the counted time after a server has run for a while, at the end of which its clock says now.
func advance(counted store.CountedTime, ran time.Duration, now time.Time, starting bool) store.CountedTime {
	counted.At = counted.At.Add(ran)
	gap := now.Sub(counted.At)
	if (gap < 0) != (counted.Gap < 0) {
		counted.Gap, counted.Wait = 0, 0
	}
	switch growth := gap.Abs() - counted.Gap.Abs(); {
	case growth > store.ClockTolerance:
		if starting && gap > 0 {
			growth /= downtimeDivisor
		}
		counted.Gap, counted.Wait = gap, counted.Wait+growth
	case growth < -store.ClockTolerance:
		counted.Gap, counted.Wait = gap, time.Duration(float64(counted.Wait)*float64(gap)/float64(counted.Gap))
	}
	counted.Wait -= ran
	if gap.Abs() <= store.ClockTolerance || counted.Wait <= 0 {
		return store.CountedTime{At: now}
	}
	return counted
}

func (w *Watch) log(counted store.CountedTime, uptime time.Duration) {
	changed := (counted.Gap - w.saved.Gap).Abs() > store.ClockTolerance
	switch {
	case counted.Gap == 0 && w.saved.Gap != 0:
		slog.Info("the clock is believed again, and deletions go by it")
	case counted.Gap != 0 && (changed || uptime-w.warnedAt >= warnEvery):
		w.warnedAt = uptime
		_, description := describe(counted.Gap)
		slog.Warn(description+" If the clock is wrong, set it. If it is right, wait, or run `letterlock clock confirm` with today's date.",
			"clock", w.db.Now().Format(time.RFC3339), "expected", counted.At.Format(time.RFC3339), "believed_in", inWords(counted.Wait))
	}
}

// Health is a probe of this server's clock, which is the same for all sites.
func (w *Watch) Health(ctx context.Context, site store.SiteID) ([]wire.PartHealth, error) {
	return store.Query(ctx, w.db, site, func(tx *store.Tx) ([]wire.PartHealth, error) {
		counted, err := tx.CountedTime()
		if err != nil {
			return nil, err
		}
		health := wire.PartHealth{Part: "clock", State: wire.Healthy}
		if gap := tx.Now.Sub(counted.At); gap.Abs() > store.ClockTolerance {
			health.State = wire.Worrying
			health.Cause, health.Detail = describe(gap)
		}
		return []wire.PartHealth{health}, nil
	})
}

func describe(gap time.Duration) (cause, description string) {
	if gap < 0 {
		return "clock_behind", fmt.Sprintf("The clock is %s earlier than expected. Dates may be wrong, but nothing is deleted early.", inWords(gap))
	}
	return "clock_ahead", fmt.Sprintf("The clock is %s later than expected: the server was off, or the clock is wrong. "+
		"Deletions that are due only by that clock are held.", inWords(gap))
}

func inWords(d time.Duration) string {
	switch d = d.Abs(); {
	case d >= 48*time.Hour:
		return fmt.Sprintf("%.0f days", d.Hours()/24)
	case d >= 2*time.Hour:
		return fmt.Sprintf("%.0f hours", d.Hours())
	}
	return fmt.Sprintf("%.0f min", d.Minutes())
}
