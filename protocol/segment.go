package protocol

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"io"

	"github.com/ProtonMail/go-crypto/openpgp/packet"
)

const (
	// SegmentSize is the plaintext size of every segment but a file's last.
	SegmentSize = 1 << 20
	// MaxSegmentSize bounds a segment as it is sent and stored.
	MaxSegmentSize = SegmentSize + packetOverhead
	// MaxSegments bounds a file, at 2 GiB.
	MaxSegments = 2048
)

// File is the body of a file item. All of it comes from the author, who may lie.
type File struct {
	Name string `json:"name"`
	Type string `json:"type"`
	Size int64  `json:"size"`
	// Segments holds each encrypted segment's [SegmentDigest], in order.
	Segments []string `json:"segments"`
	// Missing marks an imported file whose content was already gone.
	Missing bool `json:"missing,omitempty"`
}

// Check fails with [ErrDamaged] unless the size and the number of segments agree.
func (f File) Check() error {
	if f.Size < 0 || f.Size > MaxSegments*SegmentSize || int64(len(f.Segments)) != (f.Size+SegmentSize-1)/SegmentSize {
		return ErrDamaged
	}
	return nil
}

// Fill cuts content into segments, hands each to store, and lists it in the file.
func (f *File) Fill(content io.Reader, session SessionKey, store func(number int, segment []byte) error) error {
	f.Size, f.Segments = 0, []string{}
	for {
		plaintext, err := io.ReadAll(io.LimitReader(content, SegmentSize))
		if err != nil || len(plaintext) == 0 {
			return err
		}
		segment, err := session.SealSegment(plaintext)
		if err != nil {
			return err
		}
		if err := store(len(f.Segments), segment); err != nil {
			return err
		}
		f.Size, f.Segments = f.Size+int64(len(plaintext)), append(f.Segments, SegmentDigest(segment))
		if len(plaintext) < SegmentSize {
			return nil
		}
	}
}

// OpenSegment returns the plaintext of segment n, or [ErrDamaged] if segment is
// not the one that the author listed there.
func (f File) OpenSegment(session SessionKey, n int, segment []byte) ([]byte, error) {
	if n < 0 || n >= len(f.Segments) || SegmentDigest(segment) != f.Segments[n] {
		return nil, ErrDamaged
	}
	plaintext, _, err := session.decrypt(segment, nil)
	if err != nil {
		return nil, err
	}
	if int64(len(plaintext)) != min(SegmentSize, f.Size-int64(n)*SegmentSize) {
		return nil, ErrDamaged
	}
	return plaintext, nil
}

// SealSegment encrypts up to [SegmentSize] bytes of a file.
func (s SessionKey) SealSegment(plaintext []byte) ([]byte, error) {
	if len(plaintext) > SegmentSize {
		return nil, ErrTooLarge
	}
	var segment bytes.Buffer
	err := s.encrypt(&segment, plaintext, literalFrame)
	return segment.Bytes(), err
}

// SegmentDigest returns the SHA-256 of an encrypted segment in lowercase hex.
func SegmentDigest(segment []byte) string {
	digest := sha256.Sum256(segment)
	return hex.EncodeToString(digest[:])
}

// CheckSegment is all that the server can verify: that segment is one
// integrity-protected packet of a permitted size.
func CheckSegment(segment []byte) error {
	_, err := parseSoleBody(segment)
	return err
}

func literalFrame(w io.Writer) (io.WriteCloser, error) {
	return packet.SerializeLiteral(keepOpen{w}, true, "", 0)
}

type keepOpen struct{ io.Writer }

func (keepOpen) Close() error { return nil }
