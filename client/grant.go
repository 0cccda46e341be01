package client

import (
	"context"

	"letterlock/protocol"
	"letterlock/wire"
)

// Grant gives a colleague access to a report, and with handOver gives up the session's own.
func (s *Session) Grant(ctx context.Context, id protocol.ReportID, colleague wire.Reader, handOver bool) error {
	grant, err := s.PrepareGrant(ctx, id, colleague)
	if err != nil {
		return err
	}
	grant.HandOver = handOver
	return s.Call(ctx, "POST "+reportPath(id)+"/recipients", grant, nil)
}

// PrepareGrant makes a colleague's key packets. Only an item that verifies in its
// place gets one, so a server cannot slip in something from elsewhere.
func (s *Session) PrepareGrant(ctx context.Context, id protocol.ReportID, colleague wire.Reader) (wire.Grant, error) {
	grant := wire.Grant{UserID: colleague.ID}
	r, err := s.verifyReport(ctx, id)
	if err != nil {
		return grant, err
	}
	approved, err := r.trust.current(ctx)
	if err != nil {
		return grant, err
	}
	keys, err := approved.keys([]wire.Reader{colleague}, wire.RoleRecipient)
	if err != nil {
		return grant, err
	}
	items, identity := r.itemsByKind(), r.stored.Identity
	for kind, item := range map[protocol.Kind]*wire.Item{protocol.KindIdentity: identity.Outer, protocol.KindIdentityKey: identity.Inner} {
		if item != nil {
			items[kind] = []wire.Item{*item}
		}
	}
	for kind, list := range items {
		if !kind.IsShared(identity.Guarded) {
			continue
		}
		for _, item := range list {
			keyPacket := wire.KeyPacket{ItemID: item.ID}
			// That an identity is guarded is also its whistleblower's word, which the server cannot take back.
			if verified, _, err := r.verifyItem(kind, item); err == nil && kind.IsShared(verified.Guarded) {
				if keyPacket.Packet, err = verified.Session.KeyPacket(keys[0]); err != nil {
					return grant, err
				}
			}
			grant.KeyPackets = append(grant.KeyPackets, keyPacket)
		}
	}
	return grant, nil
}
