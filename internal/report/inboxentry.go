package report

import (
	"context"
	"errors"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle"
	"letterlock/protocol"
	"letterlock/wire"
)

const (
	// maxHeadingAnswers is the most that a title may cost.
	maxHeadingAnswers = 32 << 10
	// memoryPerHeading covers the answers, the labels and their authors' keys.
	memoryPerHeading = 256 << 10

	// The parts of an entry have room for a nonce and a tag beside their padded plaintext.
	entryOverhead = 12 + 16
	maxEntryHead  = 16<<10 + entryOverhead
	maxEntryText  = 256<<10 + entryOverhead

	pageEntries    = 1000
	pageEntryBytes = 2 << 20
)

var (
	errEntrySize = fault.New(fault.TooLarge, "too_large", "An entry needs a head of at most %d KiB, and its text has at most %d KiB.",
		maxEntryHead>>10, maxEntryText>>10)
	errInboxKeyChanged = fault.New(fault.Conflict, "changed_meanwhile", "Another page has stored an inbox key. Use that one.")
)

// Headings returns what a client needs to read the titles and labels of some reports. It leaves out those that the
// caller cannot read, and fails if that is all of them.
func (s *Service) Headings(ctx context.Context, caller account.Staff, ids []protocol.ReportID) (wire.Headings, error) {
	return queryInbox(ctx, s, caller, int64(len(ids))*memoryPerHeading, func(tx *store.Tx) (wire.Headings, error) {
		list := wire.Headings{Headings: []wire.Heading{}}
		for _, id := range ids {
			a, err := authorize(tx, caller, id)
			if errors.Is(err, fault.NotFound) {
				continue
			} else if err != nil {
				return list, err
			}
			heading, err := a.heading()
			if err != nil {
				return list, err
			}
			list.Headings = append(list.Headings, heading)
		}
		if len(list.Headings) == 0 {
			return list, fault.NotFound
		}
		return list, nil
	})
}

func (a *Access) heading() (wire.Heading, error) {
	report := a.Report
	heading := wire.Heading{
		ID: report.ID, Legacy: report.Import.State == store.ImportedPlaintext, SealedBy: report.Import.SealedBy,
		TitleQuestion: report.TitleQuestion, Authors: []wire.Author{},
	}
	size, err := a.Tx.AnswersSize(report.ID)
	if err != nil {
		return heading, err
	}
	if heading.Large = size > maxHeadingAnswers; !heading.Large {
		// Missing answers show as damaged; they do not take the other headings with them.
		answers, err := a.Tx.Item(report.ID, a.reader, protocol.ItemID(report.ID))
		if err != nil && !errors.Is(err, fault.NotFound) {
			return heading, err
		}
		shown := present(answers)
		heading.EncAnswers, heading.LegacyAnswers, heading.WBPublicKey = shown.EncBody, shown.LegacyBody, report.WBPublicKey
	}
	labels, err := a.Tx.ItemsOfKind(report.ID, a.reader, protocol.KindLabel)
	heading.Labels = presentKind(slices.DeleteFunc(labels, func(label store.Item) bool { return label.KeyPacket == nil }), protocol.KindLabel)
	if err == nil && (len(heading.Labels) > 0 || heading.SealedBy != "") {
		heading.Authors, err = a.Tx.Authors(report.ID)
	}
	return heading, err
}

// InboxEntries returns the page of a recipient's entries that starts at cursor, or the first for "".
func (s *Service) InboxEntries(ctx context.Context, caller account.Staff, cursor string, withTexts bool) (wire.InboxEntries, error) {
	return queryInbox(ctx, s, caller, 4*pageEntryBytes, func(tx *store.Tx) (wire.InboxEntries, error) {
		return tx.InboxEntries(caller.UserID, protocol.ReportID(cursor), withTexts, pageEntries, pageEntryBytes)
	})
}

// SaveInboxEntries stores what a recipient's client has made of their reports. It drops an entry whose report they
// cannot read, or whose labels have changed, so that nothing comes back that was deleted while it was being made.
func (s *Service) SaveInboxEntries(ctx context.Context, caller account.Staff, in wire.NewInboxEntries) error {
	if err := caller.Require(wire.RoleRecipient); err != nil {
		return err
	}
	for _, entry := range in.Entries {
		if len(entry.EncHead) == 0 || len(entry.EncHead) > maxEntryHead || len(entry.EncText) > maxEntryText {
			return errEntrySize
		}
	}
	// Entries only save time, so they are refused as early as files are.
	if err := s.Disk.Check(throttle.ForFiles); err != nil {
		return err
	}
	return caller.Write(ctx, s.DB, func(tx *store.Tx) error {
		if err := useInboxKey(tx, caller.UserID, in); err != nil {
			return err
		}
		for _, entry := range in.Entries {
			labels, err := tx.LabelSequences(entry.ReportID, caller.UserID)
			if err == nil && slices.Equal(labels, entry.LabelSequences) {
				err = tx.SaveInboxEntry(caller.UserID, entry.InboxEntry)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// useInboxKey makes sure that the stored key is the one that new entries are encrypted with.
func useInboxKey(tx *store.Tx, id wire.UserID, in wire.NewInboxEntries) error {
	stored, err := tx.InboxKey(id)
	if err != nil || stored != "" && stored == in.EncKey {
		return err
	}
	user, err := tx.User(id)
	if err != nil {
		return err
	}
	if err := account.CheckItemFor("enc_key", in.EncKey, user.PublicKey); err != nil {
		return err
	}
	if stored != "" {
		if stored != in.Replaces {
			return errInboxKeyChanged
		}
		if err := tx.DeleteInboxKey(id); err != nil {
			return err
		}
	}
	return tx.AddInboxKey(id, in.EncKey)
}
