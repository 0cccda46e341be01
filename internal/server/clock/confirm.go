package clock

import (
	"context"
	"fmt"
	"time"

	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// The time zones that are furthest from UTC.
const (
	westernmost = -12 * time.Hour
	easternmost = 14 * time.Hour
)

// Confirm has all servers go by this machine's clock. The operator names today's date, as midnight UTC.
// Nothing changes unless the clock shows that date in some time zone, so a wrong one is not confirmed by mistake.
func Confirm(ctx context.Context, db *store.DB, today time.Time) error {
	return db.Write(ctx, store.FirstSite, func(tx *store.Tx) error {
		if tx.Now.Add(easternmost).Before(today) || !tx.Now.Add(westernmost).Before(today.AddDate(0, 0, 1)) {
			return fmt.Errorf("nothing was changed: this machine's clock says %s UTC, which is not %s anywhere; "+
				"if the clock is wrong, set it, and the hold ends by itself", tx.Now.Format(time.DateTime), today.Format(time.DateOnly))
		}
		if err := tx.SaveCountedTime(store.CountedTime{At: tx.Now}); err != nil {
			return err
		}
		return tx.AddServerEvent(wire.Event{Action: "clock_confirmed"})
	})
}
