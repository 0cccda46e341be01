package clock

import (
	"log/slog"
	"strings"
	"testing"
	"time"

	"letterlock/internal/storage/store"
)

const day = 24 * time.Hour

func TestHowLongAClockWaitsToBeBelieved(t *testing.T) {
	type held struct{ gap, wait time.Duration }
	const running, starting = false, true
	for _, test := range []struct {
		name     string
		before   held
		ran, gap time.Duration
		starting bool
		want     held
	}{
		{"a small step", held{}, time.Minute, 10 * time.Minute, running, held{}},
		{"a small step back", held{}, time.Minute, -10 * time.Minute, running, held{}},
		{"a jump", held{}, 0, 16 * day, running, held{16 * day, 16 * day}},
		{"off for a month", held{}, 0, 30 * day, starting, held{30 * day, 3 * day}},
		{"an earlier time is never downtime", held{}, 0, -30 * day, starting, held{-30 * day, 30 * day}},
		{"running counts", held{30 * day, 3 * day}, day, 30 * day, running, held{30 * day, 2 * day}},
		{"the wait ends", held{30 * day, day}, day, 30 * day, running, held{}},
		{"off again", held{30 * day, day}, 0, 40 * day, starting, held{40 * day, 2 * day}},
		{"a jump during a hold", held{30 * day, time.Minute}, 0, 400 * day, running, held{400 * day, 370*day + time.Minute}},
		{"corrected", held{400 * day, 40 * day}, 0, time.Second, running, held{}},
		{"corrected after a month off", held{400 * day, 40 * day}, 0, 30 * day, running, held{30 * day, 3 * day}},
		{"set soon after a start in the past", held{-9000 * day, 9000 * day}, 0, 30 * day, starting, held{30 * day, 3 * day}},
		{"another server differs a little", held{30 * day, 3 * day}, 0, 30*day + time.Minute, running, held{30 * day, 3 * day}},
	} {
		at := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
		now := at.Add(test.ran + test.gap)
		got := advance(store.CountedTime{At: at, Gap: test.before.gap, Wait: test.before.wait}, test.ran, now, test.starting)
		wantAt := at.Add(test.ran)
		if test.want == (held{}) {
			wantAt = now
		}
		if (held{got.Gap, got.Wait.Round(time.Second)}) != test.want || !got.At.Equal(wantAt) {
			t.Errorf("%s: got %+v", test.name, got)
		}
	}
}

func TestAClockThatIsCenturiesOffIsHeld(t *testing.T) {
	for _, year := range []int{1, 9999} {
		counted := store.CountedTime{At: time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)}
		for range 3 {
			counted = advance(counted, time.Minute, time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC), false)
		}
		if counted.At.Year() != 2030 || counted.Wait < 100*365*day {
			t.Errorf("in the year %d: got %+v", year, counted)
		}
	}
}

func TestTheLogTellsOfAHoldHourlyAndOfItsEnd(t *testing.T) {
	var log strings.Builder
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(slog.New(slog.NewTextHandler(&log, nil)))
	start, uptime, wrongBy := time.Now(), time.Hour, time.Duration(0)
	db, err := store.Open(t.Context(), store.File(t.TempDir()+"/db"), func() time.Time { return start.Add(uptime + wrongBy) })
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	if err := db.Write(t.Context(), store.FirstSite, func(tx *store.Tx) error { return tx.SaveSite(store.Site{Secret: []byte{0}}) }); err != nil {
		t.Fatal(err)
	}
	watch := NewWatch(db)
	watch.Uptime = func() time.Duration { return uptime }
	for i, step := range []struct {
		ran, wrongBy time.Duration
		want         string
	}{
		{0, 0, ""},
		{time.Minute, 16 * day, "16 days later than expected"},
		{time.Minute, 16 * day, ""},
		{time.Hour, 16 * day, "letterlock clock confirm"},
		{time.Minute, -3 * time.Hour, "3 hours earlier than expected"},
		{time.Minute, 0, "believed again"},
		{time.Hour, 0, ""},
	} {
		log.Reset()
		uptime, wrongBy = uptime+step.ran, step.wrongBy
		if err := watch.Check(t.Context()); err != nil {
			t.Fatal(err)
		}
		if !strings.Contains(log.String(), step.want) || (log.Len() == 0) != (step.want == "") {
			t.Errorf("step %d logged %q, want %q", i, &log, step.want)
		}
	}
}
