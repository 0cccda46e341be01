package site

import (
	"context"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// Setup says how far the first start has come, whichever admin brought it there.
func (s *Service) Setup(ctx context.Context, caller account.Staff) (wire.Setup, error) {
	return inspect(ctx, s, caller, (*store.Tx).Setup)
}

// CompleteSetupStep records a step as done. That changes no setting, so it has no entry in the audit log.
func (s *Service) CompleteSetupStep(ctx context.Context, caller account.Staff, in wire.SetupProgress) error {
	return caller.Administer(ctx, s.DB, func(tx *store.Tx) error {
		setup, err := tx.Setup()
		if err != nil || slices.Contains(setup.Done, in.Step) {
			return err
		}
		return tx.SaveSetupDone(append(setup.Done, in.Step))
	})
}
