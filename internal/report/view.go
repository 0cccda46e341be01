package report

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle/budget"
	"letterlock/protocol"
	"letterlock/wire"
)

// An inbox page ends at whichever it reaches first, so huge answers cannot make it unloadable.
const (
	pageReports = 50
	pageBytes   = 1 << 20
)

// Inbox returns the page of a recipient's reports that starts at cursor, or the first for "".
func (s *Service) Inbox(ctx context.Context, actor account.Actor, cursor string) (wire.Inbox, error) {
	page := wire.Inbox{Reports: []wire.Summary{}}
	if err := actor.Require(recipientsOnly...); err != nil {
		return page, err
	}
	before, err := store.ParseCursor(cursor)
	if err != nil {
		return page, err
	}
	err = s.DB.Read(ctx, actor.Site, func(tx *store.Tx) error {
		ids, err := tx.Inbox(actor.UserID, before, pageReports+1)
		size := 0
		for i, id := range ids {
			if i == pageReports || size > pageBytes {
				page.Next = strconv.FormatInt(page.Reports[i-1].Number, 10)
				break
			}
			v, err := enter(tx, actor, id, recipientsOnly)
			if err != nil {
				return err
			}
			summary, err := v.summary()
			if err != nil {
				return err
			}
			page.Reports = append(page.Reports, summary)
			size += len(summary.EncAnswers) + len(summary.LegacyAnswers) + len(summary.Labels)*smallKinds[protocol.KindLabel]
		}
		return err
	})
	return page, err
}

// Get returns a report with the items that the actor has key packets for.
func (s *Service) Get(ctx context.Context, actor account.Actor, id protocol.ReportID) (wire.Report, error) {
	reserved := int64(budget.SmallWork)
	for paid := false; ; paid = true {
		var needed int64
		var own store.Usage
		report, err := query(ctx, s, actor, id, bothSides, func(v *visit) (wire.Report, error) {
			size, err := v.tx.ReportSize(v.report)
			if err != nil {
				return wire.Report{}, err
			}
			if needed = memoryToServe(size); needed <= reserved {
				return v.whole()
			}
			// The price must not tell a whistleblower how much recipients have written to each other.
			own, err = v.tx.Usage(id, "")
			return wire.Report{}, err
		})
		if err != nil || needed <= reserved {
			return report, err
		}
		if !paid && !actor.IsStaff() && own.Bytes > budget.SmallBody {
			if _, err := s.Accounts.Pay(ctx, actor, account.ReadingToll, int64(own.Bytes)); err != nil {
				return report, err
			}
		}
		// The report can grow while this waits, so it is measured again.
		reserved = needed + budget.SmallWork
		if err := budget.Of(ctx).Reserve(ctx, budget.Texts, reserved); err != nil {
			return report, err
		}
	}
}

// memoryToServe counts each item as it is stored and in armor, and the questionnaire as text and parsed.
func memoryToServe(size store.ReportSize) int64 {
	return 3*int64(size.Bytes) + 2048*int64(size.Items) + 8*int64(size.QuestionnaireBytes)
}

func (v *visit) whole() (report wire.Report, err error) {
	if report.Summary, err = v.summary(); err != nil {
		return report, err
	}
	if report.Questionnaire, err = v.tx.QuestionnaireVersion(v.report.QuestionnaireVersion); err != nil {
		return report, err
	}
	if report.Recipients, err = v.tx.Recipients(v.report.ID); err != nil {
		return report, err
	}
	if report.Identity, err = v.identity(); err != nil {
		return report, err
	}
	items, err := v.visibleItems()
	if err != nil {
		return report, err
	}
	authors, err := v.tx.Authors(v.report.ID)
	// Who wrote only notes is not the whistleblower's to know.
	report.Authors = slices.DeleteFunc(authors, func(author wire.Author) bool {
		return !slices.ContainsFunc(items, func(item store.Item) bool {
			return item.AuthorKey == author.Fingerprint || item.SealedBy == author.Fingerprint
		})
	})
	report.Notes = presentKind(items, protocol.KindNote)
	report.Comments = presentKind(items, protocol.KindComment)
	report.Messages = presentKind(items, protocol.KindMessage)
	report.Files = presentKind(items, protocol.KindFile)
	if err == nil && report.Legacy && !v.byWhistleblower() {
		err = v.addReaderIDs(report.Comments, report.Messages, report.Files, report.Notes, report.Labels)
	}
	return report, err
}

