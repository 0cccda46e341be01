// Package backup copies every site of a data directory into one stream, and makes a
// data directory from such a stream, which it does not trust. docs/backup.md has the format.
package backup

import (
	"archive/tar"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io"
	"strings"
	"time"
)

const (
	formatVersion = 1

	headerName    = "letterlock-backup.json"
	manifestName  = "manifest.json"
	segmentPrefix = "segments/"
	rowsPrefix    = "rows/"

	maxEntrySize = 32 << 20
	tarBlock     = 512
	// maxTrailer allows for a tape drive or a tool that pads to its own block size.
	maxTrailer = 1 << 20
	bufferSize = 64 << 10
)

var errCutShort = errors.New("the backup is cut short")

type header struct {
	Format  int       `json:"format"`
	Schema  int64     `json:"schema"`
	Created time.Time `json:"created"`
}

// Counts is how much a backup holds.
type Counts struct {
	Rows     map[string]int64 `json:"rows"`
	Segments int64            `json:"segments"`
	// Bytes is the size of the segments.
	Bytes int64 `json:"segment_bytes"`
}

// manifest closes an archive. The digest covers every byte before the manifest's own content.
func manifest(counts Counts, digest hash.Hash) ([]byte, error) {
	return json.Marshal(struct {
		Counts
		SHA256 string `json:"sha256"`
	}{counts, hex.EncodeToString(digest.Sum(nil))})
}

// entry is one file of an archive.
type entry struct {
	Name string
	Data []byte
}

type archiveWriter struct {
	tar    *tar.Writer
	digest hash.Hash
}

func newArchiveWriter(w io.Writer) *archiveWriter {
	digest := sha256.New()
	return &archiveWriter{tar.NewWriter(io.MultiWriter(w, digest)), digest}
}

func (a *archiveWriter) begin(name string, size int) error {
	if size > maxEntrySize {
		return fmt.Errorf("%s is larger than %d MiB, which could not be restored", name, maxEntrySize>>20)
	}
	return a.tar.WriteHeader(&tar.Header{Name: name, Size: int64(size), Mode: 0o600, Format: tar.FormatUSTAR})
}

func (a *archiveWriter) add(e entry) error {
	if err := a.begin(e.Name, len(e.Data)); err != nil {
		return err
	}
	_, err := a.tar.Write(e.Data)
	return err
}

func (a *archiveWriter) finish(counts Counts) error {
	// The digest covers the manifest's tar header, which needs only the size.
	sized, err := manifest(counts, a.digest)
	if err != nil {
		return err
	}
	if err := a.begin(manifestName, len(sized)); err != nil {
		return err
	}
	text, err := manifest(counts, a.digest)
	if err != nil {
		return err
	}
	if _, err := a.tar.Write(text); err != nil {
		return err
	}
	return a.tar.Close()
}

type archiveReader struct {
	source io.Reader
	tar    *tar.Reader
	digest hash.Hash
	buffer bytes.Buffer
}

func newArchiveReader(r io.Reader) *archiveReader {
	digest := sha256.New()
	return &archiveReader{source: r, tar: tar.NewReader(io.TeeReader(r, digest)), digest: digest}
}

// next returns an entry that is valid until the next call. At a manifest that
// agrees with counts and with all that was read, it returns [io.EOF].
func (a *archiveReader) next(counts Counts) (entry, error) {
	file, err := a.tar.Next()
	if err != nil {
		return entry{}, unreadable(err)
	}
	if file.Typeflag != tar.TypeReg || file.Size > maxEntrySize {
		return entry{}, damaged("an entry is not a plain file of at most %d MiB", maxEntrySize>>20)
	}
	var expected []byte
	if file.Name == manifestName {
		if expected, err = manifest(counts, a.digest); err != nil {
			return entry{}, err
		}
	}
	a.buffer.Reset()
	if _, err := a.buffer.ReadFrom(a.tar); err != nil {
		return entry{}, unreadable(err)
	}
	if expected == nil {
		return entry{file.Name, a.buffer.Bytes()}, nil
	}
	if !bytes.Equal(a.buffer.Bytes(), expected) {
		return entry{}, damaged("it does not match its manifest")
	}
	return entry{}, a.end(-len(expected) & (tarBlock - 1))
}

// end reads the source to its end, which is also when OpenPGP checks a message's integrity.
func (a *archiveReader) end(padding int) error {
	trailer, err := io.ReadAll(io.LimitReader(a.source, maxTrailer+1))
	switch {
	case err != nil:
		return unreadable(err)
	case len(trailer) < padding+2*tarBlock:
		return errCutShort
	case len(trailer) > maxTrailer || strings.Trim(string(trailer), "\x00") != "":
		return damaged("something follows its manifest")
	}
	return io.EOF
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("the backup is damaged: "+format, args...)
}

func unreadable(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	return fmt.Errorf("the backup is damaged or cannot be read: %w", err)
}
