package backup

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/check"
	"letterlock/internal/storage/datadir"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
)

var (
	segmentEntry = regexp.MustCompile(`^` + segmentPrefix + `([1-9][0-9]{0,18}-[0-9a-f]{32})/([0-9]{1,9}-([0-9a-f]{64}))$`)
	rowsEntry    = regexp.MustCompile(`^` + rowsPrefix + `([^/]+)/[0-9]+\.jsonl$`)
)

// Target says where to restore, and how.
type Target struct {
	datadir.Storage
	// Keys may be nil.
	Keys *Keys
	// AllowDamage accepts what the check finds in the restored site, but never a damaged archive.
	AllowDamage bool
	// Progress also gets the check's findings.
	Progress Progress
}

// Restored describes a restored data directory.
type Restored struct {
	check.Result
	Sites   int64
	Created time.Time
}

type restorer struct {
	Target
	archive  *archiveReader
	database store.File
	blobs    blob.Store
	counts   Counts
}

// Restore fills unused storage from a backup: all of it, or on any error nothing. The
// rows are always verified and migrated in a SQLite file, from which PostgreSQL then gets them.
func Restore(ctx context.Context, in io.Reader, target Target) (restored Restored, err error) {
	r := &restorer{Target: target, counts: Counts{Rows: map[string]int64{}}}
	fill := func(staged datadir.Storage) (err error) {
		r.database, r.blobs = store.File(filepath.Join(staged.Dir, datadir.DatabaseFile)), staged.BlobStore()
		restored, err = r.run(ctx, in)
		return err
	}
	if target.Database != nil {
		err = r.intoPostgres(ctx, fill)
	} else {
		err = intoEmpty(target.Blobs, func() error {
			return datadir.Build(target.Dir, func(dir string) error { return fill(datadir.Storage{Dir: dir, Blobs: target.Blobs}) })
		})
	}
	if err != nil {
		return Restored{}, orInterrupted(ctx, err)
	}
	return restored, nil
}

