package blob

import (
	"errors"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"strings"
)

// ExistingDisk is [OpenDisk] for reading: it creates nothing.
func ExistingDisk(root string) *Disk { return &Disk{root: root} }

// List returns a folder's blobs. A folder that is not there has none.
func (d *Disk) List(folder string) ([]Entry, error) {
	files, err := os.ReadDir(filepath.Join(d.root, folder))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, withoutPath("list blobs", err)
	}
	var entries []Entry
	for _, file := range files {
		info, err := file.Info()
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, withoutPath("list blobs", err)
		}
		entries = append(entries, Entry{Name: file.Name(), Modified: info.ModTime(), Partial: strings.HasPrefix(file.Name(), "partial-")})
	}
	return entries, nil
}

// Folders yields the names of the folders that start with prefix, a batch at a time and in no order.
func (d *Disk) Folders(prefix string) iter.Seq2[[]string, error] {
	const batchSize = 1000
	return func(yield func([]string, error) bool) {
		root, err := os.Open(d.root)
		if errors.Is(err, fs.ErrNotExist) {
			return
		}
		defer root.Close()
		for err == nil {
			var files []fs.DirEntry
			var names []string
			files, err = root.ReadDir(batchSize)
			for _, file := range files {
				if file.IsDir() && strings.HasPrefix(file.Name(), prefix) {
					names = append(names, file.Name())
				}
			}
			if len(names) > 0 && !yield(names, nil) {
				return
			}
		}
		if !errors.Is(err, io.EOF) {
			yield(nil, withoutPath("list blob folders", err))
		}
	}
}
