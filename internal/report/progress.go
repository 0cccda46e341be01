package report

import (
	"context"
	"slices"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// openingsCountAsOne keeps a page that reloads from filling the history.
const openingsCountAsOne = time.Hour

var errNoSuchStatus = fault.New(fault.Invalid, "unknown_status", "status is not new, open, closed or one of the site's own.")

// startClocks sets a new report's deadlines, and its expiry from latest.
func startClocks(report *store.Report, channel store.Channel, latest time.Time) {
	report.Status = wire.StatusNew
	report.AcknowledgeDueAt = report.CreatedAt.AddDate(0, 0, channel.AcknowledgeDays)
	report.FeedbackDueAt = addMonths(report.AcknowledgeDueAt, channel.FeedbackMonths)
	if channel.RetentionDays > 0 {
		report.ExpiresAt = latest.AddDate(0, 0, channel.RetentionDays)
	}
}

// addMonths counts calendar months, and ends on a month's last day if it is too
// short. AddDate alone would run on into the next month, past the deadline.
func addMonths(from time.Time, months int) time.Time {
	later := from.AddDate(0, months, 0)
	if later.Day() != from.Day() {
		return later.AddDate(0, 0, -later.Day())
	}
	return later
}

// MarkRead records that a recipient opened a report, and how far they have read.
func (s *Service) MarkRead(ctx context.Context, caller account.Staff, id protocol.ReportID, in wire.ReadMark) (after wire.AfterReading, err error) {
	err = s.ChangeEvenPlaintext(ctx, caller, id, func(a *Access) error {
		if err := a.warnBeforeDeletion(); err != nil {
			return err
		}
		if a.Report.Status == wire.StatusNew {
			a.Report.Status = wire.StatusOpen
		}
		if err := a.Tx.MarkRead(id, caller.UserID, in.Sequence); err != nil {
			return err
		}
		after = wire.AfterReading{Status: a.Report.Status, ExpiresAt: a.deletionDate()}
		const action = "report_opened"
		if recent, err := a.Tx.SubjectsSince(caller.UserID, action, a.Report.Number, a.Tx.Now.Add(-openingsCountAsOne)); err != nil {
			return err
		} else if len(recent) > 0 {
			return a.Tx.SaveReport(a.Report)
		}
		return a.Save(action, "")
	})
	return after, err
}

// SetStatus gives a report a built-in status or one of the site's own.
func (s *Service) SetStatus(ctx context.Context, caller account.Staff, id protocol.ReportID, in wire.StatusChange) error {
	return s.change(ctx, caller, id, func(a *Access) error {
		site, err := a.Tx.Site()
		if err != nil || in.Status == a.Report.Status {
			return err
		}
		name := string(in.Status)
		if i := slices.IndexFunc(site.Statuses, func(own wire.Status) bool { return own.ID == in.Status }); i >= 0 {
			name = site.Statuses[i].Name.String()
		} else if !slices.Contains([]wire.StatusID{wire.StatusNew, wire.StatusOpen, wire.StatusClosed}, in.Status) {
			return errNoSuchStatus
		}
		a.Report.Status, a.Report.ClosedAt = in.Status, time.Time{}
		if in.Status == wire.StatusClosed {
			a.Report.ClosedAt = a.Tx.Now
		}
		return a.Save("status_changed", name)
	})
}

// Acknowledge records the acknowledgement. A recipient's first words to the whistleblower do too.
func (s *Service) Acknowledge(ctx context.Context, caller account.Staff, id protocol.ReportID) error {
	return s.change(ctx, caller, id, (*Access).acknowledge)
}

func (a *Access) acknowledge() error {
	// An imported report has no deadlines.
	if !a.Report.AcknowledgedAt.IsZero() || a.Report.AcknowledgeDueAt.IsZero() {
		return nil
	}
	a.Report.AcknowledgedAt, a.Report.FeedbackDueAt = a.Tx.Now, addMonths(a.Tx.Now, a.Channel.FeedbackMonths)
	if a.Report.Status == wire.StatusNew {
		a.Report.Status = wire.StatusOpen
	}
	return a.Save("acknowledged", "")
}

// RecordFeedback records that the whistleblower was told what is being done.
func (s *Service) RecordFeedback(ctx context.Context, caller account.Staff, id protocol.ReportID) error {
	return s.change(ctx, caller, id, func(a *Access) error {
		if err := a.acknowledge(); err != nil || !a.Report.FeedbackAt.IsZero() {
			return err
		}
		a.Report.FeedbackAt = a.Tx.Now
		return a.Save("feedback_given", "")
	})
}

// RecordExportProgress audits the start of an export, or that it stopped without being saved.
func (s *Service) RecordExportProgress(ctx context.Context, caller account.Staff, id protocol.ReportID, in wire.ExportProgress) error {
	action := "export_started"
	if in.State == wire.ExportStopped {
		action = "export_stopped"
	}
	return s.ChangeEvenPlaintext(ctx, caller, id, func(a *Access) error { return a.record(action, "") })
}

// RecordExport audits a finished export. The server cannot see one, so the browser tells it.
func (s *Service) RecordExport(ctx context.Context, caller account.Staff, id protocol.ReportID) error {
	return s.ChangeEvenPlaintext(ctx, caller, id, func(a *Access) error { return a.record("report_exported", "") })
}

// History returns the newest page of what staff did with a report.
func (s *Service) History(ctx context.Context, caller account.Staff, id protocol.ReportID) (wire.Events, error) {
	return Query(ctx, s, caller, id, func(a *Access) (wire.Events, error) {
		page, err := a.Tx.ReportEvents(a.Report.Number, "")
		page.Next = ""
		return page, err
	})
}
