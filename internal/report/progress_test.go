package report_test

import (
	"testing"
	"time"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/wire"
)

func TestAccessPastTheDeletionMovesItOnlyIfThatIsAskedFor(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.ChangeChannel(func(c *wire.ChannelDetails) { c.RetentionDays, c.StrictRetention = 30, true })
	report := w.SendReport(sitetest.Draft())
	day := func(days time.Duration) string { return dateOf(w.Now().Add(days * sitetest.Day)) }
	extend := func(days time.Duration, postponeDeletion *bool) error {
		in := wire.AccessExtension{PostponeDeletion: postponeDeletion}
		in.Until = w.Now().Add(days * sitetest.Day)
		return w.As("first").Call(w.Ctx, "PUT "+report.Path+"/access-end", in, nil)
	}
	dates := func() string {
		stored := w.StoredReport("first", report)
		return dateOf(stored.WBAccessEndsAt) + " " + dateOf(stored.ExpiresAt)
	}

	Check(extend(20, new(true)))
	Check(extend(25, new(false)))
	w.Refused(extend(40, new(false)), 409, "past_deletion")
	w.Equal(dates(), day(25)+" "+day(30))
	Check(extend(40, new(true)))
	w.Equal(dates(), day(40)+" "+day(40))
	Check(extend(50, nil))
	w.Equal(dates(), day(50)+" "+day(40))
}

func TestAnExportIsLoggedFromItsStartToItsEnd(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, first := w.SendReport(sitetest.Draft()), w.As("first")
	for _, state := range []wire.ExportState{wire.ExportStarted, wire.ExportStopped, wire.ExportStarted} {
		Check(first.Call(w.Ctx, "POST "+report.Path+"/export-progress", wire.ExportProgress{State: state}, nil))
	}
	Check(first.Call(w.Ctx, "POST "+report.Path+"/exports", nil, nil))
	w.Equal(sitetest.Actions(sitetest.Get[wire.Events](w, first, report.Path+"/history")),
		"export_started, export_stopped, export_started, report_exported")
}
