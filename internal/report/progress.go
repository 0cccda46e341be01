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
func (s *Service) MarkRead(ctx context.Context, actor account.Actor, id protocol.ReportID, in wire.ReadMark) (after wire.AfterReading, err error) {
	err = s.changeEvenLegacy(ctx, actor, id, recipientsOnly, func(v *visit) error {
		if err := v.warnBeforeDeletion(); err != nil {
			return err
		}
		if v.report.Status == wire.StatusNew {
			v.report.Status = wire.StatusOpen
		}
		if err := v.tx.MarkRead(id, actor.UserID, in.Sequence); err != nil {
			return err
		}
		after = wire.AfterReading{Status: v.report.Status, ExpiresAt: v.deletionDate()}
		const action = "report_opened"
		if recent, err := v.tx.HasEventSince(actor.UserID, action, v.report.Number, v.tx.Now.Add(-openingsCountAsOne)); err != nil {
			return err
		} else if recent {
			return v.tx.SaveReport(v.report)
		}
		return v.save(action, "")
	})
	return after, err
}

// SetStatus gives a report a built-in status or one of the site's own.
func (s *Service) SetStatus(ctx context.Context, actor account.Actor, id protocol.ReportID, in wire.StatusChange) error {
	return s.change(ctx, actor, id, recipientsOnly, func(v *visit) error {
		site, err := v.tx.Site()
		if err != nil || in.Status == v.report.Status {
			return err
		}
		name := string(in.Status)
		if i := slices.IndexFunc(site.Statuses, func(own wire.Status) bool { return own.ID == in.Status }); i >= 0 {
			name = site.Statuses[i].Name.String()
		} else if !slices.Contains([]wire.StatusID{wire.StatusNew, wire.StatusOpen, wire.StatusClosed}, in.Status) {
			return errNoSuchStatus
		}
		v.report.Status, v.report.ClosedAt = in.Status, time.Time{}
		if in.Status == wire.StatusClosed {
			v.report.ClosedAt = v.tx.Now
		}
		return v.save("status_changed", name)
	})
}

// Acknowledge records the acknowledgement. A recipient's first words to the whistleblower do too.
func (s *Service) Acknowledge(ctx context.Context, actor account.Actor, id protocol.ReportID) error {
	return s.change(ctx, actor, id, recipientsOnly, (*visit).acknowledge)
}

func (v *visit) acknowledge() error {
	// An imported report has no deadlines.
	if !v.report.AcknowledgedAt.IsZero() || v.report.AcknowledgeDueAt.IsZero() {
		return nil
	}
	v.report.AcknowledgedAt, v.report.FeedbackDueAt = v.tx.Now, addMonths(v.tx.Now, v.channel.FeedbackMonths)
	if v.report.Status == wire.StatusNew {
		v.report.Status = wire.StatusOpen
	}
	return v.save("acknowledged", "")
}

// RecordFeedback records that the whistleblower was told what is being done.
func (s *Service) RecordFeedback(ctx context.Context, actor account.Actor, id protocol.ReportID) error {
	return s.change(ctx, actor, id, recipientsOnly, func(v *visit) error {
		if err := v.acknowledge(); err != nil || !v.report.FeedbackAt.IsZero() {
			return err
		}
		v.report.FeedbackAt = v.tx.Now
		return v.save("feedback_given", "")
	})
}

// RecordExport audits an export. The server cannot see one, so the browser tells it.
func (s *Service) RecordExport(ctx context.Context, actor account.Actor, id protocol.ReportID) error {
	return s.changeEvenLegacy(ctx, actor, id, recipientsOnly, func(v *visit) error { return v.record("report_exported", "") })
}

// History returns the newest page of what staff did with a report.
func (s *Service) History(ctx context.Context, actor account.Actor, id protocol.ReportID) (wire.Events, error) {
	return query(ctx, s, actor, id, recipientsOnly, func(v *visit) (wire.Events, error) {
		page, err := v.tx.ReportEvents(v.report.Number, "")
		page.Next = ""
		return page, err
	})
}
