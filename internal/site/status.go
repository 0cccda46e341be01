package site

import (
	"context"
	"maps"
	"slices"
	"strings"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

const maxStatusName = 60

var errStatusTwice = fault.New(fault.Invalid, "invalid", "Two statuses have the same id.")

// Statuses lists the site's own statuses.
func (s *Service) Statuses(ctx context.Context, caller account.Staff) (wire.VersionedStatuses, error) {
	if err := caller.Require(wire.RoleAdmin, wire.RoleRecipient); err != nil {
		return wire.VersionedStatuses{}, err
	}
	site, err := store.Query(ctx, s.DB, caller.Site, (*store.Tx).Site)
	if err != nil {
		return wire.VersionedStatuses{}, err
	}
	current, err := versionOf(statusesOf(site))
	return wire.VersionedStatuses{Statuses: statusesOf(site), Versioned: current}, err
}

func statusesOf(site store.Site) wire.Statuses {
	return wire.Statuses{Statuses: append([]wire.Status{}, site.Statuses...)}
}

// SaveStatuses replaces the site's own statuses. Reports in one that is left out become open.
func (s *Service) SaveStatuses(ctx context.Context, caller account.Staff, in wire.VersionedStatuses) error {
	next := in.Statuses.Statuses
	return s.administer(ctx, caller, "statuses_changed", func(tx *store.Tx) (string, error) {
		var kept []wire.StatusID
		for _, status := range next {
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
		if err := checkSave(in.Versioned, statusesOf(site), in.Statuses); err != nil {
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
		subject := changedStatuses(site.Statuses, next)
		site.Statuses = next
		return subject, tx.SaveSite(site)
	})
}

// changedStatuses names, for the audit log, the statuses that were added (+), removed (−) or renamed.
func changedStatuses(stored, next []wire.Status) string {
	removed := map[wire.StatusID]wire.Text{}
	for _, status := range stored {
		removed[status.ID] = status.Name
	}
	var changes []string
	for _, status := range next {
		if former, existed := removed[status.ID]; !existed {
			changes = append(changes, "+ "+status.Name.String())
		} else if !maps.Equal(former, status.Name) {
			changes = append(changes, former.String()+" → "+status.Name.String())
		}
		delete(removed, status.ID)
	}
	for _, id := range slices.Sorted(maps.Keys(removed)) {
		changes = append(changes, "− "+removed[id].String())
	}
	return strings.Join(changes, ", ")
}
