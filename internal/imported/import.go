// Package imported holds the rules that exist only for reports from other systems: storing them as plaintext, closing
// them, and encrypting them. A report's [store.ImportState] says which apply. The folders below read those systems.
package imported

import (
	"encoding/json"
	"fmt"
	"io"
	"time"

	"letterlock/internal/report"
	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// Service carries out the operations on imported reports.
type Service struct {
	Reports *report.Service
}

// Report is an unencrypted report from another system.
type Report struct {
	Row store.Report
	// ReceiptDigest is nil if the whistleblower has no access.
	ReceiptDigest []byte
	Recipients    []Recipient
	// Items are in order, and start with the answers.
	Items []Item
}

// Recipient is someone who could read a report.
type Recipient struct {
	wire.Reader
	HasRead bool
	// IdentitySince is zero if they could not see the identity.
	IdentitySince time.Time
}

// Item is an item in plaintext.
type Item struct {
	Kind      protocol.Kind
	CreatedAt time.Time
	// Author is nil for the whistleblower.
	Author *wire.Reader
	// RecipientID is whom a message is to or from.
	RecipientID wire.UserID
	Readers     []store.Reader
	// Body is a [File] for a file.
	Body any
}

// File is a file's name and content.
type File struct {
	Name, Type string
	// Open is nil for a file that is missing.
	Open func() (io.ReadCloser, error)
}

// Add stores a report as plaintext. It checks no permission: it is for building
// a new site, which is thrown away if the transaction fails.
func Add(tx *store.Tx, blobs blob.Store, site store.SiteID, in Report) error {
	report := in.Row
	report.Import.State = store.ImportedPlaintext
	if err := tx.AddReport(&report); err != nil {
		return err
	}
	if in.ReceiptDigest != nil {
		if err := tx.AddReceipt(store.Receipt{ReportID: report.ID, Digest: in.ReceiptDigest}); err != nil {
			return err
		}
	}
	for _, item := range in.Items {
		if err := addItem(tx, blobs, site, report.ID, item); err != nil {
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

func addItem(tx *store.Tx, blobs blob.Store, site store.SiteID, report protocol.ReportID, in Item) (err error) {
	item := store.Item{ID: protocol.NewID[protocol.ItemID](), Kind: in.Kind, CreatedAt: in.CreatedAt, RecipientID: in.RecipientID}
	if in.Kind == protocol.KindAnswers {
		item.ID = protocol.ItemID(report)
	}
	if file, isFile := in.Body.(File); isFile {
		item.UploadID = protocol.NewID[wire.UploadID]()
		if in.Body, err = addFile(tx, blobs, site, item.UploadID, file); err != nil {
			return fmt.Errorf("copy an attachment: %w", err)
		}
	}
	if item.Body, err = json.Marshal(in.Body); err != nil {
		return err
	}
	return tx.AddPlaintextItem(report, item, in.Author, in.Readers)
}

func addFile(tx *store.Tx, blobs blob.Store, site store.SiteID, upload wire.UploadID, in File) (protocol.LegacyFile, error) {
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
		if err := blobs.Put(store.BlobFolder(site, upload), store.BlobName(store.Segment{Number: number, Digest: digest}), segment); err != nil {
			return err
		}
		return tx.AddSegment(upload, number, digest)
	})
	return file, err
}
