package upload

import (
	"cmp"
	"context"
	"time"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

const (
	defaultMaxUnfinished = 20 << 30
	maxOpenUploads       = 5000
	// idleEnoughToDrop is when an upload gives way to one that is going on. An open page uploads it again.
	idleEnoughToDrop = 10 * time.Minute
)

var errTooManyUploads = fault.New(fault.TooLarge, "too_many_uploads",
	"Unfinished uploads take up all the room that they may. Try again in a few minutes, or send the report without files.")

// fits reports whether the site has room for more open uploads and bytes.
func (s *Service) fits(tx *store.Tx, uploads, bytes int) (bool, error) {
	open, err := tx.OpenUploads()
	return open.Items+uploads <= maxOpenUploads && int64(open.Bytes+bytes) <= cmp.Or(s.MaxUnfinished, defaultMaxUnfinished), err
}

// makeRoom finds that room, by discarding the uploads that have been idle longest if it must.
func (s *Service) makeRoom(tx *store.Tx, uploads, bytes int) error {
	for {
		if fits, err := s.fits(tx, uploads, bytes); fits || err != nil {
			return err
		}
		if dropped, err := tx.DiscardIdlestUpload(tx.Now.Add(-idleEnoughToDrop)); err != nil {
			return err
		} else if !dropped {
			return errTooManyUploads
		}
	}
}

// reserve fails unless an upload is open and there is room for more bytes. Segments
// that are being stored at that moment are not counted yet, which are at most a few.
func (s *Service) reserve(ctx context.Context, site store.SiteID, id wire.UploadID, bytes int) error {
	fits, err := store.Query(ctx, s.DB, site, func(tx *store.Tx) (bool, error) {
		if err := requireOpen(tx, id); err != nil {
			return false, err
		}
		return s.fits(tx, 0, bytes)
	})
	if fits || err != nil {
		return err
	}
	err = s.DB.Write(ctx, site, func(tx *store.Tx) error {
		if err := tx.GrowUpload(id, 0); err != nil {
			return err
		}
		return s.makeRoom(tx, 0, bytes)
	})
	if err != nil {
		return err
	}
	s.TryRemovingDiscarded(ctx, site)
	return nil
}
