package imported

import (
	"context"
	"encoding/json"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/report"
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
	*report.Access
	sealer     store.Reader
	recipients []wire.Reader
	// throwawayKey signs what the server has to seal itself. It is never stored, so
	// it also serves as the key of a whistleblower who no longer has access.
	throwawayKey *protocol.PrivateKey
}

// Seal encrypts an imported report, and erases its plaintext and its receipt.
//
// The recipient's client seals all that they can read. What they must not see,
// such as a colleague's private messages, the server seals for the same readers
// as before. That shows it nothing new: it has held that plaintext all along.
func (s *Service) Seal(ctx context.Context, caller account.Staff, id protocol.ReportID, in wire.Sealing) error {
	// Making a key is slow, so it comes after a first check and before the write.
	throwawayKey, err := report.Query(ctx, s.Reports, caller, id, func(a *report.Access) (*protocol.PrivateKey, error) {
		if a.Report.Import.State != store.ImportedPlaintext {
			return nil, nil
		}
		return protocol.GenerateKey(protocol.Classic, a.Tx.Now)
	})
	if throwawayKey == nil || err != nil {
		return err
	}
	return s.Reports.ChangeEvenPlaintext(ctx, caller, id, func(a *report.Access) error {
		recipients, err := a.Tx.Recipients(id)
		if err != nil || a.Report.Import.State != store.ImportedPlaintext {
			return err
		}
		if slices.ContainsFunc(recipients, func(r wire.Reader) bool { return r.PublicKey == "" }) {
			return errKeysMissing
		}
		return sealing{a, store.UserReader(caller.UserID), recipients, throwawayKey}.run(in.Items)
	})
}

func (s sealing) run(fromClient []wire.NewItem) (err error) {
	id := s.Report.ID
	if s.Report.Import.SealedBy, err = s.AddAuthor(); err != nil {
		return err
	}
	if s.Report.WBPublicKey, err = s.throwawayKey.Public().Armor(); err != nil {
		return err
	}
	items, err := s.Tx.Items(id, s.sealer)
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
	for _, recipient := range s.recipients {
		if err := s.Tx.RecountActivity(id, recipient.ID); err != nil {
			return err
		}
	}
	s.Report.Import.State = store.ImportedSealed
	if s.WhistleblowerHasAccess {
		s.Report.WBAccessEndsAt = s.Tx.Now
	}
	if err := s.Tx.DeleteReceipt(id); err != nil {
		return err
	}
	if err := s.Tx.SetKeyOfKeylessAuthors(id, s.Report.WBPublicKey); err != nil {
		return err
	}
	return s.Save("report_encrypted", "")
}

func (s sealing) sealItem(item store.Item, armored string, byClient bool) error {
	permitted, err := s.Tx.PermittedUsers(s.Report.ID, item.ID)
	if err != nil {
		return err
	}
	readers := slices.DeleteFunc(slices.Clone(s.recipients), func(r wire.Reader) bool { return !slices.Contains(permitted, r.ID) })
	switch {
	case byClient:
		item.SealedBy = s.Report.Import.SealedBy
		return s.replace(item, armored, readers)
	case item.Kind == protocol.KindIdentity:
		return s.sealIdentity(item, readers)
	case len(readers) == 0:
		return s.Tx.DeleteItem(s.Report.ID, item.ID)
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
	if s.Report.IdentityGuarded {
		custodians, err := s.Tx.ReadyMembers(s.Channel.ID, wire.RoleCustodian)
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
	if err := s.Tx.AddItem(s.Report.ID, inner, nil); err != nil {
		return err
	}
	if err := s.sealHere(inner, innerKey, protocol.NewSessionKey(), s.recipients); err != nil {
		return err
	}
	return s.sealHere(outer, locked, protocol.NewSessionKey(), readers)
}

func (s sealing) sealHere(item store.Item, body any, session protocol.SessionKey, readers []wire.Reader) error {
	_, keys, err := report.KeysOf(readers).Parse()
	if err != nil {
		return err
	}
	armored, err := s.throwawayKey.Seal(protocol.Place{Kind: item.Kind, ReportID: s.Report.ID, ID: item.ID}, body, session, keys, s.Tx.Now)
	if err != nil {
		return err
	}
	return s.replace(item, armored, readers)
}

func (s sealing) replace(item store.Item, armored string, readers []wire.Reader) error {
	message, err := protocol.ParseMessage(armored)
	if err != nil {
		return fault.BadCiphertext("An item", err)
	}
	keyPackets, err := report.KeysOf(readers).PairOff(message)
	if err != nil {
		return err
	}
	item.Body = message.Body
	return s.Tx.ReplaceItem(s.Report.ID, item, keyPackets)
}
