package report

import (
	"context"
	"errors"
	"fmt"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// Each author has a quota of their own, so that nobody can crowd out the replies.
const (
	maxItemsPerAuthor = 1000
	maxBytesPerAuthor = 16 << 20
)

// smallKinds are served in lists, which one huge item must not make unloadable.
var smallKinds = map[protocol.Kind]int{
	protocol.KindLabel: 4 << 10, protocol.KindIdentityKey: 4 << 10,
	protocol.KindIdentity: 64 << 10, protocol.KindIdentityRequest: 64 << 10,
}

var errReportFull = fault.New(fault.TooLarge, "report_full",
	"One person can add at most %d items, or %d MiB of text, to a report.", maxItemsPerAuthor, maxBytesPerAuthor>>20)

// AddText returns the operation that adds an item of a kind which needs nothing but its readers.
func (s *Service) AddText(kind protocol.Kind) func(context.Context, account.SignedIn, protocol.ReportID, wire.NewItem) error {
	return func(ctx context.Context, caller account.SignedIn, id protocol.ReportID, in wire.NewItem) error {
		return s.change(ctx, caller, id, func(a *Access) error { return a.add(store.Item{ID: in.ID, Kind: kind}, in.EncBody) })
	}
}

// AddMessage adds a message between the whistleblower and one recipient.
func (s *Service) AddMessage(ctx context.Context, caller account.SignedIn, id protocol.ReportID, in wire.NewMessage) error {
	return s.change(ctx, caller, id, func(a *Access) error {
		item := store.Item{ID: in.ID, Kind: protocol.KindMessage, RecipientID: in.RecipientID}
		if own, isUser := a.reader.User(); isUser {
			if in.RecipientID != "" && in.RecipientID != own {
				return fault.NotFound
			}
			item.RecipientID = own
		}
		return a.add(item, in.EncBody)
	})
}

// add stores an item by the caller, unless they have stored it before.
func (a *Access) add(item store.Item, armored string) error {
	_, err := a.addOnce(item, armored)
	return err
}

func (a *Access) addOnce(item store.Item, armored string) (added bool, err error) {
	readers, mayWrite := item.Kind.Readers(a.side(), a.Report.IdentityGuarded)
	if !mayWrite {
		return false, fault.NotFound
	}
	message, err := protocol.ParseMessage(armored)
	if err != nil {
		return false, fault.BadCiphertext(fmt.Sprintf("The %s item", item.Kind), err)
	}
	item.Body = message.Body
	if limit, small := smallKinds[item.Kind]; small && len(item.Body) > limit {
		return false, fault.New(fault.TooLarge, "too_large", "An item of kind %s has at most %d KiB.", item.Kind, limit>>10)
	}
	if item.AuthorKey, err = a.AddAuthor(); err != nil {
		return false, err
	}
	if earlier, err := a.Tx.Item(a.Report.ID, a.reader, item.ID); err == nil {
		if earlier.Kind != item.Kind || earlier.AuthorKey != item.AuthorKey || earlier.RecipientID != item.RecipientID {
			return false, ErrIDTaken
		}
		return false, nil
	} else if !errors.Is(err, fault.NotFound) {
		return false, err
	}
	usage, err := a.Tx.Usage(a.Report.ID, item.AuthorKey)
	if err != nil {
		return false, err
	}
	if usage.Items >= maxItemsPerAuthor || usage.Bytes+len(item.Body) > maxBytesPerAuthor {
		return false, errReportFull
	}
	keyPackets, err := a.keyPackets(item, readers, message)
	if err != nil {
		return false, err
	}
	if err := a.Tx.AddItem(a.Report.ID, item, keyPackets); err != nil {
		return false, err
	}
	if err := a.record(string(item.Kind)+"_added", ""); err != nil {
		return false, err
	}
	if err := a.notifyReaders(item.Kind, keyPackets); err != nil {
		return false, err
	}
	if _, reachesWhistleblower := keyPackets[store.Whistleblower]; reachesWhistleblower && !a.byWhistleblower() {
		return true, a.acknowledge()
	}
	return true, nil
}

// AddAuthor keeps a member of staff's public key with the report, and returns
// its fingerprint. The whistleblower's key is there already and needs none.
func (a *Access) AddAuthor() (protocol.Fingerprint, error) {
	id, isUser := a.reader.User()
	if !isUser {
		return store.WhistleblowerAuthor, nil
	}
	user, err := a.Tx.User(id)
	if err != nil {
		return "", err
	}
	key, err := storedKey(user.PublicKey)
	if err != nil {
		return "", err
	}
	return key.Fingerprint(), a.Tx.AddAuthor(a.Report.ID, wire.Author{Reader: user.Reader(), Fingerprint: key.Fingerprint()})
}
