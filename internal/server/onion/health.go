package onion

import (
	"context"
	"strings"

	"letterlock/internal/oversight"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// Health is an [oversight.Probe].
func (s *Service) Health(ctx context.Context, id store.SiteID) ([]wire.PartHealth, error) {
	s.mutex.Lock()
	seen := s.state
	s.mutex.Unlock()
	address, err := s.Sites.OnionAddress(ctx, id)
	switch site := seen.sites[id]; {
	case seen.failure != nil:
		return health(wire.Failing, address, "tor_failed", seen.failure.Error()), err
	case site.refusal != nil:
		return health(wire.Failing, address, "tor_failed", site.refusal.Error()), err
	case site.address == "":
		return health(wire.Worrying, address, "tor_starting", "starting"), err
	case !seen.online:
		return health(wire.Worrying, address, "tor_offline", "tor has not reached the Tor network"), err
	}
	return health(wire.Healthy, address, "", ""), err
}

// Unserved is the probe of a server without an onion service. It speaks up if a site depends on one.
func Unserved(db *store.DB) oversight.Probe {
	return func(ctx context.Context, id store.SiteID) ([]wire.PartHealth, error) {
		onion, err := store.Query(ctx, db, id, (*store.Tx).Onion)
		switch {
		case len(onion.Roles) > 0:
			return health(wire.Failing, onion.Address, "onion_required", "this server runs without --onion, yet some roles must use this address; see Security"), err
		case onion.Address != "":
			return health(wire.Worrying, onion.Address, "onion_off", "this server runs without --onion"), err
		}
		return nil, err
	}
}

func health(state, address, cause, trouble string) []wire.PartHealth {
	return []wire.PartHealth{{Part: "onion", State: state, Name: address, Cause: cause, Detail: strings.Trim(address+": "+trouble, ": ")}}
}
