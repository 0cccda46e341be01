package client

import (
	"context"

	"letterlock/protocol"
	"letterlock/wire"
)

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
	item, err := s.seal(ctx, id, newItem{kind: kind, body: text})
	if err != nil {
		return err
	}
	return s.Call(ctx, "POST "+reportPath(id)+"/"+string(kind)+"s", item, nil)
}

// Message writes privately between the whistleblower and one recipient, who is
// the session's own user unless the session is the whistleblower's.
func (s *Session) Message(ctx context.Context, id protocol.ReportID, recipient wire.UserID, text string) error {
	item, err := s.seal(ctx, id, newItem{kind: protocol.KindMessage, recipient: recipient, body: text})
	if err != nil {
		return err
	}
	return s.Call(ctx, "POST "+reportPath(id)+"/messages", wire.NewMessage{NewItem: item, RecipientID: recipient}, nil)
}

// AddFile uploads a file to a report.
func (s *Session) AddFile(ctx context.Context, id protocol.ReportID, attachment Attachment) error {
	w, err := s.writer(ctx, id)
	if err != nil {
		return err
	}
	file, err := w.upload(ctx, attachment)
	if err != nil {
		return err
	}
	return s.Call(ctx, "POST "+reportPath(id)+"/files", file, nil)
}

func (s *Session) seal(ctx context.Context, id protocol.ReportID, item newItem) (wire.NewItem, error) {
	w, err := s.writer(ctx, id)
	if err != nil {
		return wire.NewItem{}, err
	}
	return w.seal(ctx, item)
}

func (s *Session) writer(ctx context.Context, id protocol.ReportID) (writer, error) {
	r, err := s.verifyReport(ctx, id)
	if err != nil {
		return writer{}, err
	}
	return r.writer(ctx)
}
