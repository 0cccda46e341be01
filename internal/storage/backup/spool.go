package backup

import (
	"bufio"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/datadir"
	"letterlock/internal/storage/scratch"
)

// WorkDirIn chooses where the rows of a streamed backup wait. That is the data directory, unless it
// is read-only or so full that they could leave a running site without room.
func WorkDirIn(storage datadir.Storage, progress Progress) string {
	const spare = 512 << 20
	needed := int64(spare)
	if database, err := os.Stat(filepath.Join(storage.Dir, datadir.DatabaseFile)); err == nil {
		needed += 2 * database.Size()
	}
	if free, err := blob.FreeSpace(storage.Dir); err == nil && free >= needed {
		if probe, err := scratch.Create(storage.Dir); err == nil {
			_ = probe.Close()
			return storage.Dir
		}
	}
	progress.say("The data directory cannot take a working file, so the rows wait in %s, under a throwaway key", os.TempDir())
	return os.TempDir()
}

// spool is a list that waits on disk.
type spool[T any] struct {
	file    *scratch.File
	buffer  *bufio.Writer
	encoder *gob.Encoder
}

func newSpool[T any](dir string) (*spool[T], error) {
	file, err := scratch.Create(dir)
	if err != nil {
		return nil, fmt.Errorf("make a working file: %w", err)
	}
	buffer := bufio.NewWriterSize(file, bufferSize)
	return &spool[T]{file, buffer, gob.NewEncoder(buffer)}, nil
}

func (s *spool[T]) add(value T) error { return s.encoder.Encode(value) }

// reader returns a function that gives each value in turn, and then [io.EOF]. A nil spool is empty.
func (s *spool[T]) reader() func() (T, error) {
	if s == nil {
		return func() (none T, _ error) { return none, io.EOF }
	}
	flushErr := s.buffer.Flush()
	decoder := gob.NewDecoder(s.file.Reader())
	return func() (value T, err error) {
		if err = flushErr; err == nil {
			err = decoder.Decode(&value)
		}
		return value, err
	}
}

func (s *spool[T]) each(visit func(T) error) error {
	for next := s.reader(); ; {
		value, err := next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := visit(value); err != nil {
			return err
		}
	}
}

func (s *spool[T]) close() {
	if s != nil {
		_ = s.file.Close()
	}
}
