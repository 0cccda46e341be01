package backup

import (
	"bufio"
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
)

// spool is a list on disk, in a nameless file under a throwaway key, so that nothing readable outlasts the process.
type spool[T any] struct {
	file    *os.File
	key     cipher.Block
	buffer  *bufio.Writer
	encoder *gob.Encoder
}

func newSpool[T any](dir string) (s *spool[T], err error) {
	s = &spool[T]{}
	key := make([]byte, 32)
	rand.Read(key)
	if s.key, err = aes.NewCipher(key); err != nil {
		return nil, err
	}
	if s.file, err = os.CreateTemp(dir, ".letterlock-"); err != nil {
		return nil, fmt.Errorf("make a working file: %w", err)
	}
	if err := os.Remove(s.file.Name()); err != nil {
		return nil, errors.Join(err, s.file.Close())
	}
	s.buffer = bufio.NewWriterSize(cipher.StreamWriter{S: s.stream(), W: s.file}, bufferSize)
	s.encoder = gob.NewEncoder(s.buffer)
	return s, nil
}

// stream can start from zero, since each key encrypts one file, once.
func (s *spool[T]) stream() cipher.Stream { return cipher.NewCTR(s.key, make([]byte, aes.BlockSize)) }

func (s *spool[T]) add(value T) error { return s.encoder.Encode(value) }

// reader returns a function that gives each value in turn, and then [io.EOF]. A nil spool is empty.
func (s *spool[T]) reader() func() (T, error) {
	if s == nil {
		return func() (none T, _ error) { return none, io.EOF }
	}
	flushErr := s.buffer.Flush()
	decoder := gob.NewDecoder(cipher.StreamReader{S: s.stream(), R: io.NewSectionReader(s.file, 0, math.MaxInt64)})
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
