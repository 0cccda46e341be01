package oversight

import (
	"context"

	"letterlock/internal/account"
	"letterlock/internal/store"
	"letterlock/wire"
)

// Probe says how one part of the server is doing for a site. It answers from what is known, and contacts nobody.
type Probe func(context.Context, store.SiteID) ([]wire.PartHealth, error)

// Watch adds a probe. Call it before the server serves.
func (s *Service) Watch(probe Probe) { s.probes = append(s.probes, probe) }

// Health tells an admin about the disk, mail, certificates and the onion service.
func (s *Service) Health(ctx context.Context, actor account.Actor) (wire.Health, error) {
	health := wire.Health{Parts: []wire.PartHealth{}}
	if err := actor.Require(wire.RoleAdmin); err != nil {
		return health, err
	}
	for _, probe := range s.probes {
		parts, err := probe(ctx, actor.Site)
		if err != nil {
			return health, err
		}
		health.Parts = append(health.Parts, parts...)
	}
	return health, nil
}
