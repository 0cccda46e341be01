package sitetest

import (
	"slices"
	"strings"

	"letterlock/wire"
)

// Audited returns what work adds to the audit log: each event's action, subject and detail.
func (w *Fixture) Audited(work func()) string {
	events := func() []wire.Event { return Get[wire.Events](w, w.As("admin"), "/admin/audit").Events }
	latest := events()[0].ID
	work()
	var added []string
	for _, event := range slices.Backward(events()) {
		if event.ID > latest {
			added = append(added, strings.TrimSpace(event.Action+" "+event.Subject+" "+event.Detail))
		}
	}
	return strings.Join(added, "; ")
}
