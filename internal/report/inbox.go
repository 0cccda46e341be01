package report

import (
	"context"
	"strconv"

	"letterlock/internal/account"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// An inbox page ends at whichever it reaches first, so huge answers cannot make it unloadable.
const (
	pageReports = 50
	pageBytes   = 1 << 20
)

// Inbox returns the page of a recipient's reports that starts at cursor, or the first for "".
func (s *Service) Inbox(ctx context.Context, caller account.Staff, cursor string) (wire.Inbox, error) {
	page := wire.Inbox{Reports: []wire.Summary{}}
	if err := caller.Require(wire.RoleRecipient); err != nil {
		return page, err
	}
	before, err := store.ParseCursor(cursor)
	if err != nil {
		return page, err
	}
	err = s.DB.Read(ctx, caller.Site, func(tx *store.Tx) error {
		ids, err := tx.Inbox(caller.UserID, before, pageReports+1)
		size := 0
		for i, id := range ids {
			if i == pageReports || size > pageBytes {
				page.Next = strconv.FormatInt(page.Reports[i-1].Number, 10)
				break
			}
			a, err := authorize(tx, caller, id)
			if err != nil {
				return err
			}
			summary, err := a.summary()
			if err != nil {
				return err
			}
			page.Reports = append(page.Reports, summary)
			size += len(summary.EncAnswers) + len(summary.LegacyAnswers) + len(summary.Labels)*smallKinds[protocol.KindLabel]
		}
		return err
	})
	return page, err
}
