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

// AddComment adds a comment for everyone on a report.
func (s *Service) AddComment(ctx context.Context, actor account.Actor, id protocol.ReportID, in wire.NewItem) error {
	return s.change(ctx, actor, id, bothSides, func(v *visit) error {
		return v.add(store.Item{ID: in.ID, Kind: protocol.KindComment}, in.EncBody)
	})
}

// AddMessage adds a message between the whistleblower and one recipient.
func (s *Service) AddMessage(ctx context.Context, actor account.Actor, id protocol.ReportID, in wire.NewMessage) error {
	return s.change(ctx, actor, id, bothSides, func(v *visit) error {
		item := store.Item{ID: in.ID, Kind: protocol.KindMessage, RecipientID: in.RecipientID}
		if !v.byWhistleblower() {
			if in.RecipientID != "" && in.RecipientID != actor.UserID {
				return fault.NotFound
			}
			item.RecipientID = actor.UserID
		}
		return v.add(item, in.EncBody)
	})
}

// AddNote adds a note for a report's recipients.
func (s *Service) AddNote(ctx context.Context, actor account.Actor, id protocol.ReportID, in wire.NewItem) error {
	return s.change(ctx, actor, id, recipientsOnly, func(v *visit) error {
		return v.add(store.Item{ID: in.ID, Kind: protocol.KindNote}, in.EncBody)
	})
}

// add stores an item by the actor, unless they have stored it before.
func (v *visit) add(item store.Item, armored string) error {
	_, err := v.addOnce(item, armored)
	return err
}

func (v *visit) addOnce(item store.Item, armored string) (added bool, err error) {
	message, err := protocol.ParseMessage(armored)
	if err != nil {
		return false, badCiphertext(fmt.Sprintf("The %s item", item.Kind), err)
	}
	item.Body = message.Body
	if limit, small := smallKinds[item.Kind]; small && len(item.Body) > limit {
		return false, fault.New(fault.TooLarge, "too_large", "An item of kind %s has at most %d KiB.", item.Kind, limit>>10)
	}
	if item.AuthorKey, err = v.signAsAuthor(); err != nil {
		return false, err
	}
	if earlier, err := v.tx.Item(v.report.ID, v.actor.UserID, item.ID); err == nil {
		if earlier.Kind != item.Kind || earlier.AuthorKey != item.AuthorKey || earlier.RecipientID != item.RecipientID {
			return false, errIDTaken
		}
		return false, nil
	} else if !errors.Is(err, fault.NotFound) {
		return false, err
	}
	usage, err := v.tx.Usage(v.report.ID, item.AuthorKey)
	if err != nil {
		return false, err
	}
	if usage.Items >= maxItemsPerAuthor || usage.Bytes+len(item.Body) > maxBytesPerAuthor {
		return false, errReportFull
	}
	keyPackets, err := v.keyPackets(item, message)
	if err != nil {
		return false, err
	}
	if err := v.tx.AddItem(v.report.ID, item, keyPackets); err != nil {
		return false, err
	}
	if err := v.record(string(item.Kind)+"_added", ""); err != nil {
		return false, err
	}
	if err := v.notifyReaders(item.Kind, keyPackets); err != nil {
		return false, err
	}
	if _, reachesWhistleblower := keyPackets[store.Whistleblower]; reachesWhistleblower && !v.byWhistleblower() {
		return true, v.acknowledge()
	}
	return true, nil
}

// signAsAuthor keeps a member of staff's public key with the report, and returns
// its fingerprint. The whistleblower's key is there already and needs none.
func (v *visit) signAsAuthor() (protocol.Fingerprint, error) {
	if v.byWhistleblower() {
		return "", nil
	}
	user, err := v.tx.User(v.actor.UserID)
	if err != nil {
		return "", err
	}
	key, err := storedKey(user.PublicKey)
	if err != nil {
		return "", err
	}
	return key.Fingerprint(), v.tx.AddAuthor(v.report.ID, wire.Author{Reader: user.Reader(), Fingerprint: key.Fingerprint()})
}

func badCiphertext(what string, cause error) error {
	if errors.Is(cause, protocol.ErrTooLarge) {
		return fault.New(fault.TooLarge, "too_large", "%s is %v.", what, cause)
	}
	return fault.New(fault.Invalid, "not_encrypted", "%s is not encrypted as the protocol demands: %v.", what, cause)
}
