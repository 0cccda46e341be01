// Package upload holds the rules for files' segments, from the first one sent until the last is deleted. An upload
// belongs to nobody until a report's item names it.
package upload

import (
	"context"
	"errors"
	"sync/atomic"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle"
	"letterlock/protocol"
	"letterlock/wire"
)

// Service carries out the operations on uploads.
type Service struct {
	DB       *store.DB
	Blobs    blob.Store
	Accounts *account.Service
	Limiter  *throttle.Limiter
	Disk     *throttle.Disk
	// MaxUnfinished bounds the bytes of a site's uploads that are in no report yet. Zero means 20 GiB.
	MaxUnfinished int64
	// slowRemovals counts the removals of uploads that a request has stopped waiting for.
	slowRemovals atomic.Int64
}

var (
	errIncomplete = fault.New(fault.Conflict, "upload_incomplete",
		"A file's upload is unknown, used already, or does not have exactly its segments. Upload it again.")
	errFileTooLarge   = fault.New(fault.TooLarge, "file_too_large", "A file has at most %d segments, numbered from 0.", protocol.MaxSegments)
	errSegmentDiffers = fault.New(fault.Conflict, "segment_differs", "A different segment already has this number.")
)

// Start opens an upload. Anyone may, since files go up before the report that they belong to.
func (s *Service) Start(ctx context.Context, visitor account.Visitor) (wire.Upload, error) {
	id := protocol.NewID[wire.UploadID]()
	if err := s.checkUploader(ctx, visitor); err != nil {
		return wire.Upload{}, err
	}
	if err := s.Disk.Check(throttle.ForFiles); err != nil {
		return wire.Upload{}, err
	}
	if err := s.Limiter.Admit(ctx, visitor.Request, throttle.Uploads, 0); err != nil {
		return wire.Upload{}, err
	}
	return wire.Upload{ID: id}, s.DB.Write(ctx, visitor.Site, func(tx *store.Tx) error {
		if err := s.makeRoom(tx, 1, 0); err != nil {
			return err
		}
		return tx.SaveUpload(id, store.UploadOpen)
	})
}

// checkUploader fails if nobody could add a file over the visitor's transport. An
// upload carries no token, so whose it is shows only when it is added to a report.
func (s *Service) checkUploader(ctx context.Context, visitor account.Visitor) error {
	if s.Accounts.CheckTransport(ctx, visitor, account.RoleWhistleblower) == nil {
		return nil
	}
	return s.Accounts.CheckTransport(ctx, visitor, wire.RoleRecipient)
}

// PutSegment stores a segment of an open upload. Sending it again is harmless.
func (s *Service) PutSegment(ctx context.Context, visitor account.Visitor, id wire.UploadID, number int, segment []byte) error {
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
		return fault.BadCiphertext("The segment", err)
	}
	if err := s.Disk.Check(throttle.ForFiles); err != nil {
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
		// The sweep removes a blob that cannot be deleted now.
		_ = s.Blobs.DeleteFolder(folder)
		return fault.NotFound
	case stored != digest:
		// A blob that cannot be deleted now goes with its upload.
		_ = s.Blobs.Delete(folder, name)
		return errSegmentDiffers
	}
	return nil
}

// Cancel deletes an open upload.
func (s *Service) Cancel(ctx context.Context, visitor account.Visitor, id wire.UploadID) error {
	err := s.DB.Write(ctx, visitor.Site, func(tx *store.Tx) error {
		if err := requireOpen(tx, id); err != nil {
			return err
		}
		return tx.SaveUpload(id, store.UploadDiscarded)
	})
	if err != nil {
		return err
	}
	s.TryRemovingDiscarded(ctx, visitor.Site)
	return nil
}

func requireOpen(tx *store.Tx, id wire.UploadID) error {
	state, err := tx.UploadState(id)
	if err == nil && state != store.UploadOpen {
		return fault.NotFound
	}
	return err
}

// Attach closes an open upload that has exactly so many segments, as it becomes part of a report.
func Attach(tx *store.Tx, id wire.UploadID, segments int) error {
	if err := requireOpen(tx, id); errors.Is(err, fault.NotFound) {
		return errIncomplete
	} else if err != nil {
		return err
	}
	if whole, err := tx.HasExactlySegments(id, segments); err != nil {
		return err
	} else if !whole {
		return errIncomplete
	}
	return tx.SaveUpload(id, store.UploadAttached)
}
