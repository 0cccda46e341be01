package client

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"

	"letterlock/protocol"
	"letterlock/wire"
)

// Attachment is a file to be sent.
type Attachment struct {
	// ID lets the answers refer to the file. A new one is made if it is empty.
	ID      protocol.ItemID
	Name    string
	Type    string
	Content io.Reader
}

func (w writer) upload(ctx context.Context, attachment Attachment) (wire.NewFile, error) {
	readers, err := w.readerKeys(ctx, protocol.KindFile, "")
	if err != nil {
		return wire.NewFile{}, err
	}
	var upload wire.Upload
	if err := w.client.Call(ctx, "POST /uploads", nil, &upload); err != nil {
		return wire.NewFile{}, err
	}
	session := protocol.NewSessionKey(readers...)
	file := protocol.File{Name: attachment.Name, Type: attachment.Type}
	err = file.Fill(attachment.Content, session, func(number int, segment []byte) error {
		return w.client.Call(ctx, fmt.Sprintf("PUT /uploads/%s/segments/%d", url.PathEscape(string(upload.ID)), number), segment, nil)
	})
	if err != nil {
		return wire.NewFile{}, err
	}
	item, err := w.sealFor(readers, newItem{kind: protocol.KindFile, id: attachment.ID, body: file}, session)
	return wire.NewFile{NewItem: item, UploadID: upload.ID, Segments: len(file.Segments)}, err
}

// Download writes a file's content to w. Unless it returns nil, what it wrote is
// not the whole file and must be thrown away.
func (s *Session) Download(ctx context.Context, report protocol.ReportID, file Item[protocol.File], w io.Writer) error {
	if file.Err != nil {
		return file.Err
	}
	if err := file.Body.Check(); err != nil {
		return err
	}
	if file.Body.Missing {
		return errors.New("this file was missing when its report was imported")
	}
	for n := range file.Body.Segments {
		var segment []byte
		route := fmt.Sprintf("GET %s/files/%s/segments/%d", reportPath(report), url.PathEscape(string(file.ID)), n)
		if err := s.Call(ctx, route, nil, &segment); err != nil {
			return err
		}
		plaintext, err := file.Body.OpenSegment(file.session, n, segment)
		if err != nil {
			return fmt.Errorf("segment %d: %w", n, err)
		}
		if _, err := w.Write(plaintext); err != nil {
			return err
		}
	}
	return nil
}
