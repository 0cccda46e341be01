package store

import (
	"encoding/binary"
	"errors"
	"io"
	"os"
)

// The journal is SQLite's write-ahead log: a header, and then a frame for each page that was written.
// SQLite keeps no lock on this file. Never open the database or its index so: closing them would drop its locks.

const (
	journalHeaderSize = 32
	frameHeaderSize   = 24
)

// journalPosition is a place in the journal.
type journalPosition struct {
	// salt is new each time that SQLite starts the journal again. Frames with another one are left over.
	salt   [8]byte
	frames int64
}

// journalReader reads a journal's frames, among which can be some that were rolled back.
type journalReader struct {
	file  *os.File
	salt  [8]byte
	frame []byte
	// err is why a frame could not be read, unless that was because the journal had ended.
	err error
}

func openJournal(path string) (*journalReader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	// An empty journal has neither a header nor a frame.
	var header [journalHeaderSize]byte
	_, err = io.ReadFull(file, header[:])
	pageSize := min(binary.BigEndian.Uint32(header[8:]), maxPageSize)
	return &journalReader{file: file, salt: [8]byte(header[16:]), frame: make([]byte, frameHeaderSize+pageSize), err: unlessEOF(err)}, nil
}

func (j *journalReader) close() { _ = j.file.Close() }

// indexAfter is the index of the first frame that was written after a position.
func (j *journalReader) indexAfter(position journalPosition) int64 {
	if position.salt != j.salt {
		return 0
	}
	return position.frames
}

// read loads a frame, and reports whether the journal has it.
func (j *journalReader) read(index int64) bool {
	if j.err != nil {
		return false
	}
	_, err := j.file.ReadAt(j.frame, journalHeaderSize+index*int64(len(j.frame)))
	j.err = unlessEOF(err)
	return err == nil && [8]byte(j.frame[8:]) == j.salt
}

// page returns the page in the frame that was loaded last.
func (j *journalReader) page() (number int64, content []byte) {
	return int64(binary.BigEndian.Uint32(j.frame)), j.frame[frameHeaderSize:]
}

func unlessEOF(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil
	}
	return err
}
