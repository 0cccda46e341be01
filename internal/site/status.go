package site

import (
	"context"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

const maxStatusName = 60

var errStatusTwice = fault.New(fault.Invalid, "invalid", "Two statuses have the same id.")

// Statuses lists the site's own statuses.
func (s *Service) Statuses(ctx context.Context, caller account.Staff) (wire.Statuses, error) {
	if err := caller.Require(wire.RoleAdmin, wire.RoleRecipient); err != nil {
		return wire.Statuses{}, err
	}
	site, err := store.Query(ctx, s.DB, caller.Site, (*store.Tx).Site)
	return wire.Statuses{Statuses: append([]wire.Status{}, site.Statuses...)}, err
}

// SaveStatuses replaces the site's own statuses. Reports in one that is left out become open.
func (s *Service) SaveStatuses(ctx context.Context, caller account.Staff, in wire.Statuses) error {
	return s.administer(ctx, caller, "statuses_changed", func(tx *store.Tx) (string, error) {
		var kept []wire.StatusID
		for _, status := range in.Statuses {
			if err := fault.CheckRequiredText("A status's name", status.Name, maxStatusName); err != nil {
				return "", err
			}
			if slices.Contains(kept, status.ID) {
				return "", errStatusTwice
			}
			kept = append(kept, status.ID)
		}
		site, err := tx.Site()
		if err != nil {
			return "", err
		}
		for _, old := range site.Statuses {
			if slices.Contains(kept, old.ID) {
				continue
			}
			if err := tx.ReplaceStatus(old.ID, wire.StatusOpen); err != nil {
				return "", err
			}
		}
		site.Statuses = in.Statuses
		return "", tx.SaveSite(site)
	})
}
