package report

import (
	"context"
	"errors"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

var errUploadIncomplete = fault.New(fault.Conflict, "upload_incomplete",
	"A file's upload is unknown, used already, or does not have exactly its segments. Upload it again.")

// AddFile adds an uploaded file to a report.
func (s *Service) AddFile(ctx context.Context, actor account.Actor, id protocol.ReportID, in wire.NewFile) error {
	return s.change(ctx, actor, id, bothSides, func(v *visit) error { return v.addFile(in) })
}

func (v *visit) addFile(in wire.NewFile) error {
	added, err := v.addOnce(store.Item{ID: in.ID, Kind: protocol.KindFile, UploadID: in.UploadID}, in.EncBody)
	if !added || err != nil {
		return err
	}
	if err := requireOpen(v.tx, in.UploadID); errors.Is(err, fault.NotFound) {
		return errUploadIncomplete
	} else if err != nil {
		return err
	}
	if whole, err := v.tx.HasExactlySegments(in.UploadID, in.Segments); err != nil {
		return err
	} else if !whole {
		return errUploadIncomplete
	}
	return v.tx.SaveUpload(in.UploadID, store.UploadAttached)
}

// Segment returns a segment of a file to one of the file's readers.
func (s *Service) Segment(ctx context.Context, actor account.Actor, id protocol.ReportID, file protocol.ItemID, number int) ([]byte, error) {
	var upload wire.UploadID
	digest, err := query(ctx, s, actor, id, bothSides, func(v *visit) (string, error) {
		item, err := v.tx.Item(id, actor.UserID, file)
		if err != nil {
			return "", err
		}
		if item.KeyPacket == nil {
			return "", fault.NotFound
		}
		upload = item.UploadID
		return v.tx.SegmentDigest(upload, number)
	})
	if err != nil {
		return nil, err
	}
	if actor.Role == account.Whistleblower {
		if _, err := s.Accounts.Pay(ctx, actor, account.ReadingToll, protocol.SegmentSize); err != nil {
			return nil, err
		}
	} else if number == 0 {
		if err := s.changeEvenLegacy(ctx, actor, id, bothSides, func(v *visit) error { return v.record("file_read", "") }); err != nil {
			return nil, err
		}
	}
	return s.Blobs.Get(store.BlobFolder(actor.Site, upload), store.BlobName(store.Segment{Number: number, Digest: digest}))
}
