package blob

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Disk stores each blob as a file in a folder under its root.
type Disk struct {
	root string
}

// OpenDisk creates root if need be.
func OpenDisk(root string) (*Disk, error) {
	if err := os.MkdirAll(root, 0o700); err != nil {
		return nil, err
	}
	return &Disk{root}, syncFolder(filepath.Dir(root))
}

// Put returns once the blob would survive a power cut. It never leaves part of
// a blob under the blob's name.
func (d *Disk) Put(folder, name string, data []byte) (err error) {
	dir := filepath.Join(d.root, folder)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return withoutPath("create blob folder", err)
	}
	file, err := os.CreateTemp(dir, "partial-")
	if err != nil {
		return withoutPath("create blob", err)
	}
	defer func() {
		if err != nil {
			_ = os.Remove(file.Name())
		}
	}()
	if err := writeAndClose(file, data); err != nil {
		return withoutPath("write blob", err)
	}
	if err := os.Rename(file.Name(), filepath.Join(dir, name)); err != nil {
		return withoutPath("name blob", err)
	}
	if err := syncFolder(dir); err != nil {
		return withoutPath("sync blob folder", err)
	}
	return withoutPath("sync blob folder", syncFolder(d.root))
}

func writeAndClose(file *os.File, data []byte) error {
	defer file.Close()
	if _, err := file.Write(data); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	return file.Close()
}

// Get returns a blob.
func (d *Disk) Get(folder, name string) ([]byte, error) {
	data, err := os.ReadFile(filepath.Join(d.root, folder, name))
	return data, withoutPath("read blob", err)
}

// Delete removes one blob, if it is there.
func (d *Disk) Delete(folder, name string) error {
	return withoutPath("delete blob", os.RemoveAll(filepath.Join(d.root, folder, name)))
}

// DeleteFolder removes a folder's blobs, if there are any.
func (d *Disk) DeleteFolder(folder string) error {
	if err := os.RemoveAll(filepath.Join(d.root, folder)); err != nil {
		return withoutPath("delete blob folder", err)
	}
	return withoutPath("delete blob folder", syncFolder(d.root))
}

func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	defer folder.Close()
	return folder.Sync()
}

// withoutPath keeps upload ids, which permit changes to an open upload, out of the log.
func withoutPath(action string, err error) error {
	if err == nil {
		return nil
	}
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	} else if link, ok := errors.AsType[*os.LinkError](err); ok {
		err = link.Err
	}
	return fmt.Errorf("%s: %w", action, err)
}
