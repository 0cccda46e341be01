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

// staffAmong returns the members of staff whom a new item must be encrypted to.
func (a *Access) staffAmong(readers protocol.Readers, item store.Item) (staff []wire.Reader, err error) {
	recipients, err := a.Tx.Recipients(a.Report.ID)
	if err != nil {
		return nil, err
	}
	if len(recipients) == 0 {
		return nil, errNoRecipients
	}
	if readers.Recipients {
		staff = recipients
	}
	if readers.OneRecipient {
		i := slices.IndexFunc(recipients, withID(item.RecipientID))
		if i < 0 {
			return nil, errReadersChanged
		}
		if readers.Whistleblower && !a.WhistleblowerHasAccess {
			return nil, errAccessEnded
		}
		staff = append(staff, recipients[i])
	}
	if !readers.Custodians {
		return staff, nil
	}
	// A new identity goes to the channel's custodians. From then on it is theirs, whoever joins the channel.
	var custodians []wire.Reader
	if item.Kind == protocol.KindIdentity {
		custodians, _, err = a.Tx.Custody(a.Channel)
	} else {
		custodians, err = a.Tx.IdentityCustodians(a.Report.ID)
	}
	return append(staff, custodians...), err
}

// keyPackets checks that a message is encrypted to exactly the item's readers, and returns the key packets to keep.
func (a *Access) keyPackets(item store.Item, readers protocol.Readers, message *protocol.Message) (map[store.Reader][]byte, error) {
	staff, err := a.staffAmong(readers, item)
	if err != nil {
		return nil, err
	}
	keys := KeysOf(staff)
	if readers.Whistleblower {
		keys[store.Whistleblower] = a.Report.WBPublicKey
	}
	packets, err := keys.PairOff(message)
	if !a.WhistleblowerHasAccess {
		// Their key is gone, so their packet is optional. It is never kept: an
		// old backup plus the receipt must not open what is said afterwards.
		if errors.Is(err, errReadersChanged) {
			packets, err = KeysOf(staff).PairOff(message)
		}
		delete(packets, store.Whistleblower)
	}
	return packets, err
}

// ReaderKeys holds the armored public key of each of an item's readers.
type ReaderKeys map[store.Reader]string

// KeysOf returns the keys of members of staff.
func KeysOf(staff []wire.Reader) ReaderKeys {
	keys := make(ReaderKeys, len(staff)+1)
	for _, user := range staff {
		keys[store.UserReader(user.ID)] = user.PublicKey
	}
	return keys
}

// Parse returns the readers and their keys, in the same order.
func (k ReaderKeys) Parse() (readers []store.Reader, keys []*protocol.PublicKey, err error) {
	for reader, armored := range k {
		key, err := storedKey(armored)
		if err != nil {
			return nil, nil, err
		}
		readers, keys = append(readers, reader), append(keys, key)
	}
	return readers, keys, nil
}

// PairOff returns each reader's key packet, and fails unless the message has exactly one for each.
func (k ReaderKeys) PairOff(message *protocol.Message) (map[store.Reader][]byte, error) {
	readers, keys, err := k.Parse()
	if err != nil {
		return nil, err
	}
	packets, err := message.KeyPackets(keys)
	if err != nil {
		return nil, errReadersChanged
	}
	byReader := make(map[store.Reader][]byte, len(readers))
	for i, reader := range readers {
		byReader[reader] = packets[i]
	}
	return byReader, nil
}

// addKeyPacket lets a user open an item, with a packet that one of its readers made.
func (a *Access) addKeyPacket(item store.Item, user wire.Reader, packet []byte) error {
	key, err := storedKey(user.PublicKey)
	if err != nil {
		return err
	}
	if err := protocol.CheckKeyPacket(packet, item.Body, key); errors.Is(err, protocol.ErrReaders) {
		return errReadersChanged
	} else if err != nil {
		return fault.BadCiphertext("A key packet", err)
	}
	return a.Tx.AddKeyPacket(a.Report.ID, item.ID, store.UserReader(user.ID), packet)
}
