package store

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"letterlock/internal/fault"
	"letterlock/wire"
)

// UploadState is how far an upload has come.
type UploadState string

// The states of an upload.
const (
	UploadOpen      UploadState = "open"
	UploadAttached  UploadState = "attached"
	UploadDiscarded UploadState = "discarded"
)

// UploadState returns an upload's state.
func (tx *Tx) UploadState(id wire.UploadID) (UploadState, error) {
	return queryOne(tx, single[UploadState], `SELECT state FROM uploads WHERE site_id = $1 AND id = $2`, id)
}

// SaveUpload creates an upload or changes its state, and marks it as just used.
func (tx *Tx) SaveUpload(id wire.UploadID, state UploadState) error {
	return tx.exec(`INSERT INTO uploads (site_id, id, state, touched_at) VALUES ($1, $2, $3, $4)
		ON CONFLICT (site_id, id) DO UPDATE SET state = $3, touched_at = $4`, id, state, tx.Now)
}

// DiscardUploadsIdleSince discards the open uploads that nobody has added to since then.
func (tx *Tx) DiscardUploadsIdleSince(since time.Time) error {
	return tx.exec(`UPDATE uploads SET state = 'discarded' WHERE site_id = $1 AND state = 'open' AND touched_at < $2`, since)
}

// OpenUploads measures the uploads that are in no report yet.
func (tx *Tx) OpenUploads() (Usage, error) {
	return queryOne(tx, func(u *Usage) []any { return []any{&u.Items, &u.Bytes} },
		`SELECT count(*), coalesce(sum(bytes), 0) FROM uploads WHERE site_id = $1 AND state = 'open'`)
}

// GrowUpload counts more bytes in an open upload, and marks it as just used.
func (tx *Tx) GrowUpload(id wire.UploadID, bytes int) error {
	return tx.exec(`UPDATE uploads SET bytes = bytes + $3, touched_at = $4 WHERE site_id = $1 AND id = $2`, id, bytes, tx.Now)
}

// DiscardIdlestUpload discards one open upload that nobody has added to since then, and reports whether there was one.
func (tx *Tx) DiscardIdlestUpload(since time.Time) (bool, error) {
	count, err := tx.execCount(`UPDATE uploads SET state = 'discarded' WHERE site_id = $1 AND id IN (
		SELECT id FROM uploads WHERE site_id = $1 AND state = 'open' AND touched_at <= $2 ORDER BY touched_at LIMIT 1)`, since)
	return count > 0, err
}

// DiscardedUploads lists the uploads whose segments are to be removed.
func (tx *Tx) DiscardedUploads() ([]wire.UploadID, error) {
	return queryAll(tx, single[wire.UploadID], `SELECT id FROM uploads WHERE site_id = $1 AND state = 'discarded'`)
}

// DeleteUpload forgets an upload whose segments have been removed.
func (tx *Tx) DeleteUpload(id wire.UploadID) error {
	return tx.exec(`DELETE FROM uploads WHERE site_id = $1 AND id = $2`, id)
}

// SegmentDigest returns the SHA-256 of a stored segment.
func (tx *Tx) SegmentDigest(upload wire.UploadID, number int) (string, error) {
	return queryOne(tx, single[string], `SELECT sha256 FROM segments WHERE site_id = $1 AND upload_id = $2 AND number = $3`,
		upload, number)
}

// AddSegment records a segment unless its number is taken.
func (tx *Tx) AddSegment(upload wire.UploadID, number int, digest string) error {
	return tx.exec(`INSERT INTO segments (site_id, upload_id, number, sha256) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING`,
		upload, number, digest)
}

// HasExactlySegments reports whether an upload consists of the segments 0 to count-1.
func (tx *Tx) HasExactlySegments(upload wire.UploadID, count int) (bool, error) {
	return queryOne(tx, single[bool], `SELECT count(*) = $3 AND coalesce(max(number), -1) = $3 - 1
		FROM segments WHERE site_id = $1 AND upload_id = $2`, upload, count)
}

// HasMarkedBlobStore reports whether [Tx.MarkBlobStore] has been called.
func (tx *Tx) HasMarkedBlobStore() (bool, error) {
	return queryOne(tx, single[bool], `SELECT EXISTS (SELECT 1 FROM blob_store_marks WHERE site_id = $1)`)
}

// MarkBlobStore records that the blob store bears the mark of the transaction's site.
func (tx *Tx) MarkBlobStore() error {
	return tx.exec(`INSERT INTO blob_store_marks (site_id) VALUES ($1) ON CONFLICT DO NOTHING`)
}

// BlobFolder names the folder of an upload's segments. For no id, it is the prefix of all the site's folders.
func BlobFolder(site SiteID, id wire.UploadID) string { return fmt.Sprintf("%d-%s", site, id) }

// BlobName names a segment in its folder.
func BlobName(segment Segment) string {
	return fmt.Sprintf("%d-%s", segment.Number, segment.Digest)
}

// FoldersWithoutUpload picks those of a site's blob folders that no upload owns.
func (tx *Tx) FoldersWithoutUpload(folders []string) (strays []string, err error) {
	for _, folder := range folders {
		_, err := tx.UploadState(wire.UploadID(strings.TrimPrefix(folder, BlobFolder(tx.site, ""))))
		if errors.Is(err, fault.NotFound) {
			strays = append(strays, folder)
		} else if err != nil {
			return nil, err
		}
	}
	return strays, nil
}
