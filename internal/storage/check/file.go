package check

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// file is an attached upload.
type file struct {
	subject string
	upload  wire.UploadID
}

// checkFile reads a file's segments outside any snapshot, since that can take minutes.
func (c *checker) checkFile(ctx context.Context, f file) {
	var segments []store.Segment
	readable := c.inspect(ctx, f.subject, func(tx *store.Tx, _ *findings) (err error) {
		segments, err = tx.Segments(f.upload)
		return err
	})
	if !readable {
		return
	}
	found := findings{subject: f.subject}
	c.checkSegments(ctx, &found, store.BlobFolder(c.site, f.upload), segments)
	if len(found.list) == 0 {
		return
	}
	// The server marks an upload before it removes its blobs, so this tells a deletion from a loss.
	state, err := store.ReadOnly(ctx, c.Database, c.site, func(tx *store.Tx) (store.UploadState, error) { return tx.UploadState(f.upload) })
	if !errors.Is(err, fault.NotFound) && state != store.UploadDiscarded {
		c.print(ctx, found)
	}
}

func (c *checker) checkSegments(ctx context.Context, found *findings, folder string, segments []store.Segment) {
	var missing []int
	next := 0
	for _, segment := range segments {
		if ctx.Err() != nil {
			return
		}
		if segment.Number != next {
			found.problem("segment %d is not recorded", next)
		}
		next = segment.Number + 1
		data, err := c.Blobs.Get(folder, store.BlobName(segment))
		switch {
		case errors.Is(err, fs.ErrNotExist):
			missing = append(missing, segment.Number)
		case err != nil:
			c.unreadable(found, fmt.Sprint("segment ", segment.Number), err)
		case protocol.SegmentDigest(data) != segment.Digest:
			found.problem("segment %d has the wrong SHA-256", segment.Number)
		}
		c.Segments, c.Bytes = c.Segments+1, c.Bytes+int64(len(data))
		c.advance()
	}
	if len(missing) == 1 {
		found.problem("segment %d is missing", missing[0])
	} else if len(missing) > 1 {
		found.problem("%d of %d segments are missing, the first being %d", len(missing), len(segments), missing[0])
	}
	entries, err := c.Blobs.List(folder)
	if err != nil {
		c.unreadable(found, "its segments", err)
	}
	// Only the encrypted item says how many segments there are, so a lost last row shows only by its blob.
	beyond := store.BlobName(store.Segment{Number: next})
	for _, entry := range entries {
		if entry.Partial {
			c.partial++
		} else if strings.HasPrefix(entry.Name, beyond) {
			found.problem("segment %d is not recorded", next)
		}
	}
}