func (v *visit) summary() (wire.Summary, error) {
	report := v.report
	activity, err := v.tx.Activity(report.ID, v.actor.UserID)
	if err != nil {
		return wire.Summary{}, err
	}
	// Missing answers show as one damaged item; they do not take the inbox with them.
	answers, err := v.tx.Item(report.ID, v.actor.UserID, protocol.ItemID(report.ID))
	if err != nil && !errors.Is(err, fault.NotFound) {
		return wire.Summary{}, err
	}
	shown := present(answers)
	summary := wire.Summary{
		ID: report.ID, ChannelID: v.channel.ID, ChannelName: v.channel.Name, EnteredBy: report.EnteredBy,
		CreatedAt: report.CreatedAt, UpdatedAt: activity.UpdatedAt, Progress: report.Progress, ExpiresAt: v.deletionDate(),
		WBAccessEndsAt: report.WBAccessEndsAt, WBHasAccess: v.whistleblowerHasAccess(), WBPublicKey: report.WBPublicKey,
		Legacy: report.Legacy, SealedBy: report.SealedBy, LegacyAnswers: shown.LegacyBody,
		EncAnswers: shown.EncBody, TitleQuestion: report.TitleQuestion,
		Labels: []wire.Item{}, Authors: []wire.Author{},
	}
	if summary.RecipientIDs, err = v.tx.RecipientIDs(report.ID); err != nil {
		return summary, err
	}
	if v.byWhistleblower() {
		if report.Status != wire.StatusNew && report.Status != wire.StatusClosed {
			summary.Status = wire.StatusOpen
		}
		return summary, nil
	}
	summary.LastSequence, summary.FormerNumber = activity.LastSequence, report.FormerNumber
	summary.Transport = report.Transport
	summary.Number, summary.Unread = report.Number, activity.LastFromOthers > v.readSequence
	if summary.KeptWhileUnread, err = v.keptWhileUnread(); err != nil {
		return summary, err
	}
	labels, err := v.tx.ItemsOfKind(report.ID, v.actor.UserID, protocol.KindLabel)
	summary.Labels = presentKind(slices.DeleteFunc(labels, func(label store.Item) bool { return label.KeyPacket == nil }), protocol.KindLabel)
	if err == nil && (len(summary.Labels) > 0 || report.SealedBy != "") {
		summary.Authors, err = v.tx.Authors(report.ID)
	}
	return summary, err
}

// visibleItems returns the items that the actor can open. A whistleblower also
// sees that their own files arrived.
func (v *visit) visibleItems() ([]store.Item, error) {
	items, err := v.tx.Items(v.report.ID, v.actor.UserID)
	items = slices.DeleteFunc(items, func(item store.Item) bool {
		ownFile := v.byWhistleblower() && item.Kind == protocol.KindFile && item.AuthorKey == ""
		return item.KeyPacket == nil && !ownFile
	})
	if v.byWhistleblower() {
		// Gaps would count the items that are not for them.
		for i := range items {
			items[i].Sequence = i + 1
		}
	}
	return items, err
}

func presentKind(items []store.Item, kind protocol.Kind) []wire.Item {
	shown := []wire.Item{}
	for _, item := range items {
		if item.Kind == kind {
			shown = append(shown, present(item))
		}
	}
	return shown
}

func present(item store.Item) wire.Item {
	shown := wire.Item{
		ID: item.ID, Sequence: item.Sequence, CreatedAt: item.CreatedAt,
		AuthorKey: item.AuthorKey, RecipientID: item.RecipientID, SealedBy: item.SealedBy,
	}
	if item.IsPlain() {
		shown.LegacyBody = item.Body
	} else if item.KeyPacket != nil {
		shown.EncBody = protocol.Join(item.KeyPacket, item.Body)
	}
	return shown
}
