package store

import (
	"errors"
	"time"

	"letterlock/internal/fault"
)

// ClockTolerance is how far a server's clock may be from the counted time and still be believed.
const ClockTolerance = 10 * time.Minute

// CountedTime is the time that the servers keep for themselves, to check their clocks against.
type CountedTime struct {
	// At is the last time that was believed, plus how long servers have run since.
	At time.Time
	// Gap is how far a server's clock was ahead of At, or behind it if negative. It is zero while the clock is believed.
	Gap time.Duration
	// Wait is how much longer a server must run with that clock before it is believed.
	Wait time.Duration
}

// CountedTime returns the counted time, on any site. Until one is saved, it is the clock's. A transaction reads it only once.
func (tx *Tx) CountedTime() (CountedTime, error) {
	if tx.counted == nil {
		counted, err := queryOne(tx, func(c *CountedTime) []any { return []any{&c.At, &c.Gap, &c.Wait} },
			`SELECT counted_at, gap_seconds * $2, wait_seconds * $2 FROM counted_time WHERE $1 >= 0`, time.Second)
		if errors.Is(err, fault.NotFound) {
			counted = CountedTime{At: tx.Now}
		} else if err != nil {
			return counted, err
		}
		tx.counted = &counted
	}
	return *tx.counted, nil
}

// SaveCountedTime belongs in a transaction on the first site. It does nothing while there is no such site.
func (tx *Tx) SaveCountedTime(c CountedTime) error {
	tx.counted = nil
	return tx.exec(`INSERT INTO counted_time (site_id, counted_at, gap_seconds, wait_seconds)
		SELECT id, $2, $3, $4 FROM sites WHERE id = $1
		ON CONFLICT (site_id) DO UPDATE SET counted_at = $2, gap_seconds = $3, wait_seconds = $4`,
		c.At, c.Gap/time.Second, c.Wait.Round(time.Second)/time.Second)
}

// Earliest is tx.Now, unless the clock is ahead of the counted time. Decide by it whether something has run out.
func (tx *Tx) Earliest() (time.Time, error) {
	counted, err := tx.CountedTime()
	if limit := counted.At.Add(ClockTolerance); tx.Now.After(limit) {
		return limit, err
	}
	return tx.Now, err
}

// Latest is tx.Now, unless the clock is behind the counted time. Start from it a period that ends in a loss,
// so that the period is not over as soon as the clock is corrected.
func (tx *Tx) Latest() (time.Time, error) {
	counted, err := tx.CountedTime()
	if tx.Now.Before(counted.At.Add(-ClockTolerance)) {
		return counted.At, err
	}
	return tx.Now, err
}

// RepairFutureDates undoes what a clock that was ahead has left, and that would otherwise last until its date came:
// sign-ins, counts of wrong guesses, leases, uploads and pauses in mail. An unclaimed account gets claimPeriod from now.
func (tx *Tx) RepairFutureDates(claimPeriod time.Duration) error {
	// No record below is ever dated more than an hour ahead, and two servers may differ by a little.
	const margin = 2 * time.Hour
	now, err := tx.Latest()
	if err != nil {
		return err
	}
	future := now.Add(margin)
	err = tx.execEach([]string{
		`DELETE FROM sessions WHERE site_id = $1 AND created_at > $2`,
		`DELETE FROM wrong_guesses WHERE site_id = $1 AND expires_at > $2`,
		`DELETE FROM certificate_leases WHERE site_id = $1 AND expires_at > $2`,
	}, future)
	if err != nil {
		return err
	}
	err = tx.exec(`UPDATE uploads SET touched_at = $3 WHERE site_id = $1 AND state = 'open' AND touched_at > $2`, future, now)
	if err != nil {
		return err
	}
	err = tx.exec(`UPDATE users SET claim_by = $3 WHERE site_id = $1 AND claim_by > $2`, future.Add(claimPeriod), now.Add(claimPeriod))
	if err != nil {
		return err
	}
	return tx.repairFutureMail(now, future)
}
