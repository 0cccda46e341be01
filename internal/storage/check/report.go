package check

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// batch checks the rows of some reports, in one snapshot.
type batch struct {
	*findings
	tx *store.Tx
	// parsed holds the staff's keys by their text, which is right for any snapshot.
	parsed map[string]*protocol.PublicKey
	users  map[wire.UserID]store.User
	files  []file

	report     store.Report
	recipients []wire.UserID
	// whistleblower is nil unless the report has a receipt and a readable key.
	whistleblower *protocol.PublicKey
}

// checkBatch returns the reports that it got to, and the files whose segments are still to be checked.
// It stops after a report that cannot be read, since the transaction may be over then.
func checkBatch(tx *store.Tx, found *findings, reports []store.NumberedReport, parsed map[string]*protocol.PublicKey) ([]store.NumberedReport, []file, error) {
	b := &batch{findings: found, tx: tx, parsed: parsed, users: map[wire.UserID]store.User{}}
	for i, report := range reports {
		b.subject = fmt.Sprintf("report %d", report.Number)
		if err := b.checkReport(report.ID); err != nil {
			return reports[:i+1], b.files, err
		}
	}
	return reports, b.files, nil
}

func (b *batch) checkReport(id protocol.ReportID) (err error) {
	if b.report, err = b.tx.Report(id); err != nil {
		return err
	}
	if b.recipients, err = b.tx.RecipientIDs(id); err != nil {
		return err
	}
	if _, err := b.tx.QuestionnaireVersion(b.report.QuestionnaireVersion); err != nil {
		b.problem("its questions cannot be read")
	}
	if b.whistleblower = nil; !b.isPlaintext() {
		if err := b.checkKeys(); err != nil {
			return err
		}
	}
	items, err := b.tx.ItemIDs(id)
	if err == nil && !slices.Contains(items, protocol.ItemID(id)) {
		b.problem("its answers are missing")
	}
	for _, itemID := range items {
		item, err := b.tx.Item(id, store.Whistleblower, itemID)
		if err != nil {
			return err
		}
		b.subject = fmt.Sprintf("report %d, item %d (%s)", b.report.Number, item.Sequence, item.Kind)
		if err := b.checkItem(item); err != nil {
			return err
		}
	}
	return err
}

func (b *batch) checkKeys() error {
	authors, err := b.tx.Authors(b.report.ID)
	if err != nil {
		return err
	}
	for _, author := range authors {
		// An imported report's authors share a key that no other report has, so keeping it would only fill memory.
		if author.PublicKey != b.report.WBPublicKey && b.staffKey(author.PublicKey) == nil {
			b.problem("an author's public key is unreadable")
		}
	}
	key, err := protocol.ParsePublicKey(b.report.WBPublicKey)
	if err != nil {
		b.problem("the whistleblower's public key: %v", err)
		return nil
	}
	locked, err := b.tx.WhistleblowerLockedKey(b.report.ID)
	if errors.Is(err, fault.NotFound) {
		if b.tx.Now.Before(b.report.WBAccessEndsAt) {
			b.note("its receipt is gone before its access was to end, as after a sweep under a wrong clock")
		}
		return nil
	} else if err != nil {
		return err
	}
	b.whistleblower = key
	if err := key.CheckLockedKey(locked); err != nil {
		b.problem("the whistleblower's locked key: %v", err)
	}
	return nil
}

// staffKey returns nil for a key that is missing or unreadable.
func (b *batch) staffKey(armored string) *protocol.PublicKey {
	key, known := b.parsed[armored]
	if !known {
		if parsed, err := protocol.ParsePublicKey(armored); err == nil {
			key = parsed
		}
		b.parsed[armored] = key
	}
	return key
}

func (b *batch) checkItem(item store.Item) error {
	if item.Kind == protocol.KindFile {
		if err := b.addFile(item); err != nil {
			return err
		}
	}
	if b.isPlaintext() && !json.Valid(item.Body) {
		b.problem("is not JSON")
	}
	// A body has the same form as a segment.
	if err := protocol.CheckSegment(item.Body); err != nil && !b.isPlaintext() {
		b.problem("is not an encrypted OpenPGP packet: %v", err)
		return nil
	}
	packets, err := b.tx.ItemPackets(b.report.ID, item.ID)
	if err != nil {
		return err
	}
	for _, packet := range packets {
		if err := b.checkPacket(item, packet); err != nil {
			return err
		}
	}
	if item.Kind != protocol.KindAnswers || b.isPlaintext() {
		return nil
	}
	if b.whistleblower != nil && item.KeyPacket == nil {
		b.problem("the whistleblower's key packet is missing")
	}
	for _, recipient := range b.recipients {
		if !slices.ContainsFunc(packets, func(p store.ReaderPacket) bool { return p.Reader == store.UserReader(recipient) }) {
			b.note("a recipient has no key packet, as after a grant by a colleague who could not open it")
		}
	}
	return nil
}

func (b *batch) checkPacket(item store.Item, held store.ReaderPacket) (err error) {
	if b.isPlaintext() {
		if !held.IsPermit() {
			b.problem("is plaintext, but has a key packet")
		}
		return nil
	}
	key, whose := b.whistleblower, "the whistleblower"
	id, isUser := held.Reader.User()
	if isUser {
		user, known := b.users[id]
		if !known {
			if user, err = b.tx.User(id); errors.Is(err, fault.NotFound) {
				b.problem("has a key packet for a user who does not exist")
				return nil
			} else if err != nil {
				return err
			}
			b.users[id] = user
		}
		key, whose = b.staffKey(user.PublicKey), fmt.Sprintf("user %q", user.Username)
		if user.Role != wire.RoleCustodian && !slices.Contains(b.recipients, user.ID) {
			b.problem("has a key packet for %s, who has no access", whose)
		}
	}
	if key == nil {
		b.problem("has a key packet for %s, who has no readable key", whose)
		return nil
	}
	unfit := protocol.CheckKeyPacket(held.Packet, item.Body, key)
	replaced := false
	if errors.Is(unfit, protocol.ErrReaders) && isUser {
		replaced, err = b.tx.HasReplacedKey(id)
	}
	if replaced {
		b.note("the key packet of %s is for another key, as when it did not open while they replaced theirs", whose)
	} else if unfit != nil {
		b.problem("the key packet of %s: %v", whose, unfit)
	}
	return err
}

func (b *batch) addFile(item store.Item) error {
	state, err := b.tx.UploadState(item.UploadID)
	var legacy protocol.LegacyFile
	switch {
	case err != nil && !errors.Is(err, fault.NotFound):
		return err
	case state == store.UploadAttached:
		b.files = append(b.files, file{b.subject, item.UploadID})
	case err == nil:
		b.problem("its upload is %s, so the server will delete it", state)
	case b.isPlaintext() && json.Unmarshal(item.Body, &legacy) == nil && legacy.Missing:
	case b.report.Import.State == store.ImportedSealed:
		b.note("has no content, as when a file was already missing at the import")
	default:
		b.problem("its upload is missing")
	}
	return nil
}

func (b *batch) isPlaintext() bool { return b.report.Import.State == store.ImportedPlaintext }
