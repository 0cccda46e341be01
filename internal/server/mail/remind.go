package mail

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// listLeads says how long before the signed list expires its admins are told, the last first.
var listLeads = []time.Duration{0, 7 * 24 * time.Hour, 30 * 24 * time.Hour}

// remind queues the reminders of all sites, once in each slot.
func (s *Sender) remind(ctx context.Context) error {
	db := s.Reports.DB
	now, err := store.Query(ctx, db, store.NoSite, reminderTime)
	if err != nil {
		return err
	}
	slot := now.Truncate(s.Every)
	if slot.Equal(s.remindedSlot) {
		return nil
	}
	s.remindedSlot = slot
	return db.RunExclusively(ctx, store.JobRemind, func() error {
		sites, err := store.Query(ctx, db, store.NoSite, (*store.Tx).SitesFrom)
		if err != nil {
			return err
		}
		// A failure in one must not keep the others from being reminded.
		var failures []error
		for _, site := range sites {
			failures = append(failures, s.Reports.Remind(ctx, site, slot), remindOfList(ctx, db, site, slot))
		}
		return errors.Join(failures...)
	})
}

// reminderTime ignores a clock that is ahead, until the last week before that clock is believed.
// Then staff must hear of what it is going to delete.
func reminderTime(tx *store.Tx) (time.Time, error) {
	const lastWeek = 7 * 24 * time.Hour
	counted, err := tx.CountedTime()
	if err != nil {
		return time.Time{}, err
	}
	if tx.Now.After(counted.At) && (counted.Gap <= 0 || counted.Wait > lastWeek) {
		return tx.Earliest()
	}
	return tx.Latest()
}

// remindOfList tells a site's admins, once for each of listLeads, that its signed list expires.
func remindOfList(ctx context.Context, db *store.DB, site store.SiteID, slot time.Time) error {
	return db.Write(ctx, site, func(tx *store.Tx) error {
		signed, err := tx.SignedList()
		if signed == nil || err != nil {
			return err
		}
		var list protocol.List
		if err := json.Unmarshal([]byte(signed.Document), &list); err != nil {
			return fmt.Errorf("read the signed list: %w", err)
		}
		kind, dueAt, isDue := listReminder(list, slot)
		if !isDue {
			return nil
		}
		admins, err := adminsWithAddress(tx)
		if len(admins) == 0 || err != nil {
			return err
		}
		if isNew, err := tx.SetListReminder(dueAt); !isNew || err != nil {
			return err
		}
		return tx.QueueNotice(store.Notice{Kind: kind, Slot: slot}, admins...)
	})
}

// listReminder returns the last reminder that has fallen due since the list was signed.
func listReminder(list protocol.List, now time.Time) (kind store.NoticeKind, dueAt time.Time, isDue bool) {
	for _, lead := range listLeads {
		if dueAt = list.ExpiresAt.Add(-lead); now.Before(dueAt) {
			continue
		}
		if lead == 0 {
			return store.NoticeListExpired, dueAt, true
		}
		return store.NoticeListExpiry, dueAt, dueAt.After(list.IssuedAt)
	}
	return "", time.Time{}, false
}

func adminsWithAddress(tx *store.Tx) (admins []wire.UserID, err error) {
	users, err := tx.Users()
	if err != nil {
		return nil, err
	}
	for _, user := range users {
		if user.Role == wire.RoleAdmin && user.Mail != "" && !user.Disabled {
			admins = append(admins, user.ID)
		}
	}
	return admins, nil
}
