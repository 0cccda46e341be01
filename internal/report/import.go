package report

import (
	"encoding/json"
	"fmt"
	"io"
	"time"

	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// Imported is an unencrypted report from another system.
type Imported struct {
	Report store.Report
	// ReceiptDigest is nil if the whistleblower has no access.
	ReceiptDigest []byte
	Recipients    []ImportedRecipient
	// Items are in order, and start with the answers.
	Items []ImportedItem
}

// ImportedRecipient is someone who could read a report.
type ImportedRecipient struct {
	wire.Reader
	HasRead bool
	// IdentitySince is zero if they could not see the identity.
	IdentitySince time.Time
}

// ImportedItem is an item in plaintext.
type ImportedItem struct {
	Kind      protocol.Kind
	CreatedAt time.Time
	// Author is nil for the whistleblower.
	Author *wire.Reader
	// RecipientID is whom a message is to or from.
	RecipientID wire.UserID
	Readers     []wire.UserID
	// Body is an [ImportedFile] for a file.
	Body any
}

// ImportedFile is a file's name and content.
type ImportedFile struct {
	Name, Type string
	// Open is nil for a file that is missing.
	Open func() (io.ReadCloser, error)
}

// Import stores a report as legacy. It checks no permission: it is for building
// a new site, which is thrown away if the transaction fails.
func (s *Service) Import(tx *store.Tx, site store.SiteID, in Imported) error {
	report := in.Report
	report.Legacy = true
	if err := tx.AddReport(&report); err != nil {
		return err
	}
	if in.ReceiptDigest != nil {
		if err := tx.AddReceipt(store.Receipt{ReportID: report.ID, Digest: in.ReceiptDigest}); err != nil {
			return err
		}
	}
	for _, imported := range in.Items {
		if err := s.importItem(tx, site, report.ID, imported); err != nil {
			return err
		}
	}
	for _, recipient := range in.Recipients {
		if err := tx.AddRecipient(report, recipient.ID); err != nil {
			return err
		}
		if recipient.HasRead {
			if err := tx.MarkRead(report.ID, recipient.ID, len(in.Items)); err != nil {
				return err
			}
		}
		if !recipient.IdentitySince.IsZero() {
			if err := tx.AddDisclosure(report.ID, recipient.Reader, recipient.IdentitySince); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Service) importItem(tx *store.Tx, site store.SiteID, report protocol.ReportID, in ImportedItem) (err error) {
	item := store.Item{ID: protocol.NewID[protocol.ItemID](), Kind: in.Kind, CreatedAt: in.CreatedAt, RecipientID: in.RecipientID}
	if in.Kind == protocol.KindAnswers {
		item.ID = protocol.ItemID(report)
	}
	if file, isFile := in.Body.(ImportedFile); isFile {
		item.UploadID = protocol.NewID[wire.UploadID]()
		if in.Body, err = s.importFile(tx, site, item.UploadID, file); err != nil {
			return fmt.Errorf("copy an attachment: %w", err)
		}
	}
	if item.Body, err = json.Marshal(in.Body); err != nil {
		return err
	}
	return addPlainItem(tx, report, item, in.Author, in.Readers)
}

func (s *Service) importFile(tx *store.Tx, site store.SiteID, upload wire.UploadID, in ImportedFile) (protocol.LegacyFile, error) {
	file := protocol.NewLegacyFile(in.Name, in.Type)
	if file.Missing = in.Open == nil; file.Missing {
		return file, nil
	}
	content, err := in.Open()
	if err != nil {
		return file, err
	}
	defer content.Close()
	if err := tx.SaveUpload(upload, store.UploadAttached); err != nil {
		return file, err
	}
	err = file.Fill(content, file.SessionKey(), func(number int, segment []byte) error {
		digest := protocol.SegmentDigest(segment)
		if err := s.Blobs.Put(store.BlobFolder(site, upload), store.BlobName(store.Segment{Number: number, Digest: digest}), segment); err != nil {
			return err
		}
		return tx.AddSegment(upload, number, digest)
	})
	return file, err
}
