package report

import (
	"context"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle"
	"letterlock/internal/upload"
	"letterlock/protocol"
	"letterlock/wire"
)

// AddFile adds an uploaded file to a report.
func (s *Service) AddFile(ctx context.Context, caller account.SignedIn, id protocol.ReportID, in wire.NewFile) error {
	return s.change(ctx, caller, id, func(a *Access) error { return a.addFile(in) })
}

func (a *Access) addFile(in wire.NewFile) error {
	added, err := a.addOnce(store.Item{ID: in.ID, Kind: protocol.KindFile, UploadID: in.UploadID}, in.EncBody)
	if !added || err != nil {
		return err
	}
	return upload.Attach(a.Tx, in.UploadID, in.Segments)
}

// Segment returns a segment of a file to one of the file's readers.
func (s *Service) Segment(ctx context.Context, caller account.SignedIn, id protocol.ReportID, file protocol.ItemID, number int) ([]byte, error) {
	var uploadID wire.UploadID
	digest, err := Query(ctx, s, caller, id, func(a *Access) (string, error) {
		item, err := a.Tx.Item(id, a.reader, file)
		if err != nil {
			return "", err
		}
		if item.KeyPacket == nil {
			return "", fault.NotFound
		}
		uploadID = item.UploadID
		return a.Tx.SegmentDigest(uploadID, number)
	})
	if err != nil {
		return nil, err
	}
	visitor := caller.AsVisitor()
	if _, isStaff := caller.(account.Staff); !isStaff {
		if err := s.Limiter.Admit(ctx, visitor.Request, throttle.DownloadBytes, protocol.SegmentSize); err != nil {
			return nil, err
		}
	} else if number == 0 {
		if err := s.ChangeEvenPlaintext(ctx, caller, id, func(a *Access) error { return a.record("file_read", "") }); err != nil {
			return nil, err
		}
	}
	return s.Uploads.Blobs.Get(store.BlobFolder(visitor.Site, uploadID), store.BlobName(store.Segment{Number: number, Digest: digest}))
}
