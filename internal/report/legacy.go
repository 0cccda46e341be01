package report

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

var (
	errLegacy        = fault.New(fault.Conflict, "legacy_report", "An imported report takes only a closing comment, until it is encrypted.")
	errNotLegacy     = fault.New(fault.Conflict, "not_legacy", "This report is encrypted, and takes no plaintext.")
	errClosedAlready = fault.New(fault.Conflict, "closed_already", "This report already has its closing comment.")
)

// CloseLegacy adds the one plaintext comment that an imported report takes.
func (s *Service) CloseLegacy(ctx context.Context, actor account.Actor, id protocol.ReportID, in wire.ClosingComment) error {
	return s.changeEvenLegacy(ctx, actor, id, recipientsOnly, func(v *visit) error {
		if !v.report.Legacy {
			return errNotLegacy
		}
		if strings.TrimSpace(in.Text) == "" {
			return fault.New(fault.Invalid, "invalid", "text must not be blank.")
		}
		if earlier, err := v.tx.Item(id, actor.UserID, in.ID); err == nil && earlier.CreatedAt.Equal(v.report.ClosedAt) {
			return nil
		} else if err == nil {
			return errIDTaken
		}
		if v.report.Status == wire.StatusClosed {
			return errClosedAlready
		}
		readers, err := v.tx.RecipientIDs(id)
		if err != nil {
			return err
		}
		user, err := v.tx.User(actor.UserID)
		if err != nil {
			return err
		}
		body, err := json.Marshal(in.Text)
		if err != nil {
			return err
		}
		if v.whistleblowerHasAccess() {
			readers = append(readers, store.Whistleblower)
		}
		comment := store.Item{ID: in.ID, Kind: protocol.KindComment, Body: body}
		if err := addPlainItem(v.tx, id, comment, &wire.Reader{ID: user.ID, Name: user.Name}, readers); err != nil {
			return err
		}
		v.report.Status, v.report.ClosedAt = wire.StatusClosed, v.tx.Now
		return v.save("closing_comment_added", "")
	})
}

// addPlainItem stores an item of an imported report. A nil author is the whistleblower.
func addPlainItem(tx *store.Tx, report protocol.ReportID, item store.Item, author *wire.Reader, readers []wire.UserID) error {
	if author != nil {
		// They signed nothing, so a label stands in for their key's fingerprint.
		item.AuthorKey = protocol.Fingerprint("imported:" + string(author.ID) + ":" + author.Name)
		if err := tx.AddAuthor(report, wire.Author{Reader: *author, Fingerprint: item.AuthorKey}); err != nil {
			return err
		}
	}
	permits := map[wire.UserID][]byte{}
	for _, reader := range readers {
		permits[reader] = store.PlainPermit
	}
	return tx.AddItem(report, item, permits)
}

// addReaderIDs tells a recipient whom to encrypt each of their plaintext items to.
func (v *visit) addReaderIDs(lists ...[]wire.Item) error {
	for _, items := range lists {
		for i := range items {
			readers, err := v.tx.ItemReaders(v.report.ID, items[i].ID)
			if err != nil {
				return err
			}
			items[i].ReaderIDs = slices.DeleteFunc(readers, func(id wire.UserID) bool { return id == store.Whistleblower })
		}
	}
	return nil
}
