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

var (
	errFileTooLarge   = fault.New(fault.TooLarge, "file_too_large", "A file has at most %d segments, numbered from 0.", protocol.MaxSegments)
	errSegmentDiffers = fault.New(fault.Conflict, "segment_differs", "A different segment already has this number.")
)

// StartUpload opens an upload. Anyone may, since files go up before the report that they belong to.
func (s *Service) StartUpload(ctx context.Context, visitor account.Actor) (wire.Upload, error) {
	id := protocol.NewID[wire.UploadID]()
	if err := s.checkUploader(ctx, visitor); err != nil {
		return wire.Upload{}, err
	}
	if err := s.Room.checkDisk(forFiles); err != nil {
		return wire.Upload{}, err
	}
	if _, err := s.Accounts.Pay(ctx, visitor, account.UploadToll, 0); err != nil {
		return wire.Upload{}, err
	}
	return wire.Upload{ID: id}, s.DB.Write(ctx, visitor.Site, func(tx *store.Tx) error {
		if err := s.Room.make(tx, 1, 0); err != nil {
			return err
		}
		return tx.SaveUpload(id, store.UploadOpen)
	})
}

// checkUploader fails if nobody could add a file over the visitor's transport. An
// upload carries no token, so whose it is shows only when it is added to a report.
func (s *Service) checkUploader(ctx context.Context, visitor account.Actor) error {
	if s.Accounts.CheckTransport(ctx, visitor, account.Whistleblower) == nil {
		return nil
	}
	return s.Accounts.CheckTransport(ctx, visitor, wire.RoleRecipient)
}

// PutSegment stores a segment of an open upload. Sending it again is harmless.
func (s *Service) PutSegment(ctx context.Context, visitor account.Actor, id wire.UploadID, number int, segment []byte) error {
	if number < 0 || number >= protocol.MaxSegments {
		return errFileTooLarge
	}
	if err := s.checkUploader(ctx, visitor); err != nil {
		return err
	}
	if err := s.reserve(ctx, visitor.Site, id, len(segment)); err != nil {
		return err
	}
	if err := protocol.CheckSegment(segment); err != nil {
		return badCiphertext("The segment", err)
	}
	if err := s.Room.checkDisk(forFiles); err != nil {
		return err
	}
	// The blob comes first and is named after its content, so that no row ever
	// points at a missing or overwritten one.
	digest := protocol.SegmentDigest(segment)
	folder, name := store.BlobFolder(visitor.Site, id), store.BlobName(store.Segment{Number: number, Digest: digest})
	if err := s.Blobs.Put(folder, name, segment); err != nil {
		return err
	}
	var state store.UploadState
	var stored string
	err := s.DB.Write(context.WithoutCancel(ctx), visitor.Site, func(tx *store.Tx) (err error) {
		if state, err = tx.UploadState(id); err != nil {
			return err
		}
		if stored, err = tx.SegmentDigest(id, number); state != store.UploadOpen || !errors.Is(err, fault.NotFound) {
			return err
		}
		stored = digest
		if err := tx.AddSegment(id, number, digest); err != nil {
			return err
		}
		return tx.GrowUpload(id, len(segment))
	})
	switch {
	case err != nil && !errors.Is(err, fault.NotFound):
		return err
	case state != store.UploadOpen && state != store.UploadAttached:
		return errors.Join(fault.NotFound, s.Blobs.DeleteFolder(folder))
	case stored != digest:
		return errors.Join(errSegmentDiffers, s.Blobs.Delete(folder, name))
	}
	return nil
}

// reserve fails unless an upload is open and there is room for more bytes. Segments
// that are being stored at that moment are not counted yet, which are at most a few.
func (s *Service) reserve(ctx context.Context, site store.SiteID, id wire.UploadID, bytes int) error {
	fits, err := store.Query(ctx, s.DB, site, func(tx *store.Tx) (bool, error) {
		if err := requireOpen(tx, id); err != nil {
			return false, err
		}
		return s.Room.fits(tx, 0, bytes)
	})
	if fits || err != nil {
		return err
	}
	err = s.DB.Write(ctx, site, func(tx *store.Tx) error {
		if err := tx.GrowUpload(id, 0); err != nil {
			return err
		}
		return s.Room.make(tx, 0, bytes)
	})
	if err != nil {
		return err
	}
	s.tryRemovingUploads(ctx, site)
	return nil
}

// CancelUpload deletes an open upload.
func (s *Service) CancelUpload(ctx context.Context, visitor account.Actor, id wire.UploadID) error {
	err := s.DB.Write(ctx, visitor.Site, func(tx *store.Tx) error {
		if err := requireOpen(tx, id); err != nil {
			return err
		}
		return tx.SaveUpload(id, store.UploadDiscarded)
	})
	if err != nil {
		return err
	}
	s.tryRemovingUploads(ctx, visitor.Site)
	return nil
}

func requireOpen(tx *store.Tx, id wire.UploadID) error {
	state, err := tx.UploadState(id)
	if err == nil && state != store.UploadOpen {
		return fault.NotFound
	}
	return err
}
