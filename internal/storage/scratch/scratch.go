// Package scratch keeps working data on disk in a form that nobody can read once the process has ended.
package scratch

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"errors"
	"io"
	"math"
	"os"
)

// File has no name, and is encrypted under a key that is never stored. It can only be appended to.
type File struct {
	file   *os.File
	key    cipher.Block
	writer cipher.StreamWriter
}

// Create makes an empty file on the disk of dir.
func Create(dir string) (_ *File, err error) {
	f, key := &File{}, make([]byte, 32)
	rand.Read(key)
	if f.key, err = aes.NewCipher(key); err != nil {
		return nil, err
	}
	if f.file, err = os.CreateTemp(dir, ".letterlock-"); err != nil {
		return nil, err
	}
	if err := os.Remove(f.file.Name()); err != nil {
		return nil, errors.Join(err, f.file.Close())
	}
	f.writer = cipher.StreamWriter{S: f.keystream(), W: f.file}
	return f, nil
}

// keystream can start from zero, since each key encrypts one file, once.
func (f *File) keystream() cipher.Stream { return cipher.NewCTR(f.key, make([]byte, aes.BlockSize)) }

// Write appends. After an error, write no more.
func (f *File) Write(p []byte) (int, error) { return f.writer.Write(p) }

// Reader reads from the start.
func (f *File) Reader() io.Reader {
	return cipher.StreamReader{S: f.keystream(), R: io.NewSectionReader(f.file, 0, math.MaxInt64)}
}

// Close frees the file's space.
func (f *File) Close() error { return f.file.Close() }
