package budget

import (
	"io"
	"net"
	"slices"

	"letterlock/internal/storage/scratch"
)

// SmallBody is the size up to which a body waits in memory.
const SmallBody = 64 << 10

// Buffer holds a body while it crosses the network. A large one waits in a scratch file, which keeps no trace of the
// hashes that sign in or of an imported report's text. What the disk has no room for waits in memory.
type Buffer struct {
	ticket *Ticket
	size   int64
	// The first filed bytes are in file, and the rest are in pieces.
	file   *scratch.File
	filed  int64
	pieces [][]byte
	// spoolIsFull is set once the disk has refused, after which the file must not be written to.
	spoolIsFull bool
}

// NewBuffer returns an empty buffer. Close it before the request ends.
func (t *Ticket) NewBuffer() *Buffer { return &Buffer{ticket: t} }

// Size is the number of bytes written.
func (b *Buffer) Size() int64 { return b.size }

// Write fails only with [ErrCut].
func (b *Buffer) Write(p []byte) (int, error) {
	b.size += int64(len(p))
	if b.size <= SmallBody {
		return len(p), b.keep(p)
	}
	for len(b.pieces) > 0 && !b.spoolIsFull {
		if filed, err := b.spool(b.pieces[0]); err != nil {
			return 0, err
		} else if filed {
			_ = b.ticket.Hold(-int64(cap(b.pieces[0])))
			b.pieces = slices.Delete(b.pieces, 0, 1)
		}
	}
	if filed, err := b.spool(p); filed || err != nil {
		return len(p), err
	}
	return len(p), b.keep(p)
}

// keep copies p to memory. Tiny writes share a piece.
func (b *Buffer) keep(p []byte) error {
	const leastPiece = 4 << 10
	if last := len(b.pieces) - 1; last >= 0 && len(p) <= cap(b.pieces[last])-len(b.pieces[last]) {
		b.pieces[last] = append(b.pieces[last], p...)
		return nil
	}
	size := max(len(p), leastPiece)
	if err := b.ticket.Hold(int64(size)); err != nil {
		return err
	}
	b.pieces = append(b.pieces, append(make([]byte, 0, size), p...))
	return nil
}

// spool reports whether it added p to the file.
func (b *Buffer) spool(p []byte) (filed bool, err error) {
	if b.spoolIsFull {
		return false, nil
	}
	fits, err := b.ticket.holdSpool(int64(len(p)))
	if err != nil {
		return false, err
	}
	if fits && b.appendToFile(p) == nil {
		b.filed += int64(len(p))
		return true, nil
	}
	b.spoolIsFull = true
	return false, nil
}

func (b *Buffer) appendToFile(p []byte) (err error) {
	if b.file == nil {
		if b.file, err = scratch.Create(b.ticket.budget.dir); err != nil {
			return err
		}
	}
	_, err = b.file.Write(p)
	return err
}

// Reader reads what has been written, from the start.
func (b *Buffer) Reader() io.Reader {
	pieces := net.Buffers(slices.Clone(b.pieces))
	if b.file == nil {
		return &pieces
	}
	return io.MultiReader(io.LimitReader(b.file.Reader(), b.filed), &pieces)
}

// Close gives back the buffer's memory and disk space.
func (b *Buffer) Close() {
	var kept int64
	for _, piece := range b.pieces {
		kept += int64(cap(piece))
	}
	// Giving back fails only for a connection that is cut already.
	_ = b.ticket.Hold(-kept)
	if b.file != nil {
		_ = b.file.Close()
		b.ticket.releaseSpool(b.filed)
	}
	*b = Buffer{ticket: b.ticket}
}
