package backup

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// CreateFile has write fill a private file, which gets its name only when it is
// whole and on disk. It replaces nothing.
func CreateFile(path string, write func(io.Writer) error) error {
	if err := requireUnused(path); err != nil {
		return err
	}
	dir, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer dir.Close()
	file, err := os.CreateTemp(dir.Name(), "unfinished-backup-")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err = write(file); err == nil {
		err = file.Sync()
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	// A link, unlike a rename, fails if the name was taken meanwhile. Some file systems have none.
	if os.Link(file.Name(), path) != nil {
		if err := requireUnused(path); err != nil {
			return err
		}
		if err := os.Rename(file.Name(), path); err != nil {
			return err
		}
	}
	return dir.Sync()
}

func requireUnused(path string) error {
	_, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err == nil {
		return fmt.Errorf("%s already exists: choose another name", path)
	}
	return err
}
