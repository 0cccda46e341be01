package backup

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"letterlock/internal/fault"
	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// maxSnapshots bounds how often deletions can outdate a snapshot. Each further one copies only new files.
const maxSnapshots = 10

// Source says what to back up, and how.
type Source struct {
	Database store.Source
	Blobs    blob.Store
	// WorkDir needs room for a copy of the database's rows.
	WorkDir string
	// EncryptTo may be nil.
	EncryptTo *Recipient
	// AllowDamage leaves out a segment that is lost or altered, instead of failing.
	AllowDamage bool
	Progress    Progress
}

type copier struct {
	Source
	archive *archiveWriter
	counts  Counts
}

// Write streams a backup to out, and changes nothing in the site. After an error, what it wrote is of no use.
func Write(ctx context.Context, source Source, out io.Writer) (Counts, error) {
	buffered := bufio.NewWriterSize(out, bufferSize)
	plaintext, finish, err := source.EncryptTo.encrypt(buffered)
	if err != nil {
		return Counts{}, err
	}
	c := &copier{Source: source, archive: newArchiveWriter(plaintext)}
	if err := c.run(ctx); err != nil {
		return Counts{}, orInterrupted(ctx, err)
	}
	return c.counts, cmp.Or(finish(), buffered.Flush())
}

func orInterrupted(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return errors.New("interrupted")
	}
	return err
}

// run writes the rows last. A stream cannot be rewound, and only once a snapshot's
// segments are all copied is it known that no deletion has left a hole in it.
func (c *copier) run(ctx context.Context) error {
	current, err := takeSnapshot(ctx, &c.Source)
	if err != nil {
		return err
	}
	previous := &snapshot{}
	defer func() {
		previous.close()
		current.close()
	}()
	text, err := json.Marshal(current.header)
	if err != nil {
		return err
	}
	if err := c.archive.add(entry{headerName, text}); err != nil {
		return err
	}
	for range maxSnapshots {
		outdated, err := c.copySegments(ctx, current, previous)
		if err != nil {
			return err
		}
		if !outdated {
			return c.copyRows(ctx, current)
		}
		c.Progress.say("A file was deleted meanwhile, so the database is read again")
		later, err := takeSnapshot(ctx, &c.Source)
		if err != nil {
			return err
		}
		previous.close()
		if previous, current = current, later; current.Schema != previous.Schema {
			return errors.New("the site was upgraded meanwhile: try again")
		}
	}
	return fmt.Errorf("files were deleted during each of %d tries: try again when the site is quieter", maxSnapshots)
}

// copySegments copies those that previous did not have, and reports whether the server has deleted any of them.
func (c *copier) copySegments(ctx context.Context, current, previous *snapshot) (outdated bool, err error) {
	nextOld := previous.segments.reader()
	old, oldErr := nextOld()
	var deleted wire.UploadID
	seen := 0
	err = current.segments.each(func(segment store.PlacedSegment) error {
		c.Progress.step("Copied %d of %d segments (%d MiB)", seen, current.segmentCount, c.counts.Bytes>>20)
		seen++
		for oldErr == nil && isBefore(old, segment) {
			old, oldErr = nextOld()
		}
		if oldErr != nil && !errors.Is(oldErr, io.EOF) {
			return oldErr
		}
		if old == segment || segment.Upload == deleted {
			return nil
		}
		gone, err := c.copySegment(ctx, segment)
		if gone {
			outdated, deleted = true, segment.Upload
		}
		return cmp.Or(err, ctx.Err())
	})
	return outdated, err
}

func isBefore(a, b store.PlacedSegment) bool {
	return cmp.Or(cmp.Compare(a.Site, b.Site), cmp.Compare(a.Upload, b.Upload), cmp.Compare(a.Number, b.Number)) < 0
}

func (c *copier) copySegment(ctx context.Context, segment store.PlacedSegment) (deleted bool, err error) {
	folder, name := store.BlobFolder(segment.Site, segment.Upload), store.BlobName(segment.Segment)
	data, err := c.Blobs.Get(folder, name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return false, err
	}
	if err == nil && protocol.SegmentDigest(data) == segment.Digest {
		c.counts.Segments, c.counts.Bytes = c.counts.Segments+1, c.counts.Bytes+int64(len(data))
		return false, c.archive.add(entry{segmentPrefix + folder + "/" + name, data})
	}
	// The server marks an upload before it removes its blobs, so this tells a deletion from a loss.
	state, err := store.ReadOnly(ctx, c.Database, segment.Site, func(tx *store.Tx) (store.UploadState, error) { return tx.UploadState(segment.Upload) })
	switch {
	case errors.Is(err, fault.NotFound) || state == store.UploadDiscarded:
		return true, nil
	case err != nil:
		return false, err
	case !c.AllowDamage:
		return false, errors.New("a segment of a file is missing or altered: `letterlock check` says which, and --allow-damage backs up the rest")
	}
	c.Progress.say("DAMAGED: a segment of a file is missing or altered, and is left out")
	return false, nil
}

func (c *copier) copyRows(ctx context.Context, from *snapshot) error {
	size := 0
	err := from.rows.each(func(e entry) error {
		size += len(e.Data)
		c.Progress.step("Wrote %d MiB of the database", size>>20)
		return cmp.Or(c.archive.add(e), ctx.Err())
	})
	if err != nil {
		return err
	}
	c.counts.Rows = from.rowCounts
	return c.archive.finish(c.counts)
}
