// Package blob keeps encrypted segments. Folder and file names come from the
// server, never from a request.
package blob

import (
	"iter"
	"time"
)

// Store holds blobs in folders, one level deep. Its errors name no folder or blob.
type Store interface {
	// Put returns once the blob would survive a power cut. It never leaves part of a blob under the blob's name.
	Put(folder, name string, data []byte) error
	// Get fails with [io/fs.ErrNotExist] only if the store is working and has no such blob.
	Get(folder, name string) ([]byte, error)
	// Delete removes one blob, if it is there.
	Delete(folder, name string) error
	// DeleteFolder removes a folder's blobs, if there are any.
	DeleteFolder(folder string) error
	// List returns a folder's blobs. A folder that is not there has none.
	List(folder string) ([]Entry, error)
	// Folders yields the names of the folders that start with prefix, a batch at a time and in no order.
	Folders(prefix string) iter.Seq2[[]string, error]
}

// Entry is a blob in a folder.
type Entry struct {
	Name     string
	Modified time.Time
	// Partial means that a Put is still writing it, or was killed.
	Partial bool
}

// DeleteFolders removes all folders whose names start with prefix.
func DeleteFolders(store Store, prefix string) error {
	var all []string
	for folders, err := range store.Folders(prefix) {
		if err != nil {
			return err
		}
		all = append(all, folders...)
	}
	for _, folder := range all {
		if err := store.DeleteFolder(folder); err != nil {
			return err
		}
	}
	return nil
}
