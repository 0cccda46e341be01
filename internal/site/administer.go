package site

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/storage/store"
	"letterlock/internal/version"
	"letterlock/wire"
)

// errUnchanged ends a change that finds its work done already. The request succeeds, and nothing is audited.
var errUnchanged = errors.New("unchanged")

// administer runs and audits a change that only an admin may make. The change
// returns the name of what it changed.
func (s *Service) administer(ctx context.Context, caller account.Staff, action string, change func(*store.Tx) (string, error)) error {
	return caller.Administer(ctx, s.DB, func(tx *store.Tx) error {
		subject, err := change(tx)
		if errors.Is(err, errUnchanged) {
			return nil
		}
		if err != nil {
			return err
		}
		return caller.Record(tx, action, 0, subject)
	})
}

// inspect runs a query that only an admin may make.
func inspect[T any](ctx context.Context, s *Service, caller account.Staff, query func(*store.Tx) (T, error)) (T, error) {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return *new(T), err
	}
	return store.Query(ctx, s.DB, caller.Site, query)
}

// versionOf returns the version that a save of these settings must name.
func versionOf(settings any) (wire.Versioned, error) {
	current, err := version.Of(settings)
	return wire.Versioned{Version: current}, err
}

// checkSave lets next replace stored if the caller has seen stored. A save that would change nothing, such as a
// repeat after a lost reply, ends with [errUnchanged] whatever its version.
func checkSave[T any](seen wire.Versioned, stored, next T) error {
	storedVersion, err := version.Of(stored)
	if err != nil {
		return err
	}
	nextVersion, err := version.Of(next)
	if err != nil {
		return err
	}
	if storedVersion == nextVersion {
		return errUnchanged
	}
	return version.Check(seen.Version, stored)
}

// sorted gives a set one form, and so one version, whatever order it was sent in.
func sorted[T cmp.Ordered](set []T) []T { return slices.Sorted(slices.Values(set)) }