func (r *restorer) intoPostgres(ctx context.Context, fill func(datadir.Storage) error) error {
	if err := store.RequireUnused(ctx, r.Database); err != nil {
		return err
	}
	if err := os.MkdirAll(r.Dir, 0o700); err != nil {
		return err
	}
	work, err := os.MkdirTemp(r.Dir, "unfinished-restore-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)
	var copyErr error
	err = intoEmpty(r.BlobStore(), func() error {
		if err := r.BlobStore().Put(datadir.RestoreMarkFolder, "mark", nil); err != nil {
			return err
		}
		if err := fill(datadir.Storage{Dir: work, Blobs: r.BlobStore()}); err != nil {
			return err
		}
		r.Progress.say("Copying the rows to %s", r.Database)
		// If the reply to the commit is lost, the rows may be there, and so their files must stay.
		if copyErr = store.Copy(ctx, r.database, r.Database); copyErr != nil && store.RequireUnused(context.WithoutCancel(ctx), r.Database) == nil {
			return copyErr
		}
		return nil
	})
	if err := cmp.Or(err, copyErr); err != nil {
		return err
	}
	// The site is whole by now, and a mark that stays beside it does no harm.
	_ = r.BlobStore().DeleteFolder(datadir.RestoreMarkFolder)
	return nil
}

// intoEmpty refuses a blob store that holds anything, and empties it again if fill fails. It may be nil.
func intoEmpty(blobs blob.Store, fill func() error) error {
	if blobs == nil {
		return fill()
	}
	for folders, err := range blobs.Folders("") {
		if err != nil {
			return err
		} else if len(folders) > 0 {
			return errors.New("the blob store is not empty: use a new bucket, prefix or directory, or empty it if a restore was cut off")
		}
	}
	err := fill()
	if err != nil {
		err = errors.Join(err, blob.DeleteFolders(blobs, ""))
	}
	return err
}

func (r *restorer) run(ctx context.Context, in io.Reader) (Restored, error) {
	head, err := r.open(in)
	if err != nil {
		return Restored{}, err
	}
	if err := store.Load(ctx, r.database, head.Schema, func(loader *store.Loader) error { return r.load(ctx, loader) }); err != nil {
		return Restored{}, err
	}
	if err := r.dropDeletedFiles(ctx); err != nil {
		return Restored{}, err
	}
	result, err := check.Run(ctx, check.Options{
		Database: r.database, Blobs: r.blobs, Findings: r.Progress.To, Progress: r.Progress.To, ProgressEvery: r.Progress.Every,
	})
	if err == nil && result.Problems > 0 && !r.AllowDamage {
		err = errors.New("the backup is whole, but the site in it is damaged: --allow-damage restores it as it is")
	}
	return Restored{Result: result, Sites: r.counts.Rows["sites"], Created: head.Created}, err
}

// open decrypts if need be, and reads the header.
func (r *restorer) open(in io.Reader) (head header, err error) {
	source := bufio.NewReaderSize(in, bufferSize)
	// Every OpenPGP packet starts with this bit, and the header's name does not.
	if first, _ := source.Peek(1); len(first) == 1 && first[0]&0x80 != 0 {
		plaintext, err := r.Keys.decrypt(source)
		if err != nil {
			return head, err
		}
		source = bufio.NewReaderSize(plaintext, bufferSize)
	}
	if name, err := source.Peek(len(headerName)); err != nil {
		return head, unreadable(err)
	} else if string(name) != headerName {
		return head, errors.New("this is not a Letterlock backup; if you compressed or armored it, undo that first")
	}
	r.archive = newArchiveReader(source)
	first, err := r.archive.next(r.counts)
	switch {
	case err != nil:
		return head, err
	case first.Name != headerName || json.Unmarshal(first.Data, &head) != nil || head.Format < 1:
		return head, damaged("its header cannot be read")
	case head.Format > formatVersion:
		return head, fmt.Errorf("the backup has format %d and this release knows %d: run a newer Letterlock", head.Format, formatVersion)
	}
	return head, nil
}

func (r *restorer) load(ctx context.Context, loader *store.Loader) error {
	for size := 0; ctx.Err() == nil; {
		e, err := r.archive.next(r.counts)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := r.take(loader, e); err != nil {
			return err
		}
		size += len(e.Data)
		r.Progress.step("Read %d MiB of the backup", size>>20)
	}
	return ctx.Err()
}

func (r *restorer) take(loader *store.Loader, e entry) error {
	if match := rowsEntry.FindStringSubmatch(e.Name); match != nil {
		count, err := loadRows(loader, match[1], e.Data)
		r.counts.Rows[match[1]] += count
		return err
	}
	match := segmentEntry.FindStringSubmatch(e.Name)
	if match == nil {
		return damaged("it has an unknown entry %.60q", e.Name)
	}
	if len(e.Data) > protocol.MaxSegmentSize || protocol.SegmentDigest(e.Data) != match[3] {
		return damaged("a segment has the wrong size or SHA-256")
	}
	r.counts.Segments, r.counts.Bytes = r.counts.Segments+1, r.counts.Bytes+int64(len(e.Data))
	return r.blobs.Put(match[1], match[2], e.Data)
}

// dropDeletedFiles removes the segments that were copied before their report was deleted, and so have no rows.
func (r *restorer) dropDeletedFiles(ctx context.Context) error {
	for folders, err := range r.blobs.Folders("") {
		if err != nil {
			return err
		}
		bySite := map[store.SiteID][]string{}
		for _, folder := range folders {
			if folder == datadir.RestoreMarkFolder {
				continue
			}
			number, _, _ := strings.Cut(folder, "-")
			site, err := strconv.ParseInt(number, 10, 64)
			if err != nil {
				return damaged("a segment belongs to no site")
			}
			bySite[store.SiteID(site)] = append(bySite[store.SiteID(site)], folder)
		}
		for site, folders := range bySite {
			strays, err := store.ReadOnly(ctx, r.database, site, func(tx *store.Tx) ([]string, error) { return tx.FoldersWithoutUpload(folders) })
			if err != nil {
				return err
			}
			for _, folder := range strays {
				if err := r.blobs.DeleteFolder(folder); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
