package report

import (
	"context"
	"errors"
	"fmt"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/store"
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
	return wire.Upload{ID: id}, s.DB.Write(ctx, visitor.Site, func(tx *store.Tx) error {
		return tx.SaveUpload(id, store.UploadOpen)
	})
}

// PutSegment stores a segment of an open upload. Sending it again is harmless.
func (s *Service) PutSegment(ctx context.Context, visitor account.Actor, id wire.UploadID, number int, segment []byte) error {
	if number < 0 || number >= protocol.MaxSegments {
		return errFileTooLarge
	}
	if err := s.DB.Read(ctx, visitor.Site, func(tx *store.Tx) error { return requireOpen(tx, id) }); err != nil {
		return err
	}
	if err := protocol.CheckSegment(segment); err != nil {
		return badCiphertext("The segment", err)
	}
	// The blob comes first and is named after its content, so that no row ever
	// points at a missing or overwritten one.
	digest := protocol.SegmentDigest(segment)
	folder, name := blobFolder(visitor.Site, id), blobName(number, digest)
	if err := s.Blobs.Put(folder, name, segment); err != nil {
		return err
	}
	var state store.UploadState
	var stored string
	err := s.DB.Write(context.WithoutCancel(ctx), visitor.Site, func(tx *store.Tx) (err error) {
		if state, err = tx.UploadState(id); err != nil {
			return err
		}
		if state == store.UploadOpen {
			if err := errors.Join(tx.AddSegment(id, number, digest), tx.SaveUpload(id, state)); err != nil {
				return err
			}
		}
		stored, err = tx.SegmentDigest(id, number)
		return err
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
	return s.removeDiscardedUploads(ctx, visitor.Site)
}

func requireOpen(tx *store.Tx, id wire.UploadID) error {
	state, err := tx.UploadState(id)
	if err == nil && state != store.UploadOpen {
		return fault.NotFound
	}
	return err
}

func blobFolder(site store.SiteID, id wire.UploadID) string { return fmt.Sprintf("%d-%s", site, id) }

func blobName(number int, digest string) string { return fmt.Sprintf("%d-%s", number, digest) }
