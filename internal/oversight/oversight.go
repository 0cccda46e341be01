// Package oversight serves the audit log and statistics, both from metadata alone.
package oversight

import (
	"context"
	"slices"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// Service carries out the operations of oversight.
type Service struct {
	DB *store.DB

	probes []Probe
}

// Events returns a page of the audit log to an admin.
func (s *Service) Events(ctx context.Context, caller account.Staff, cursor string) (wire.Events, error) {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return wire.Events{}, err
	}
	return store.Query(ctx, s.DB, caller.Site, func(tx *store.Tx) (wire.Events, error) { return tx.Events(cursor) })
}

// Statistics counts all of the site's reports for an admin, and their own for a recipient.
func (s *Service) Statistics(ctx context.Context, caller account.Staff) (wire.Statistics, error) {
	if err := caller.Require(wire.RoleAdmin, wire.RoleRecipient); err != nil {
		return wire.Statistics{}, err
	}
	return store.Query(ctx, s.DB, caller.Site, func(tx *store.Tx) (wire.Statistics, error) {
		channels, err := tx.Channels()
		if err != nil {
			return wire.Statistics{}, err
		}
		var reports []store.ReportFacts
		if caller.Role == wire.RoleAdmin {
			reports, err = tx.FactsOfAllReports()
		} else {
			reports, err = tx.FactsOfInbox(caller.UserID)
		}
		return count(reports, channels), err
	})
}

func count(reports []store.ReportFacts, channels []store.Channel) wire.Statistics {
	statistics := wire.Statistics{
		Reports: len(reports), ByMonth: map[string]int{}, ByStatus: map[string]int{}, ByChannel: []wire.ChannelCount{},
	}
	byChannel := map[wire.ChannelID]int{}
	var toAcknowledge, toClose []time.Duration
	for _, report := range reports {
		statistics.ByMonth[report.CreatedAt.Format("2006-01")]++
		statistics.ByStatus[string(report.Status)]++
		byChannel[report.ChannelID]++
		if !report.AcknowledgedAt.IsZero() {
			toAcknowledge = append(toAcknowledge, report.AcknowledgedAt.Sub(report.CreatedAt))
		}
		if !report.ClosedAt.IsZero() {
			toClose = append(toClose, report.ClosedAt.Sub(report.CreatedAt))
		}
	}
	for _, channel := range channels {
		if n := byChannel[channel.ID]; n > 0 {
			statistics.ByChannel = append(statistics.ByChannel, wire.ChannelCount{Name: channel.Name, Count: n})
		}
	}
	statistics.Acknowledge, statistics.Close = summarize(toAcknowledge, 1, 3, 7), summarize(toClose, 7, 30, 90)
	return statistics
}

func summarize(durations []time.Duration, bucketDays ...int) wire.Durations {
	const day = 24 * time.Hour
	summary := wire.Durations{Count: len(durations)}
	for _, days := range append(bucketDays, 0) {
		summary.Buckets = append(summary.Buckets, wire.Bucket{UpToDays: days})
	}
	for _, duration := range durations {
		i := slices.IndexFunc(summary.Buckets, func(b wire.Bucket) bool { return b.UpToDays == 0 || duration <= time.Duration(b.UpToDays)*day })
		summary.Buckets[i].Count++
	}
	if n := len(durations); n > 0 {
		slices.Sort(durations)
		summary.MedianDays = float64(durations[(n-1)/2]+durations[n/2]) / 2 / float64(day)
	}
	return summary
}
