package report

import (
	"context"
	"encoding/json"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

var (
	errKeysMissing = fault.New(fault.Conflict, "keys_missing", "One of this report's recipients has no key yet.")
	errNoCustodian = fault.New(fault.Conflict, "custodian_missing", "This report has a guarded identity, and its channel has no custodian with a key.")
	errNotAllItems = fault.New(fault.Conflict, "wrong_readers", "items must be exactly the items that you can read, apart from the identity.")
)

// sealing replaces an imported report's plaintext with ciphertext.
type sealing struct {
	*visit
	recipients []wire.Reader
	// standIn signs what the server has to seal itself. It is never stored, so
	// it also serves as the key of a whistleblower who no longer has access.
	standIn *protocol.PrivateKey
}

// Seal encrypts an imported report, and erases its plaintext and its receipt.
//
// The recipient's client seals all that they can read. What they must not see,
// such as a colleague's private messages, the server seals for the same readers
// as before. That shows it nothing new: it has held that plaintext all along.
func (s *Service) Seal(ctx context.Context, actor account.Actor, id protocol.ReportID, in wire.Sealing) error {
	// Making a key is slow, so it comes after a first check and before the write.
	standIn, err := query(ctx, s, actor, id, recipientsOnly, func(v *visit) (*protocol.PrivateKey, error) {
		if !v.report.Legacy {
			return nil, nil
		}
		return protocol.GenerateKey(protocol.Classic, v.tx.Now)
	})
	if standIn == nil || err != nil {
		return err
	}
	err = s.changeEvenLegacy(ctx, actor, id, recipientsOnly, func(v *visit) error {
		recipients, err := v.tx.Recipients(id)
		if err != nil || !v.report.Legacy {
			return err
		}
		if slices.ContainsFunc(recipients, func(r wire.Reader) bool { return r.PublicKey == "" }) {
			return errKeysMissing
		}
		return sealing{v, recipients, standIn}.run(in.Items)
	})
	return s.DB.ScrubAfter(ctx, err)
}

func (s sealing) run(fromClient []wire.NewItem) (err error) {
	id := s.report.ID
	if s.report.SealedBy, err = s.signAsAuthor(); err != nil {
		return err
	}
	if s.report.WBPublicKey, err = s.standIn.Public().Armor(); err != nil {
		return err
	}
	items, err := s.tx.Items(id, s.actor.UserID)
	if err != nil {
		return err
	}
	sealed := map[protocol.ItemID]string{}
	for _, item := range fromClient {
		sealed[item.ID] = item.EncBody
	}
	for _, item := range items {
		armored, given := sealed[item.ID]
		if given != (item.KeyPacket != nil && item.Kind != protocol.KindIdentity) {
			return errNotAllItems
		}
		delete(sealed, item.ID)
		if err := s.sealItem(item, armored, given); err != nil {
			return err
		}
	}
	if len(sealed) > 0 {
		return errNotAllItems
	}
	s.report.Legacy = false
	if s.whistleblowerHasAccess() {
		s.report.WBAccessEndsAt = s.tx.Now
	}
	if err := s.tx.DeleteReceipt(id); err != nil {
		return err
	}
	if err := s.tx.SetKeyOfKeylessAuthors(id, s.report.WBPublicKey); err != nil {
		return err
	}
	return s.save("report_encrypted", "")
}

func (s sealing) sealItem(item store.Item, armored string, byClient bool) error {
	permitted, err := s.tx.ItemReaders(s.report.ID, item.ID)
	if err != nil {
		return err
	}
	readers := slices.DeleteFunc(slices.Clone(s.recipients), func(r wire.Reader) bool { return !slices.Contains(permitted, r.ID) })
	switch {
	case byClient:
		item.SealedBy = s.report.SealedBy
		return s.replace(item, armored, readers)
	case item.Kind == protocol.KindIdentity:
		return s.sealIdentity(item, readers)
	case len(readers) == 0:
		return s.tx.DeleteItem(s.report.ID, item.ID)
	case item.Kind == protocol.KindFile:
		var file protocol.LegacyFile
		if err := json.Unmarshal(item.Body, &file); err != nil {
			return err
		}
		return s.sealHere(item, file.File, file.SessionKey(), readers)
	default:
		return s.sealHere(item, json.RawMessage(item.Body), protocol.NewSessionKey(), readers)
	}
}

// sealIdentity locks it twice, and gives the outer key to those who could see it.
func (s sealing) sealIdentity(outer store.Item, readers []wire.Reader) error {
	if s.report.IdentityGuarded {
		custodians, err := s.tx.ReadyMembers(s.channel.ID, wire.RoleCustodian)
		if err != nil {
			return err
		}
		if len(custodians) == 0 {
			return errNoCustodian
		}
		readers = append(readers, custodians...)
	}
	locked, innerKey, err := protocol.LockIdentity(json.RawMessage(outer.Body))
	if err != nil {
		return err
	}
	inner := store.Item{ID: protocol.NewID[protocol.ItemID](), Kind: protocol.KindIdentityKey, CreatedAt: outer.CreatedAt, Body: []byte{0}}
	if err := s.tx.AddItem(s.report.ID, inner, nil); err != nil {
		return err
	}
	if err := s.sealHere(inner, innerKey, protocol.NewSessionKey(), s.recipients); err != nil {
		return err
	}
	return s.sealHere(outer, locked, protocol.NewSessionKey(), readers)
}

func (s sealing) sealHere(item store.Item, body any, session protocol.SessionKey, readers []wire.Reader) error {
	keys, err := publicKeys(readers)
	if err != nil {
		return err
	}
	armored, err := s.standIn.Seal(protocol.Place{Kind: item.Kind, ReportID: s.report.ID, ID: item.ID}, body, session, keys, s.tx.Now)
	if err != nil {
		return err
	}
	return s.replace(item, armored, readers)
}

func (s sealing) replace(item store.Item, armored string, readers []wire.Reader) error {
	message, err := protocol.ParseMessage(armored)
	if err != nil {
		return badCiphertext("An item", err)
	}
	keyPackets, err := pairOff(message, readers)
	if err != nil {
		return err
	}
	item.Body = message.Body
	return s.tx.ReplaceItem(s.report.ID, item, keyPackets)
}
