package report

import (
	"context"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/storage/store"
	"letterlock/internal/version"
	"letterlock/protocol"
	"letterlock/wire"
)

// Version returns a digest that changes when the caller's view of a report does. It loads no item's body.
func (s *Service) Version(ctx context.Context, caller account.SignedIn, id protocol.ReportID) (wire.ReportVersion, error) {
	digest, err := Query(ctx, s, caller, id, (*Access).version)
	return wire.ReportVersion{Version: digest}, err
}

// version covers only what the caller may see, so a note does not change a whistleblower's. It leaves out the end of
// the whistleblower's access, which each visit moves: a recipient's page must not signal that they have just come.
func (a *Access) version() (_ string, err error) {
	id := a.Report.ID
	view := struct {
		Progress    wire.Progress
		ExpiresAt   time.Time
		WBHasAccess bool
		Import      store.ImportState
		Items       []store.ItemState
		Recipients  []wire.Reader
		Custodians  []wire.Reader
		Disclosures []wire.Disclosure
	}{Progress: a.progress(), ExpiresAt: a.deletionDate(), WBHasAccess: a.WhistleblowerHasAccess, Import: a.Report.Import.State}
	if view.Items, err = a.Tx.ItemStates(id, a.reader); err != nil {
		return "", err
	}
	if view.Recipients, err = a.Tx.Recipients(id); err != nil {
		return "", err
	}
	if view.Custodians, err = a.Tx.IdentityCustodians(id); err != nil {
		return "", err
	}
	if view.Disclosures, err = a.Tx.Disclosures(id); err != nil {
		return "", err
	}
	return version.Of(view)
}

// MarkSeen remembers how far a whistleblower has read, so that their page can say what is new. Only a mark that moves
// forward costs a write, so there is at most one for each item and disclosure.
func (s *Service) MarkSeen(ctx context.Context, caller account.Whistleblower, id protocol.ReportID, in wire.SeenMark) error {
	var seen store.ReadMarks
	before, err := Query(ctx, s, caller, id, func(a *Access) (_ store.ReadMarks, err error) {
		if seen, err = a.marksAt(in); err != nil {
			return seen, err
		}
		return a.Tx.ReadMarks(id)
	})
	if err != nil || (seen.Sequence <= before.Sequence && seen.Disclosures <= before.Disclosures) {
		return err
	}
	return s.ChangeEvenPlaintext(ctx, caller, id, func(a *Access) error { return a.Tx.AdvanceReadMarks(id, seen) })
}

// marksAt returns the marks for what was shown. They cannot run ahead of what exists.
func (a *Access) marksAt(shown wire.SeenMark) (store.ReadMarks, error) {
	sequence, err := a.Tx.SequenceFor(a.Report.ID, a.reader, shown.ItemID)
	if err != nil {
		return store.ReadMarks{}, err
	}
	disclosures, err := a.Tx.Disclosures(a.Report.ID)
	return store.ReadMarks{Sequence: sequence, Disclosures: min(shown.Disclosures, len(disclosures))}, err
}
