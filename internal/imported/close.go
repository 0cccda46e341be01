package imported

import (
	"context"
	"encoding/json"
	"strings"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/report"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

var (
	errNotPlaintext  = fault.New(fault.Conflict, "not_legacy", "This report is encrypted, and takes no plaintext.")
	errClosedAlready = fault.New(fault.Conflict, "closed_already", "This report already has its closing comment.")
)

// Close adds the one plaintext comment that an imported report takes.
func (s *Service) Close(ctx context.Context, caller account.Staff, id protocol.ReportID, in wire.ClosingComment) error {
	return s.Reports.ChangeEvenPlaintext(ctx, caller, id, func(a *report.Access) error {
		if a.Report.Import.State != store.ImportedPlaintext {
			return errNotPlaintext
		}
		if strings.TrimSpace(in.Text) == "" {
			return fault.New(fault.Invalid, "invalid", "text must not be blank.")
		}
		if earlier, err := a.Tx.Item(id, store.UserReader(caller.UserID), in.ID); err == nil && earlier.CreatedAt.Equal(a.Report.ClosedAt) {
			return nil
		} else if err == nil {
			return report.ErrIDTaken
		}
		if a.Report.Status == wire.StatusClosed {
			return errClosedAlready
		}
		recipients, err := a.Tx.RecipientIDs(id)
		if err != nil {
			return err
		}
		user, err := a.Tx.User(caller.UserID)
		if err != nil {
			return err
		}
		body, err := json.Marshal(in.Text)
		if err != nil {
			return err
		}
		var readers []store.Reader
		for _, recipient := range recipients {
			readers = append(readers, store.UserReader(recipient))
		}
		if a.WhistleblowerHasAccess {
			readers = append(readers, store.Whistleblower)
		}
		comment := store.Item{ID: in.ID, Kind: protocol.KindComment, Body: body}
		if err := a.Tx.AddPlaintextItem(id, comment, &wire.Reader{ID: user.ID, Name: user.Name}, readers); err != nil {
			return err
		}
		a.Report.Status, a.Report.ClosedAt = wire.StatusClosed, a.Tx.Now
		return a.Save("closing_comment_added", "")
	})
}
