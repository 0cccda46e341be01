package oversight

import (
	"context"

	"letterlock/internal/account"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// Probe says how one part of the server is doing for a site. It answers from what is known, and contacts nobody.
type Probe func(context.Context, store.SiteID) ([]wire.PartHealth, error)

// Watch adds a probe. Call it before the server serves.
func (s *Service) Watch(probe Probe) { s.probes = append(s.probes, probe) }

// Health tells an admin about the disk, mail, certificates and the onion service.
func (s *Service) Health(ctx context.Context, caller account.Staff) (wire.Health, error) {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return wire.Health{}, err
	}
	parts, err := s.Probe(ctx, caller.Site)
	return wire.Health{Parts: parts}, err
}

// Probe is [Service.Health] for the server's operator.
func (s *Service) Probe(ctx context.Context, site store.SiteID) ([]wire.PartHealth, error) {
	all := []wire.PartHealth{}
	for _, probe := range s.probes {
		parts, err := probe(ctx, site)
		if err != nil {
			return nil, err
		}
		all = append(all, parts...)
	}
	return all, nil
}
