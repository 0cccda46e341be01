package upload

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// removalTimeout is how long a request waits for discarded uploads to leave the blob store.
const removalTimeout = 5 * time.Second

// TryRemovingDiscarded follows a change that discarded uploads. That change stands whatever the blob store
// does, so a failure is logged and left to the sweep, and a slow removal goes on without the request.
func (s *Service) TryRemovingDiscarded(ctx context.Context, site store.SiteID) {
	if s.slowRemovals.Load() > 0 {
		return
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err := s.removeDiscarded(context.WithoutCancel(ctx), site); err != nil {
			slog.Warn("deleted files are not yet gone from the blob store; the next sweep will try again", "error", err)
		}
	}()
	select {
	case <-done:
	case <-time.After(removalTimeout):
		s.slowRemovals.Add(1)
		go func() {
			<-done
			s.slowRemovals.Add(-1)
		}()
	}
}

// removeDiscarded deletes blobs before rows, so that an interrupted run is finished by the next.
func (s *Service) removeDiscarded(ctx context.Context, site store.SiteID) error {
	const batchSize = 100
	ids, err := store.Query(ctx, s.DB, site, (*store.Tx).DiscardedUploads)
	if err != nil {
		return err
	}
	for batch := range slices.Chunk(ids, batchSize) {
		if err := s.removeUploads(ctx, site, batch); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) removeUploads(ctx context.Context, site store.SiteID, ids []wire.UploadID) error {
	for _, id := range ids {
		if err := s.Blobs.DeleteFolder(store.BlobFolder(site, id)); err != nil {
			return err
		}
	}
	return s.DB.Write(ctx, site, func(tx *store.Tx) error {
		for _, id := range ids {
			if err := tx.DeleteUpload(id); err != nil {
				return err
			}
		}
		return nil
	})
}

// abandonedAfter leaves time to write for a whole day after attaching a file.
const abandonedAfter = 24 * time.Hour

// Sweep deletes abandoned uploads, and finishes the removal of those that were discarded.
func (s *Service) Sweep(ctx context.Context, site store.SiteID) error {
	// On a full disk the first can fail, and the second then makes room.
	abandonedErr := s.DB.Write(ctx, site, discardAbandonedUploads)
	removalErr := s.removeDiscarded(ctx, site)
	return errors.Join(abandonedErr, removalErr)
}

func discardAbandonedUploads(tx *store.Tx) error {
	now, err := tx.Earliest()
	if err != nil {
		return err
	}
	return tx.DiscardUploadsIdleSince(now.Add(-abandonedAfter))
}
