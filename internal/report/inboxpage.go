package report

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"math"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle/budget"
	"letterlock/wire"
)

const (
	screenRows = 25
	// maxChangedRows ends a reply of changes after the bucket that passes it.
	maxChangedRows = 10_000
	// memoryPerRow covers a row as it is scanned, completed and encoded.
	memoryPerRow = 2 << 10
	digestBytes  = 9
)

// queryInbox runs work for a recipient in a read transaction, once it may use so many bytes of memory.
func queryInbox[T any](ctx context.Context, s *Service, caller account.Staff, memory int64, work func(*store.Tx) (T, error)) (none T, err error) {
	if err := caller.Require(wire.RoleRecipient); err != nil {
		return none, err
	}
	if err := budget.Of(ctx).Reserve(ctx, budget.Texts, memory); err != nil {
		return none, err
	}
	return store.Query(ctx, s.DB, caller.Site, work)
}

// queryWholeInbox runs work on all rows of a recipient's inbox.
func queryWholeInbox[T any](ctx context.Context, s *Service, caller account.Staff, work func(*inboxList) (T, error)) (none T, err error) {
	count, err := queryInbox(ctx, s, caller, 0, func(tx *store.Tx) (int, error) { return tx.CountInbox(caller.UserID) })
	if err != nil {
		return none, err
	}
	return queryInbox(ctx, s, caller, int64(count)*memoryPerRow, func(tx *store.Tx) (T, error) {
		list, err := listInbox(tx, caller.UserID, 0, math.MaxInt32)
		if err != nil {
			return none, err
		}
		return work(list)
	})
}

// Unread counts a recipient's unread reports.
func (s *Service) Unread(ctx context.Context, caller account.Staff) (wire.UnreadCount, error) {
	count, err := queryInbox(ctx, s, caller, 0, func(tx *store.Tx) (int, error) { return tx.CountUnread(caller.UserID) })
	return wire.UnreadCount{Unread: count}, err
}

// InboxPage returns one screen of a recipient's reports. Without a filter, another order or counts, it reads no other rows.
func (s *Service) InboxPage(ctx context.Context, caller account.Staff, query wire.InboxQuery) (wire.InboxPage, error) {
	if query.View == "" && query.Status == "" && query.Channel == "" && rowOrders[query.Order] == nil && !query.Counts {
		return queryInbox(ctx, s, caller, 0, func(tx *store.Tx) (wire.InboxPage, error) { return latestPage(tx, caller.UserID, query) })
	}
	return queryWholeInbox(ctx, s, caller, func(list *inboxList) (wire.InboxPage, error) {
		rows := slices.DeleteFunc(slices.Clone(list.rows), func(row wire.InboxRow) bool { return !passes(row, query) })
		if order := rowOrders[query.Order]; order != nil {
			slices.SortFunc(rows, order)
		}
		offset := offsetWithin(query.Offset, len(rows))
		return list.page(query, wire.InboxPage{Rows: rows[offset:min(offset+screenRows, len(rows))], Offset: offset, Total: len(rows)})
	})
}

func latestPage(tx *store.Tx, user wire.UserID, query wire.InboxQuery) (page wire.InboxPage, err error) {
	if page.Total, err = tx.CountInbox(user); err != nil {
		return page, err
	}
	page.Offset = offsetWithin(query.Offset, page.Total)
	list, err := listInbox(tx, user, page.Offset, screenRows)
	if err != nil {
		return page, err
	}
	page.Rows = list.rows
	return list.page(query, page)
}

// offsetWithin moves an offset past the end to the last page.
func offsetWithin(offset, total int) int {
	if offset < total {
		return offset
	}
	return max(total-1, 0) / screenRows * screenRows
}

func passes(row wire.InboxRow, query wire.InboxQuery) bool {
	return (query.View == "" || slices.Contains(row.Views, query.View)) &&
		(query.Status == "" || row.Status == query.Status) && (query.Channel == "" || row.ChannelID == query.Channel)
}

// rowOrders lacks the order by activity, in which rows are loaded.
var rowOrders = map[string]func(a, b wire.InboxRow) int{
	"newest": func(a, b wire.InboxRow) int { return byAge(b, a) },
	"oldest": byAge,
	"deadline": func(a, b wire.InboxRow) int {
		return cmp.Or(cmp.Compare(deadlineOrNever(a), deadlineOrNever(b)), byAge(a, b))
	},
}

func byAge(a, b wire.InboxRow) int {
	return cmp.Or(a.CreatedAt.Compare(b.CreatedAt), cmp.Compare(a.Number, b.Number))
}

func deadlineOrNever(row wire.InboxRow) int64 {
	if deadline, _ := nextDeadline(row.Progress); !deadline.IsZero() {
		return deadline.Unix()
	}
	return math.MaxInt64
}

// page adds to a page's rows what the query asks for.
func (l *inboxList) page(query wire.InboxQuery, page wire.InboxPage) (_ wire.InboxPage, err error) {
	if page.Overview, err = l.overview(); err != nil {
		return page, err
	}
	if query.Counts {
		page.Overview.Counts = l.counts()
	}
	page.Entries = []wire.InboxEntry{}
	if !query.Heads {
		return page, nil
	}
	for _, row := range page.Rows {
		if entry, err := l.tx.InboxHead(l.user, row.ID); err == nil {
			page.Entries = append(page.Entries, entry)
		} else if !errors.Is(err, fault.NotFound) {
			return page, err
		}
	}
	return page, nil
}

// InboxChanges brings a client's copy of all its rows up to date. A client searches in that copy, so that it never has
// to name the reports that it has found.
func (s *Service) InboxChanges(ctx context.Context, caller account.Staff, in wire.InboxDigests) (wire.InboxChanges, error) {
	return queryWholeInbox(ctx, s, caller, func(list *inboxList) (changes wire.InboxChanges, err error) {
		var buckets [wire.InboxBuckets][]wire.InboxRow
		for _, row := range list.rows {
			index := uint64(row.Number) % wire.InboxBuckets
			buckets[index] = append(buckets[index], row)
		}
		var known [wire.InboxBuckets]string
		copy(known[:], in.Digests)
		changes.Buckets = []wire.InboxBucket{}
		sent := 0
		for index, rows := range buckets {
			digest, err := digestOfRows(rows)
			if err != nil {
				return changes, err
			}
			if digest == known[index] {
				continue
			}
			if changes.More = sent >= maxChangedRows; changes.More {
				break
			}
			changes.Buckets = append(changes.Buckets, wire.InboxBucket{Index: index, Digest: digest, Rows: append([]wire.InboxRow{}, rows...)})
			sent += len(rows)
		}
		changes.Overview, err = list.overview()
		changes.Overview.Counts = list.counts()
		return changes, err
	})
}

func digestOfRows(rows []wire.InboxRow) (string, error) {
	if len(rows) == 0 {
		return "", nil
	}
	hash := sha256.New()
	err := json.NewEncoder(hash).Encode(rows)
	return base64.RawURLEncoding.EncodeToString(hash.Sum(nil)[:digestBytes]), err
}
