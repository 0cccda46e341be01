// Package report holds the rules for reports, items, files and access. It sees
// only ciphertext, and checks what can be checked from outside: the form of an
// item and whom it is encrypted to.
package report

import (
	"context"

	"letterlock/internal/account"
	"letterlock/internal/blob"
	"letterlock/internal/fault"
	"letterlock/internal/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// Service carries out the operations on reports.
type Service struct {
	DB    *store.DB
	Blobs *blob.Disk
}

// visit is one actor's transaction on one report that they may see. Operations
// reach a report only through [enter].
type visit struct {
	tx     *store.Tx
	actor  account.Actor
	report store.Report
	// readSequence is a recipient's read mark.
	readSequence int
}

// The roles that an operation is open to.
var (
	bothSides      = []wire.Role{account.Whistleblower, wire.RoleRecipient}
	recipientsOnly = []wire.Role{wire.RoleRecipient}
)

// enter fails with [fault.NotFound] unless the report is the actor's own or in their inbox.
func enter(tx *store.Tx, actor account.Actor, id protocol.ReportID, roles []wire.Role) (*visit, error) {
	if err := actor.Require(roles...); err != nil {
		return nil, err
	}
	report, err := tx.Report(id)
	if err != nil {
		return nil, err
	}
	v := &visit{tx: tx, actor: actor, report: report}
	if !v.byWhistleblower() {
		v.readSequence, err = tx.ReadSequence(id, actor.UserID)
		return v, err
	}
	if actor.ReportID != id || !v.whistleblowerHasAccess() {
		return nil, fault.NotFound
	}
	return v, nil
}

func (v *visit) byWhistleblower() bool { return v.actor.Role == account.Whistleblower }

func (v *visit) whistleblowerHasAccess() bool { return v.tx.Now.Before(v.report.WBAccessEndsAt) }

// change runs work on a report in a write transaction.
func (s *Service) change(ctx context.Context, actor account.Actor, id protocol.ReportID, roles []wire.Role, work func(*visit) error) error {
	return s.DB.Write(ctx, actor.Site, func(tx *store.Tx) error {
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
