package protocol

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/ProtonMail/go-crypto/openpgp/packet"
	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
)

const (
	// MaxReaders bounds the key packets of one item.
	MaxReaders = 64
	// MaxItemSize bounds an item's padded plaintext, in bytes.
	MaxItemSize = 1 << 20
	// maxPlaintextSize holds for an item and for a segment.
	maxPlaintextSize = max(MaxItemSize, SegmentSize)
	// packetOverhead is the room for a signature, headers and integrity data.
	packetOverhead   = 8 << 10
	maxKeyPacketSize = 1 << 10
)

var (
	// ErrReaders means that an item is not encrypted to exactly the expected keys.
	ErrReaders = errors.New("not encrypted to exactly the current readers")
	// ErrTooLarge means that an item or segment is past its size limit.
	ErrTooLarge = errors.New("larger than the limit of 1 MiB")
)

// Message is an item as the server sees it: key packets and an opaque body.
type Message struct {
	// Body is the SEIPD packet.
	Body       []byte
	keyPackets []keyPacket
}

type keyPacket struct {
	*packet.EncryptedKey
	raw []byte
}

// ParseMessage accepts an armored message made of key packets followed by one
// integrity-protected body. Its errors never quote the input.
func ParseMessage(armored string) (*Message, error) {
	data, err := dearmor(armored, openpgp.MessageType)
	if err != nil {
		return nil, err
	}
	packets, err := cutPackets(data, MaxReaders+1)
	if err != nil {
		return nil, err
	}
	if len(packets) < 2 {
		return nil, errors.New("not key packets followed by an encrypted body")
	}
	body := packets[len(packets)-1]
	seipd, err := parseBody(body)
	if err != nil {
		return nil, err
	}
	message := &Message{Body: body.bytes}
	for _, raw := range packets[:len(packets)-1] {
		parsed, err := parseKeyPacket(raw)
		if err != nil {
			return nil, err
		}
		if err := parsed.checkFits(seipd.Version); err != nil {
			return nil, err
		}
		message.keyPackets = append(message.keyPackets, parsed)
	}
	return message, nil
}

// KeyPackets returns each reader's key packet, in the readers' order, or
// [ErrReaders] unless packets and readers pair off exactly.
func (m *Message) KeyPackets(readers []*PublicKey) ([][]byte, error) {
	if len(readers) != len(m.keyPackets) {
		return nil, ErrReaders
	}
	packets := make([][]byte, len(readers))
	for _, p := range m.keyPackets {
		i := slices.IndexFunc(readers, func(reader *PublicKey) bool { return reader.decryptsWith(p.KeyId) })
		if i < 0 || packets[i] != nil {
			return nil, ErrReaders
		}
		packets[i] = p.raw
	}
	return packets, nil
}

// CheckKeyPacket fails unless keyPacket is one key packet for reader that fits a stored body.
func CheckKeyPacket(keyPacket, body []byte, reader *PublicKey) error {
	seipd, err := parseSoleBody(body)
	if err != nil {
		return err
	}
	return checkKeyPacket(keyPacket, seipd.Version, reader)
}

// CheckRewrapped fails unless keyPacket is one key packet for reader that fits the same body as old.
func CheckRewrapped(keyPacket, old []byte, reader *PublicKey) error {
	parsed, err := parseSoleKeyPacket(old)
	if err != nil {
		return err
	}
	return checkKeyPacket(keyPacket, parsed.bodyVersion(), reader)
}

func checkKeyPacket(data []byte, bodyVersion int, reader *PublicKey) error {
	parsed, err := parseSoleKeyPacket(data)
	if err != nil {
		return err
	}
	if !reader.decryptsWith(parsed.KeyId) {
		return ErrReaders
	}
	return parsed.checkFits(bodyVersion)
}

// Join returns the armored message that one reader is served.
func Join(keyPacket, body []byte) string {
	return enarmor(openpgp.MessageType, keyPacket, body)
}

func parseSoleKeyPacket(data []byte) (keyPacket, error) {
	packets, err := cutPackets(data, 1)
	if err != nil || len(packets) != 1 {
		return keyPacket{}, errors.New("not exactly one key packet")
	}
	return parseKeyPacket(packets[0])
}

func parseKeyPacket(raw rawPacket) (keyPacket, error) {
	if raw.tag != tagKeyPacket || len(raw.bytes) > maxKeyPacketSize || !hasDefiniteLength(raw) {
		return keyPacket{}, errors.New("holds something other than a key packet before its body")
	}
	p, err := packet.Read(bytes.NewReader(raw.bytes))
	parsed, ok := p.(*packet.EncryptedKey)
	if err != nil || !ok {
		return keyPacket{}, errors.New("holds an unreadable key packet")
	}
	return keyPacket{parsed, raw.bytes}, nil
}

func (p keyPacket) bodyVersion() int {
	if p.Version == 6 {
		return 2
	}
	return 1
}

func (p keyPacket) checkFits(bodyVersion int) error {
	if p.bodyVersion() != bodyVersion {
		return fmt.Errorf("pairs a version %d key packet with a version %d body", p.Version, bodyVersion)
	}
	return nil
}

// hasDefiniteLength rules out the headers (RFC 9580, 4.2) that would swallow
// the body when the packet is later put in front of it.
func hasDefiniteLength(p rawPacket) bool {
	if p.bytes[0]&0x40 == 0 {
		return p.bytes[0]&3 != 3
	}
	return p.bytes[1] < 224 || p.bytes[1] == 255
}

func parseBody(raw rawPacket) (*packet.SymmetricallyEncrypted, error) {
	// The smallest real body is a block of prefix, a literal packet and a digest.
	const smallest = 48
	if len(raw.bytes) > maxPlaintextSize+packetOverhead {
		return nil, ErrTooLarge
	}
	notEncrypted := errors.New("does not end in an integrity-protected encrypted packet")
	if raw.tag != tagSEIPD || len(raw.bytes) < smallest {
		return nil, notEncrypted
	}
	p, err := packet.Read(bytes.NewReader(raw.bytes))
	seipd, ok := p.(*packet.SymmetricallyEncrypted)
	if err != nil || !ok {
		return nil, notEncrypted
	}
	return seipd, nil
}
