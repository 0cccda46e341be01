package api_test

import (
	"letterlock/protocol"
	"letterlock/wire"
)

var inboxPermissions = map[string]permission{
	"GET /reports":        {recipients, noInput},
	"GET /inbox":          {recipients, noInput},
	"GET /inbox/unread":   {recipients, noInput},
	"POST /inbox/changes": {recipients, withBody(wire.InboxDigests{Digests: []string{}})},
	"GET /inbox/headings": {"first", func(s *scene, _ string) (string, any) {
		return "/inbox/headings?ids=" + string(s.report.ID), nil
	}},
	"GET /inbox/entries": {recipients, noInput},
	"PUT /inbox/entries": {recipients, onOwnAccount(func(s *scene, user string) any {
		key := s.As(user).Key
		return wire.NewInboxEntries{
			EncKey:  s.SealFor(key.Public(), key, protocol.KindOwnData, "key"),
			Entries: []wire.NewInboxEntry{{InboxEntry: wire.InboxEntry{ReportID: s.report.ID, EncHead: []byte{1}}, LabelSequences: []int{}}},
		}
	})},
}
