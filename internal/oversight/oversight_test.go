package oversight_test

import (
	"fmt"
	"testing"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func TestStatusesAndStatistics(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	own := wire.Status{ID: protocol.NewID[wire.StatusID](), Name: wire.Text{"en": "With the police"}}
	saveStatuses := func(statuses ...wire.Status) {
		Check(w.As("admin").Call(w.Ctx, "PUT /admin/statuses", wire.Statuses{Statuses: append([]wire.Status{}, statuses...)}, nil))
	}
	set := func(report sitetest.SentReport, status wire.StatusID) error {
		return w.As("first").Call(w.Ctx, "PUT "+report.Path+"/status", wire.StatusChange{Status: status}, nil)
	}
	w.TravelTo("2099-01-30")
	a, b := w.SendReport(sitetest.Draft()), w.SendReport(sitetest.Draft())
	w.Refused(set(a, own.ID), 422, "unknown_status")
	saveStatuses(own)
	Check(set(a, own.ID))
	w.Equal(sitetest.Get[wire.Report](w, a.Whistleblower, a.Path).Status, wire.StatusOpen)
	w.TravelTo("2099-02-01")
	w.SendReport(sitetest.Draft())
	Check(w.As("first").Comment(w.Ctx, a.ID, "after two days"))
	w.TravelTo("2099-02-09")
	Check(w.As("first").Comment(w.Ctx, b.ID, "after ten days"))
	Check(set(b, wire.StatusClosed))

	got := sitetest.Get[wire.Statistics](w, w.As("admin"), "/statistics")
	w.Equal(fmt.Sprint(got.ByMonth, got.ByChannel), "map[2099-01:2 2099-02:1] [{General 3}]")
	w.Equal(fmt.Sprint(got.ByStatus["new"], got.ByStatus["closed"], got.ByStatus[string(own.ID)]), "1 1 1")
	w.Equal(fmt.Sprintf("%.1f %v", got.Acknowledge.MedianDays, got.Acknowledge.Buckets), "6.0 [{1 0} {3 1} {7 0} {0 1}]")
	w.Equal(fmt.Sprintf("%d %.1f", got.Close.Count, got.Close.MedianDays), "1 10.0")
	w.Equal(sitetest.Get[wire.Statistics](w, w.As("outsider"), "/statistics").Reports, 0)
	saveStatuses()
	w.Equal(w.StoredReport("first", a).Status, wire.StatusOpen)
}

func TestHealthFollowsTheDisk(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	for free, state := range map[int64]string{2 << 30: wire.Healthy, 2<<30 - 1: wire.Worrying, 256<<20 - 1: wire.Failing} {
		w.App.Disk.Free = func() (int64, error) { return free, nil }
		w.Equal(sitetest.Get[wire.Health](w, w.As("admin"), "/admin/health").Parts[0], wire.PartHealth{Part: "disk", State: state, FreeBytes: free})
	}
}
