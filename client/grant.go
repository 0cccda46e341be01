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
	report, err := s.fetch(ctx, id)
	if err != nil {
		return grant, err
	}
	keys, err := s.recipientKeys(ctx, report, []wire.Reader{colleague})
	if err != nil {
		return grant, err
	}
	shared := map[protocol.Kind][]wire.Item{
		protocol.KindAnswers: {answersItem(report)},
		protocol.KindComment: report.Comments, protocol.KindFile: report.Files,
		protocol.KindNote: report.Notes, protocol.KindLabel: report.Labels,
	}
	if inner := report.Identity.Inner; inner != nil {
		shared[protocol.KindIdentityKey] = []wire.Item{*inner}
	}
	if outer := report.Identity.Outer; outer != nil && !report.Identity.Guarded {
		shared[protocol.KindIdentity] = []wire.Item{*outer}
	}
	for kind, items := range shared {
		for _, item := range openAll[any](s, report, kind, items) {
			keyPacket := wire.KeyPacket{ItemID: item.ID}
			if item.Err == nil {
				if keyPacket.Packet, err = item.session.KeyPacket(keys[0]); err != nil {
					return grant, err
				}
			}
			grant.KeyPackets = append(grant.KeyPackets, keyPacket)
		}
	}
	return grant, nil
}
