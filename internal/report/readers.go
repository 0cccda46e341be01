package report

import (
	"errors"
	"slices"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

var (
	errReadersChanged = fault.New(fault.Conflict, "wrong_readers",
		"This is not encrypted to exactly its readers. They may have changed: fetch them again.")
	errNoRecipients = fault.New(fault.Conflict, "no_recipients", "No recipient can read this report any more.")
	errAccessEnded  = fault.New(fault.Conflict, "access_ended", "The whistleblower's access has ended, so they could not read this.")
)

func withID(id wire.UserID) func(wire.Reader) bool {
	return func(reader wire.Reader) bool { return reader.ID == id }
}

// readers returns whom a new item by the actor must be encrypted to.
func (v *visit) readers(item store.Item) ([]wire.Reader, error) {
	recipients, err := v.tx.Recipients(v.report.ID)
	if err != nil {
		return nil, err
	}
	if len(recipients) == 0 {
		return nil, errNoRecipients
	}
	whistleblower := wire.Reader{ID: store.Whistleblower, PublicKey: v.report.WBPublicKey}
	switch {
	case item.Kind == protocol.KindMessage:
		i := slices.IndexFunc(recipients, withID(item.RecipientID))
		if i < 0 {
			return nil, errReadersChanged
		}
		if !v.whistleblowerHasAccess() {
			return nil, errAccessEnded
		}
		return []wire.Reader{recipients[i], whistleblower}, nil
	case item.Kind == protocol.KindFile && v.byWhistleblower(), item.Kind == protocol.KindNote, item.Kind == protocol.KindLabel:
		return recipients, nil
	case item.Kind == protocol.KindIdentity && v.report.IdentityGuarded:
		custodians, _, err := v.tx.Custody(v.channel)
		return append(custodians, whistleblower), err
	case item.Kind == protocol.KindIdentityRequest:
		custodians, err := v.tx.IdentityCustodians(v.report.ID)
		return append(custodians, recipients[slices.IndexFunc(recipients, withID(v.actor.UserID))]), err
	default:
		return append(recipients, whistleblower), nil
	}
}

// keyPackets checks that a message is encrypted to exactly the item's readers,
// and returns the key packets to keep.
func (v *visit) keyPackets(item store.Item, message *protocol.Message) (map[wire.UserID][]byte, error) {
	readers, err := v.readers(item)
	if err != nil {
		return nil, err
	}
	packets, err := pairOff(message, readers)
	if !v.whistleblowerHasAccess() {
		// Their key is gone, so their packet is optional. It is never kept: an
		// old backup plus the receipt must not open what is said afterwards.
		if errors.Is(err, errReadersChanged) {
			packets, err = pairOff(message, slices.DeleteFunc(readers, withID(store.Whistleblower)))
		}
		delete(packets, store.Whistleblower)
	}
	return packets, err
}

func publicKeys(readers []wire.Reader) ([]*protocol.PublicKey, error) {
	keys := make([]*protocol.PublicKey, len(readers))
	for i, reader := range readers {
		var err error
		if keys[i], err = storedKey(reader.PublicKey); err != nil {
			return nil, err
		}
	}
	return keys, nil
}

func pairOff(message *protocol.Message, readers []wire.Reader) (map[wire.UserID][]byte, error) {
	keys, err := publicKeys(readers)
	if err != nil {
		return nil, err
	}
	packets, err := message.KeyPackets(keys)
	if err != nil {
		return nil, errReadersChanged
	}
	byReader := make(map[wire.UserID][]byte, len(readers))
	for i, reader := range readers {
		byReader[reader.ID] = packets[i]
	}
	return byReader, nil
}

// addKeyPacket lets a user open an item, with a packet that one of its readers made.
func (v *visit) addKeyPacket(item store.Item, user wire.Reader, packet []byte) error {
	key, err := storedKey(user.PublicKey)
	if err != nil {
		return err
	}
	if err := protocol.CheckKeyPacket(packet, item.Body, key); errors.Is(err, protocol.ErrReaders) {
		return errReadersChanged
	} else if err != nil {
		return badCiphertext("A key packet", err)
	}
	return v.tx.AddKeyPacket(v.report.ID, item.ID, user.ID, packet)
}
