package client

import (
	"context"
	"encoding/json"
	"slices"

	"letterlock/protocol"
	"letterlock/wire"
)

// openPlaintext reads an item of an imported report, which is neither encrypted nor signed.
func openPlaintext[T any](kind protocol.Kind, stored wire.Item) Item[T] {
	if stored.LegacyBody == nil {
		return Item[T]{Item: stored, Err: ErrNotAReader}
	}
	item := Item[T]{Item: stored}
	var file protocol.LegacyFile
	if json.Unmarshal(stored.LegacyBody, &item.Body) != nil || (kind == protocol.KindFile && json.Unmarshal(stored.LegacyBody, &file) != nil) {
		return Item[T]{Item: stored, Err: protocol.ErrDamaged}
	}
	item.session = file.SessionKey()
	return item
}

// CloseLegacy writes an imported report's closing comment. The server can read it.
func (s *Session) CloseLegacy(ctx context.Context, id protocol.ReportID, text string) error {
	return s.Call(ctx, "POST "+reportPath(id)+"/closing-comment", wire.ClosingComment{ID: protocol.NewID[protocol.ItemID](), Text: text}, nil)
}

// SealLegacy encrypts an imported report, which ends its whistleblower's access.
func (s *Session) SealLegacy(ctx context.Context, id protocol.ReportID) error {
	r, err := s.verifyReport(ctx, id)
	if err != nil || !r.isPlaintext() {
		return err
	}
	approved, err := r.trust.current(ctx)
	if err != nil {
		return err
	}
	var sealing wire.Sealing
	for kind, items := range r.itemsByKind() {
		for _, item := range items {
			armored, err := s.sealPlaintext(approved, r.stored, kind, item)
			if err != nil {
				return err
			}
			sealing.Items = append(sealing.Items, wire.NewItem{ID: item.ID, EncBody: armored})
		}
	}
	return s.Call(ctx, "POST "+reportPath(id)+"/sealing", sealing, nil)
}

func (s *Session) sealPlaintext(approved approval, report wire.Report, kind protocol.Kind, item wire.Item) (string, error) {
	readers, err := approved.keys(slices.DeleteFunc(slices.Clone(report.Recipients), func(reader wire.Reader) bool {
		return reader.ID == s.User.ID || !slices.Contains(item.ReaderIDs, reader.ID)
	}), wire.RoleRecipient)
	if err != nil {
		return "", err
	}
	readers = append(readers, s.Key.Public())
	var body any = item.LegacyBody
	session := protocol.NewSessionKey(readers...)
	if kind == protocol.KindFile {
		file := openPlaintext[protocol.File](kind, item)
		if file.Err != nil {
			return "", file.Err
		}
		body, session = file.Body, file.session
	}
	header := protocol.Header{Imported: &protocol.Imported{AuthorKey: item.AuthorKey}}
	return s.Key.SealWithHeader(protocol.Place{Kind: kind, ReportID: report.ID, ID: item.ID}, header, body, session, readers, s.client.serverTime())
}
