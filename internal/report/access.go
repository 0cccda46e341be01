// Package report holds the rules for reports, items, files and access. It sees
// only ciphertext, and checks what can be checked from outside: the form of an
// item and whom it is encrypted to.
package report

import (
	"context"
	"sync/atomic"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// Service carries out the operations on reports.
type Service struct {
	DB    *store.DB
	Blobs blob.Store
	// Accounts takes the tolls.
	Accounts *account.Service
	Room     Room

	// slowRemovals counts the removals of uploads that a request has stopped waiting for.
	slowRemovals atomic.Int64
}

// visit is one actor's transaction on one report that they may see. Operations
// reach a report through [enter].
type visit struct {
	tx      *store.Tx
	actor   account.Actor
	report  store.Report
	channel store.Channel
	// readSequence is a recipient's read mark.
	readSequence int
	// accessEnded means that the whistleblower's receipt has run out or is gone.
	accessEnded bool
}

// The roles that an operation is open to.
var (
	bothSides         = []wire.Role{account.Whistleblower, wire.RoleRecipient}
	whistleblowerOnly = []wire.Role{account.Whistleblower}
	recipientsOnly    = []wire.Role{wire.RoleRecipient}
)

// enter fails with [fault.NotFound] unless the report is the actor's own or in their inbox.
func enter(tx *store.Tx, actor account.Actor, id protocol.ReportID, roles []wire.Role) (*visit, error) {
	if err := actor.Require(roles...); err != nil {
		return nil, err
	}
	v, err := load(tx, actor, id)
	if err != nil {
		return nil, err
	}
	if !v.byWhistleblower() {
		v.readSequence, err = tx.ReadSequence(id, actor.UserID)
		return v, err
	}
	if actor.ReportID != id || !v.whistleblowerHasAccess() {
		return nil, fault.NotFound
	}
	return v, nil
}

// load checks no permission. It is for the sweep, and for custodians, whose key packet is theirs.
func load(tx *store.Tx, actor account.Actor, id protocol.ReportID) (*visit, error) {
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
	return &visit{tx: tx, actor: actor, report: report, channel: channel, accessEnded: !hasAccess}, nil
}

// record writes what the actor did with the report to the audit log.
func (v *visit) record(action, subject string) error {
	return v.actor.Record(v.tx, action, v.report.Number, subject)
}

// save stores and audits a change to v.report.
func (v *visit) save(action, subject string) error {
	if err := v.tx.SaveReport(v.report); err != nil {
		return err
	}
	return v.record(action, subject)
}

func (v *visit) byWhistleblower() bool { return v.actor.Role == account.Whistleblower }

func (v *visit) whistleblowerHasAccess() bool { return !v.accessEnded }

// change runs work on an encrypted report in a write transaction.
func (s *Service) change(ctx context.Context, actor account.Actor, id protocol.ReportID, roles []wire.Role, work func(*visit) error) error {
	return s.changeEvenLegacy(ctx, actor, id, roles, func(v *visit) error {
		if v.report.Legacy {
			return errLegacy
		}
		return work(v)
	})
}

func (s *Service) changeEvenLegacy(ctx context.Context, actor account.Actor, id protocol.ReportID, roles []wire.Role, work func(*visit) error) error {
	if actor.Role == account.Whistleblower {
		if err := s.Room.checkDiskForBody(actor, forSmallAdditions); err != nil {
			return err
		}
	}
	return actor.Write(ctx, s.DB, func(tx *store.Tx) error {
		v, err := enter(tx, actor, id, roles)
		if err != nil {
			return err
		}
		return work(v)
	})
}

// query runs work on a report in a read transaction.
func query[T any](ctx context.Context, s *Service, actor account.Actor, id protocol.ReportID, roles []wire.Role, work func(*visit) (T, error)) (T, error) {
	return store.Query(ctx, s.DB, actor.Site, func(tx *store.Tx) (T, error) {
		v, err := enter(tx, actor, id, roles)
		if err != nil {
			var none T
			return none, err
		}
		return work(v)
	})
}

// erase is change for work that may delete something secret.
func (s *Service) erase(ctx context.Context, actor account.Actor, id protocol.ReportID, roles []wire.Role, work func(*visit) error) error {
	return s.DB.ScrubAfter(ctx, s.change(ctx, actor, id, roles, work))
}
