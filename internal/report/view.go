package report

import (
	"context"
	"errors"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle"
	"letterlock/internal/throttle/budget"
	"letterlock/protocol"
	"letterlock/wire"
)

// Get returns a report with the items that the caller has key packets for.
func (s *Service) Get(ctx context.Context, caller account.SignedIn, id protocol.ReportID) (wire.Report, error) {
	reserved := int64(budget.SmallWork)
	for counted := false; ; counted = true {
		var needed int64
		var own store.Usage
		report, err := Query(ctx, s, caller, id, func(a *Access) (wire.Report, error) {
			size, err := a.Tx.ReportSize(a.Report)
			if err != nil {
				return wire.Report{}, err
			}
			if needed = memoryToServe(size); needed <= reserved {
				return a.whole()
			}
			// The difficulty of a proof must not tell a whistleblower how much recipients have written to each other.
			own, err = a.Tx.Usage(id, store.WhistleblowerAuthor)
			return wire.Report{}, err
		})
		if err != nil || needed <= reserved {
			return report, err
		}
		if whistleblower, ok := caller.(account.Whistleblower); ok && !counted && own.Bytes > budget.SmallBody {
			if err := s.Limiter.Admit(ctx, whistleblower.Request, throttle.DownloadBytes, int64(own.Bytes)); err != nil {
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

func (a *Access) whole() (report wire.Report, err error) {
	if report.Summary, err = a.summary(); err != nil {
		return report, err
	}
	if report.Questionnaire, err = a.Tx.QuestionnaireVersion(a.Report.QuestionnaireVersion); err != nil {
		return report, err
	}
	if report.Recipients, err = a.Tx.Recipients(a.Report.ID); err != nil {
		return report, err
	}
	if report.Identity, err = a.identity(); err != nil {
		return report, err
	}
	if report.Version, err = a.version(); err != nil {
		return report, err
	}
	items, err := a.visibleItems()
	if err != nil {
		return report, err
	}
	if a.byWhistleblower() {
		err = a.renumberForWhistleblower(&report, items)
	} else {
		report.DisabledRecipientIDs, err = a.Tx.DisabledRecipientIDs(a.Report.ID)
	}
	if err != nil {
		return report, err
	}
	authors, err := a.Tx.Authors(a.Report.ID)
	// Who wrote only notes is not the whistleblower's to know.
	report.Authors = slices.DeleteFunc(authors, func(author wire.Author) bool {
		return !slices.ContainsFunc(items, func(item store.Item) bool {
			return item.AuthorKey == author.Fingerprint || item.SealedBy == author.Fingerprint
		})
	})
	if err != nil {
		return report, err
	}
	for kind, list := range report.Lists() {
		*list = presentKind(items, kind)
		if a.Report.Import.State == store.ImportedPlaintext && !a.byWhistleblower() {
			if err := a.addReaderIDs(*list); err != nil {
				return report, err
			}
		}
	}
	return report, nil
}

// renumberForWhistleblower closes the gaps in the items' sequences, which would count the items that are not for the
// whistleblower, and gives the report their read marks in the same numbering.
func (a *Access) renumberForWhistleblower(report *wire.Report, items []store.Item) error {
	read, err := a.Tx.ReadMarks(a.Report.ID)
	if err != nil {
		return err
	}
	report.ReadDisclosures = read.Disclosures
	for i := range items {
		if items[i].Sequence <= read.Sequence {
			report.ReadSequence = i + 1
		}
		items[i].Sequence = i + 1
	}
	return nil
}

// addReaderIDs tells a recipient whom to encrypt each of their plaintext items to.
func (a *Access) addReaderIDs(items []wire.Item) (err error) {
	for i, item := range items {
		if items[i].ReaderIDs, err = a.Tx.PermittedUsers(a.Report.ID, item.ID); err != nil {
			return err
		}
	}
	return nil
}

func (a *Access) summary() (wire.Summary, error) {
	report := a.Report
	activity, err := a.Tx.Activity(report.ID, a.reader)
	if err != nil {
		return wire.Summary{}, err
	}
	// Missing answers show as one damaged item; they do not take the inbox with them.
	answers, err := a.Tx.Item(report.ID, a.reader, protocol.ItemID(report.ID))
	if err != nil && !errors.Is(err, fault.NotFound) {
		return wire.Summary{}, err
	}
	shown := present(answers)
	summary := wire.Summary{
		ID: report.ID, ChannelID: a.Channel.ID, ChannelName: a.Channel.Name, EnteredBy: report.EnteredBy,
		CreatedAt: report.CreatedAt, UpdatedAt: activity.UpdatedAt, Progress: a.progress(), ExpiresAt: a.deletionDate(),
		WBAccessEndsAt: report.WBAccessEndsAt, WBHasAccess: a.WhistleblowerHasAccess, WBPublicKey: report.WBPublicKey,
		Legacy: report.Import.State == store.ImportedPlaintext, SealedBy: report.Import.SealedBy, LegacyAnswers: shown.LegacyBody,
		EncAnswers: shown.EncBody, TitleQuestion: report.TitleQuestion,
		Labels: []wire.Item{}, Authors: []wire.Author{},
	}
	if summary.RecipientIDs, err = a.Tx.RecipientIDs(report.ID); err != nil {
		return summary, err
	}
	if a.byWhistleblower() {
		return summary, nil
	}
	summary.LastSequence, summary.FormerNumber = activity.LastSequence, report.Import.FormerNumber
	summary.Transport = report.Transport
	summary.ReadSequence, summary.UnreadMessages = a.readSequence, activity.UnreadMessages
	summary.Number, summary.Unread = report.Number, activity.LastFromOthers > a.readSequence
	if summary.KeptWhileUnread, err = a.keptWhileUnread(); err != nil {
		return summary, err
	}
	labels, err := a.Tx.ItemsOfKind(report.ID, a.reader, protocol.KindLabel)
	summary.Labels = presentKind(slices.DeleteFunc(labels, func(label store.Item) bool { return label.KeyPacket == nil }), protocol.KindLabel)
	if err == nil && (len(summary.Labels) > 0 || report.Import.State == store.ImportedSealed) {
		summary.Authors, err = a.Tx.Authors(report.ID)
	}
	return summary, err
}

// progress shows a whistleblower the site's own statuses as open.
func (a *Access) progress() wire.Progress {
	progress := a.Report.Progress
	if a.byWhistleblower() && progress.Status != wire.StatusNew && progress.Status != wire.StatusClosed {
		progress.Status = wire.StatusOpen
	}
	return progress
}

// visibleItems returns the items that the caller can open. A whistleblower also
// sees that their own files arrived.
func (a *Access) visibleItems() ([]store.Item, error) {
	items, err := a.Tx.Items(a.Report.ID, a.reader)
	items = slices.DeleteFunc(items, func(item store.Item) bool {
		ownFile := a.byWhistleblower() && item.Kind == protocol.KindFile && item.ByWhistleblower()
		return item.KeyPacket == nil && !ownFile
	})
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
		AuthorKey: item.AuthorKey, RecipientID: item.RecipientID, SealedBy: item.SealedBy, Undelivered: item.Undelivered,
	}
	if item.IsPlain() {
		shown.LegacyBody = item.Body
	} else if item.KeyPacket != nil {
		shown.EncBody = protocol.Join(item.KeyPacket, item.Body)
	}
	return shown
}
