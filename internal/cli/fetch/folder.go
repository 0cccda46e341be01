package fetch

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"letterlock/protocol"
)

const (
	filesFolder = "files"
	// changedFolder keeps what was in a file's place and is not that file.
	changedFolder = "changed"
	// ledgerName holds the SHA-256 of each saved file by its id, so that a later run can tell that it is whole.
	ledgerName    = ".saved.json"
	partialPrefix = ".partial-"
)

// folder is one report's. No name can lead out of it, and nothing gets its name before it is whole.
type folder struct {
	*os.Root
	digests          map[protocol.ItemID]string
	downloaded, kept int
}

func openFolder(parent, name string) (*folder, error) {
	location := filepath.Join(parent, name)
	if err := os.MkdirAll(location, 0o700); err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(location)
	if err != nil {
		return nil, err
	}
	f := &folder{Root: root}
	// Without a usable ledger, the files are downloaded again.
	if ledger, err := root.ReadFile(ledgerName); err != nil || json.Unmarshal(ledger, &f.digests) != nil || f.digests == nil {
		f.digests = map[protocol.ItemID]string{}
	}
	abandoned, _ := fs.Glob(root.FS(), partialPrefix+"*")
	for _, name := range abandoned {
		_ = root.Remove(name)
	}
	return f, nil
}

// write puts what fill writes at name, unless fill fails.
func (f *folder) write(name string, fill func(io.Writer) error) error {
	partial := partialPrefix + rand.Text()
	file, err := f.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	defer func() { _ = f.Remove(partial) }()
	defer file.Close()
	if err := fill(file); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	if err := file.Close(); err != nil {
		return err
	}
	if err := f.MkdirAll(path.Dir(name), 0o700); err != nil {
		return err
	}
	return f.Rename(partial, name)
}

// saveFile downloads a file unless it is already whole. Anything else in its
// place may be the recipient's work, and is moved rather than replaced.
func (f *folder) saveFile(id protocol.ItemID, name string, download func(io.Writer) error) error {
	existing, err := f.digestOf(name)
	if err != nil {
		return err
	}
	if existing != "" && existing == f.digests[id] {
		f.kept++
		return nil
	}
	var digest string
	err = f.write(name, func(w io.Writer) error {
		hash := sha256.New()
		if err := download(io.MultiWriter(w, hash)); err != nil {
			return err
		}
		if digest = hex.EncodeToString(hash.Sum(nil)); existing == "" || existing == digest {
			return nil
		}
		if err := f.MkdirAll(changedFolder, 0o700); err != nil {
			return err
		}
		return f.Rename(name, path.Join(changedFolder, existing[:12]+"-"+path.Base(name)))
	})
	if err != nil {
		return err
	}
	f.digests[id] = digest
	f.downloaded++
	return f.write(ledgerName, func(w io.Writer) error { return json.NewEncoder(w).Encode(f.digests) })
}

// digestOf returns "" if there is no such file.
func (f *folder) digestOf(name string) (string, error) {
	file, err := f.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	} else if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), err
}
