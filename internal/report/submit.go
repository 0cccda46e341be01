package report

import (
	"cmp"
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

var (
	errChannelClosed = fault.New(fault.Conflict, "channel_closed", "This channel does not take reports now.")
	errNoSuchVersion = fault.New(fault.Invalid, "unknown_questionnaire", "questionnaire_version is not one of this site's.")
	// ErrIDTaken refuses an id or a receipt that something else has.
	ErrIDTaken = fault.New(fault.Conflict, "id_taken", "Something else already has this id or receipt.")
)

// errIDInUse ends a transaction that has found a report with the same id, which may be a repeat.
var errIDInUse = errors.New("a report has this id")

// Submit stores a report whole or not at all. The same id with the same receipt
// is a repeat whose reply was lost: it succeeds and stores nothing.
func (s *Service) Submit(ctx context.Context, visitor account.Visitor, in wire.NewReport) (wire.CreatedReport, error) {
	refusal := s.Accounts.CheckTransport(ctx, visitor, account.RoleWhistleblower)
	if refusal == nil {
		refusal = s.Disk.CheckForBody(visitor.Request, throttle.ForSmallReports)
	}
	if refusal == nil {
		refusal = s.Limiter.Admit(ctx, visitor.Request, throttle.Reports, 0)
	}
	return s.receive(ctx, visitor, in, refusal, func(tx *store.Tx) error {
		_, err := submit(tx, in, origin{transport: visitor.Transport})
		return err
	})
}

// receive checks a report's key outside the transaction, which has the database to itself. A repeat
// succeeds in spite of any refusal, so that a refusal tells the sender that the server has nothing.
func (s *Service) receive(ctx context.Context, caller account.Caller, in wire.NewReport, refusal error, work func(*store.Tx) error) (wire.CreatedReport, error) {
	created := wire.CreatedReport{ID: in.ID}
	if refusal == nil {
		var key *protocol.PublicKey
		if key, refusal = account.CheckKeyPair("wb_", in.WBPublicKey, in.WBEncPrivateKey, s.DB.Now()); refusal == nil {
			parsedKeys.put(in.WBPublicKey, key)
			if refusal = s.DB.Write(ctx, caller.AsVisitor().Site, work); !errors.Is(refusal, errIDInUse) {
				return created, refusal
			}
			refusal = ErrIDTaken
		}
	}
	return created, s.unlessRepeat(ctx, caller, in, refusal)
}

// unlessRepeat returns refusal, or nil if the server has this report already. Its
// answer depends on the receipt only where that is no help to someone who guesses.
func (s *Service) unlessRepeat(ctx context.Context, caller account.Caller, in wire.NewReport, refusal error) error {
	var identical bool
	err := s.DB.Read(ctx, caller.AsVisitor().Site, func(tx *store.Tx) error {
		if _, err := tx.Report(in.ID); err != nil {
			return err
		}
		// Whoever has the locked key can try receipts on it without asking the server.
		receipt, err := tx.Receipt(account.Digest(in.ReceiptHash))
		identical = err == nil && receipt.ReportID == in.ID && receipt.WBEncPrivateKey == in.WBEncPrivateKey
		if errors.Is(err, fault.NotFound) {
			return nil
		}
		return err
	})
	if errors.Is(err, fault.NotFound) {
		return refusal
	}
	if identical || err != nil {
		return err
	}
	if repeated, err := s.Accounts.IsReceiptOf(ctx, caller, in.ID, in.ReceiptHash); repeated || err != nil {
		return err
	}
	return ErrIDTaken
}

// Enter is [Service.Submit] by a recipient who took a report by phone or in person.
func (s *Service) Enter(ctx context.Context, caller account.Staff, in wire.NewReport) (wire.CreatedReport, error) {
	if err := caller.Require(wire.RoleRecipient); err != nil {
		return wire.CreatedReport{}, err
	}
	refusal := s.Limiter.Admit(ctx, caller.Request, throttle.EnteredReports, 0)
	return s.receive(ctx, caller, in, refusal, func(tx *store.Tx) error {
		if err := caller.Confirm(tx); err != nil {
			return err
		}
		user, err := tx.User(caller.UserID)
		if err != nil {
			return err
		}
		number, err := submit(tx, in, origin{enteredBy: user.Name})
		if err != nil {
			return err
		}
		return caller.Record(tx, "report_entered", number, "")
	})
}

// origin is how a report arrived: over a transport, or through a recipient.
type origin struct {
	transport wire.Transport
	enteredBy string
}

// submit returns the new report's number.
func submit(tx *store.Tx, in wire.NewReport, from origin) (int64, error) {
	if _, err := tx.Report(in.ID); !errors.Is(err, fault.NotFound) {
		return 0, cmp.Or(err, errIDInUse)
	}
	// Whoever else the sender is, they write as this report's whistleblower.
	a := &Access{State: &State{Tx: tx, WhistleblowerHasAccess: true}, reader: store.Whistleblower}
	err := a.addReport(in, from)
	if err != nil {
		return 0, err
	}
	if err := a.add(store.Item{ID: protocol.ItemID(in.ID), Kind: protocol.KindAnswers}, in.EncAnswers); err != nil {
		return 0, err
	}
	for _, file := range in.Files {
		if err := a.addFile(file); err != nil {
			return 0, err
		}
	}
	if in.Identity != nil {
		if err := a.addIdentity(*in.Identity); err != nil {
			return 0, err
		}
	}
	return a.Report.Number, addReceipt(tx, in)
}

// addReceipt comes after every other check. So only a report that would be stored learns that its
// receipt is taken, and each wrong guess at one counts against the rate of reports and leaves a report for staff to see.
func addReceipt(tx *store.Tx, in wire.NewReport) error {
	digest := account.Digest(in.ReceiptHash)
	if _, err := tx.Receipt(digest); !errors.Is(err, fault.NotFound) {
		return cmp.Or(err, error(ErrIDTaken))
	}
	return tx.AddReceipt(store.Receipt{ReportID: in.ID, Digest: digest, WBEncPrivateKey: in.WBEncPrivateKey})
}

// addReport stores a report's row and recipients.
func (a *Access) addReport(in wire.NewReport, from origin) error {
	tx := a.Tx
	channel, err := tx.Channel(in.ChannelID)
	if err != nil {
		return err
	}
	if err := checkRecipients(tx, channel, in.RecipientIDs); err != nil {
		return err
	}
	latest, err := tx.Latest()
	if err != nil {
		return err
	}
	report := store.Report{
		ID: in.ID, ChannelID: channel.ID, CreatedAt: tx.Now, WBPublicKey: in.WBPublicKey, EnteredBy: from.enteredBy, Transport: from.transport,
		QuestionnaireVersion: cmp.Or(in.QuestionnaireVersion, channel.QuestionnaireVersion),
		WBAccessEndsAt:       latest.AddDate(0, 0, channel.AccessDays),
	}
	startClocks(&report, channel, latest)
	if report.TitleQuestion, err = titleQuestion(tx, report.QuestionnaireVersion); err != nil {
		return err
	}
	if err := tx.AddReport(&report); err != nil {
		return err
	}
	a.Report, a.Channel = report, channel
	for _, id := range in.RecipientIDs {
		if err := tx.AddRecipient(report, id); err != nil {
			return err
		}
	}
	return nil
}

// checkRecipients relies on chosen being non-empty and free of repeats.
func checkRecipients(tx *store.Tx, channel store.Channel, chosen []wire.UserID) error {
	ready, err := tx.ReadyMembers(channel.ID, wire.RoleRecipient)
	if err != nil {
		return err
	}
	if channel.Disabled || len(ready) == 0 {
		return errChannelClosed
	}
	if !channel.ChooseRecipients && len(chosen) != len(ready) {
		return errReadersChanged
	}
	for _, id := range chosen {
		if !slices.ContainsFunc(ready, withID(id)) {
			return errReadersChanged
		}
	}
	return nil
}
