// Package report holds the rules for reports, items and access. It sees only ciphertext, and checks what can be
// checked from outside: the form of an item and whom it is encrypted to.
package report

import (
	"context"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle"
	"letterlock/internal/upload"
	"letterlock/protocol"
	"letterlock/wire"
)

// Service carries out the operations on reports.
type Service struct {
	DB       *store.DB
	Accounts *account.Service
	Uploads  *upload.Service
	Limiter  *throttle.Limiter
	Disk     *throttle.Disk
}

var errStillPlaintext = fault.New(fault.Conflict, "legacy_report", "An imported report takes only a closing comment, until it is encrypted.")

// State is a report as one transaction finds it. It carries no permission.
type State struct {
	Tx      *store.Tx
	Report  store.Report
	Channel store.Channel
	// WhistleblowerHasAccess is false once their receipt has run out or is gone.
	WhistleblowerHasAccess bool
}

func load(tx *store.Tx, id protocol.ReportID) (*State, error) {
	report, err := tx.Report(id)
	if err != nil {
		return nil, err
	}
	channel, err := tx.Channel(report.ChannelID)
	if err != nil {
		return nil, err
	}
	hasAccess, err := tx.WhistleblowerHasAccess(report)
	if err != nil {
		return nil, err
	}
	return &State{Tx: tx, Report: report, Channel: channel, WhistleblowerHasAccess: hasAccess}, nil
}

// Access is one caller's transaction on a report that they may see.
type Access struct {
	*State
	// reader is the caller, and so says which key packets are theirs.
	reader store.Reader
	// readSequence is a recipient's read mark.
	readSequence int
}

// authorize is the gate through which recipients and whistleblowers reach a report. It fails with
// [fault.NotFound] unless the report is the caller's own or in their inbox.
func authorize(tx *store.Tx, caller account.SignedIn, id protocol.ReportID) (*Access, error) {
	switch caller := caller.(type) {
	case account.Staff:
		if err := caller.Require(wire.RoleRecipient); err != nil {
			return nil, err
		}
		readSequence, err := tx.ReadSequence(id, caller.UserID)
		if err != nil {
			return nil, err
		}
		state, err := load(tx, id)
		return &Access{State: state, reader: store.UserReader(caller.UserID), readSequence: readSequence}, err
	case account.Whistleblower:
		state, err := load(tx, id)
		if err != nil {
			return nil, err
		}
		if caller.ReportID == id && state.WhistleblowerHasAccess {
			return &Access{State: state, reader: store.Whistleblower}, nil
		}
	}
	return nil, fault.NotFound
}

func (a *Access) byWhistleblower() bool { return a.reader == store.Whistleblower }

func (a *Access) side() protocol.Side {
	if a.byWhistleblower() {
		return protocol.FromWhistleblower
	}
	return protocol.FromRecipient
}

// record writes what the caller did with the report to the audit log. A whistleblower is not audited.
func (a *Access) record(action, subject string) error {
	user, isUser := a.reader.User()
	if !isUser {
		return nil
	}
	return a.Tx.AddEvent(user, wire.Event{Action: action, ReportNumber: a.Report.Number, Subject: subject})
}

// Save stores and audits a change to a.Report.
func (a *Access) Save(action, subject string) error {
	if err := a.Tx.SaveReport(a.Report); err != nil {
		return err
	}
	return a.record(action, subject)
}

// change runs work on an encrypted report in a write transaction.
func (s *Service) change(ctx context.Context, caller account.SignedIn, id protocol.ReportID, work func(*Access) error) error {
	return s.ChangeEvenPlaintext(ctx, caller, id, func(a *Access) error {
		if a.Report.Import.State == store.ImportedPlaintext {
			return errStillPlaintext
		}
		return work(a)
	})
}

// ChangeEvenPlaintext runs work on a report in a write transaction, also if it is imported and not encrypted yet.
func (s *Service) ChangeEvenPlaintext(ctx context.Context, caller account.SignedIn, id protocol.ReportID, work func(*Access) error) error {
	if whistleblower, ok := caller.(account.Whistleblower); ok {
		if err := s.Disk.CheckForBody(whistleblower.Request, throttle.ForSmallAdditions); err != nil {
			return err
		}
	}
	return caller.Write(ctx, s.DB, func(tx *store.Tx) error {
		a, err := authorize(tx, caller, id)
		if err != nil {
			return err
		}
		return work(a)
	})
}

// Query runs work on a report in a read transaction.
func Query[T any](ctx context.Context, s *Service, caller account.SignedIn, id protocol.ReportID, work func(*Access) (T, error)) (T, error) {
	return store.Query(ctx, s.DB, caller.AsVisitor().Site, func(tx *store.Tx) (T, error) {
		a, err := authorize(tx, caller, id)
		if err != nil {
			var none T
			return none, err
		}
		return work(a)
	})
}
