package upload

import (
	"context"
	"fmt"
	"slices"
	"time"

	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// RemoveStrayBlobs deletes what a kill left in the blob store: half-written blobs, and folders
// that were written to just as their upload was deleted. Each round has its own 256th of the
// upload ids, so a sweep stays short on a large site and needs no memory of the last.
func (s *Service) RemoveStrayBlobs(ctx context.Context, site store.SiteID, round int64) error {
	share := wire.UploadID(fmt.Sprintf("%02x", round%256))
	now, err := store.Query(ctx, s.DB, site, (*store.Tx).Earliest)
	if err != nil {
		return err
	}
	for folders, err := range s.Blobs.Folders(store.BlobFolder(site, share)) {
		if err != nil {
			return err
		}
		strays, err := store.Query(ctx, s.DB, site, func(tx *store.Tx) ([]string, error) {
			// A new database beside old blobs means a restore that is not finished.
			if inUse, err := tx.HasHadReports(); !inUse || err != nil {
				return nil, err
			}
			return tx.FoldersWithoutUpload(folders)
		})
		if err != nil {
			return err
		}
		for _, folder := range folders {
			if err := s.tidyFolder(folder, slices.Contains(strays, folder), now.Add(-abandonedAfter)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Service) tidyFolder(folder string, stray bool, idleSince time.Time) error {
	entries, err := s.Blobs.List(folder)
	if err != nil || slices.ContainsFunc(entries, func(entry blob.Entry) bool { return entry.Modified.After(idleSince) }) {
		return err
	}
	if stray {
		return s.Blobs.DeleteFolder(folder)
	}
	for _, entry := range entries {
		if !entry.Partial {
			continue
		}
		if err := s.Blobs.Delete(folder, entry.Name); err != nil {
			return err
		}
	}
	return nil
}
