package client

import (
	"context"
	"errors"
	"slices"

	"letterlock/protocol"
	"letterlock/wire"
)

// author writes items into one report.
type author struct {
	client *Client
	key    *protocol.PrivateKey
	report protocol.ReportID
}

func (a author) seal(kind protocol.Kind, body any, session protocol.SessionKey, readers []*protocol.PublicKey) (wire.NewItem, error) {
	place := protocol.Place{Kind: kind, ReportID: a.report, ID: protocol.NewID[protocol.ItemID]()}
	armored, err := a.key.Seal(place, body, session, readers, a.client.serverTime())
	return wire.NewItem{ID: place.ID, EncBody: armored}, err
}

// Comment writes to everyone on a report.
func (s *Session) Comment(ctx context.Context, id protocol.ReportID, text string) error {
	return s.addText(ctx, id, protocol.KindComment, text)
}

// Note writes to a report's recipients.
func (s *Session) Note(ctx context.Context, id protocol.ReportID, text string) error {
	return s.addText(ctx, id, protocol.KindNote, text)
}

// Label adds a label, which only a report's recipients can read.
func (s *Session) Label(ctx context.Context, id protocol.ReportID, text string) error {
	return s.addText(ctx, id, protocol.KindLabel, text)
}

func (s *Session) addText(ctx context.Context, id protocol.ReportID, kind protocol.Kind, text string) error {
	item, err := s.sealText(ctx, id, kind, "", text)
	if err != nil {
		return err
	}
	return s.Call(ctx, "POST "+reportPath(id)+"/"+string(kind)+"s", item, nil)
}

// Message writes privately between the whistleblower and one recipient, who is
// the session's own user unless the session is the whistleblower's.
func (s *Session) Message(ctx context.Context, id protocol.ReportID, recipient wire.UserID, text string) error {
	item, err := s.sealText(ctx, id, protocol.KindMessage, recipient, text)
	if err != nil {
		return err
	}
	return s.Call(ctx, "POST "+reportPath(id)+"/messages", wire.NewMessage{NewItem: item, RecipientID: recipient}, nil)
}

// AddFile uploads a file to a report.
func (s *Session) AddFile(ctx context.Context, id protocol.ReportID, attachment Attachment) error {
	readers, err := s.readers(ctx, id, protocol.KindFile, "")
	if err != nil {
		return err
	}
	file, err := author{s.client, s.Key, id}.upload(ctx, attachment, readers)
	if err != nil {
		return err
	}
	return s.Call(ctx, "POST "+reportPath(id)+"/files", file, nil)
}

func (s *Session) sealText(ctx context.Context, id protocol.ReportID, kind protocol.Kind, recipient wire.UserID, text string) (wire.NewItem, error) {
	readers, err := s.readers(ctx, id, kind, recipient)
	if err != nil {
		return wire.NewItem{}, err
	}
	return author{s.client, s.Key, id}.seal(kind, text, protocol.NewSessionKey(readers...), readers)
}

// readers fetches the keys that a new item must be encrypted to.
func (s *Session) readers(ctx context.Context, id protocol.ReportID, kind protocol.Kind, recipient wire.UserID) ([]*protocol.PublicKey, error) {
	report, err := s.fetch(ctx, id)
	if err != nil {
		return nil, err
	}
	if report.Legacy || s.Key == nil {
		return nil, errors.New("an imported report takes only a closing comment, until it is encrypted")
	}
	keys, err := s.recipientKeys(ctx, report, slices.DeleteFunc(report.Recipients, func(reader wire.Reader) bool {
		return reader.ID == s.User.ID || (kind == protocol.KindMessage && reader.ID != recipient)
	}))
	if err != nil {
		return nil, err
	}
	if !s.isWhistleblower() {
		keys = append(keys, s.Key.Public())
	}
	recipientsOnly := kind == protocol.KindNote || kind == protocol.KindLabel || (kind == protocol.KindFile && s.isWhistleblower())
	if recipientsOnly || !report.WBHasAccess {
		return keys, nil
	}
	whistleblower, err := s.whistleblowerKey(report)
	return append(keys, whistleblower), err
}
