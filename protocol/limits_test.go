package protocol

import (
	"bytes"
	"context"
	"crypto/rsa"
	"encoding/binary"
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"

	"github.com/ProtonMail/go-crypto/openpgp/packet"
	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
)

// stretched returns a packet of exactly size bytes: the content of a shorter one, and then zeros.
func stretched(tag byte, content []byte, size int) []byte {
	p := append(binary.BigEndian.AppendUint32([]byte{0xc0 | tag, 255}, uint32(size-6)), content...)
	return append(p, make([]byte, size-len(p))...)
}

func errorOf[T any](_ T, err error) error { return err }

func rsaOf(bits int) error {
	modulus := new(big.Int).Lsh(big.NewInt(1), uint(bits-1))
	if !isAcceptedKind(packet.NewRSAPublicKey(testTime, &rsa.PublicKey{N: modulus, E: 65537})) {
		return errors.New("not an accepted kind")
	}
	return nil
}

func TestLimits(t *testing.T) {
	key := readVectors(t).key("curve v4")
	public, self := packetsOf(key), []*PublicKey{key.Public()}
	message := Must(ParseMessage(Must(key.Seal(Place{}, "x", NewSessionKey(), self, testTime))))
	keyPacket := message.keyPackets[0].raw
	withPackets := func(n int) string {
		packets := Must(cutPackets(public, maxKeyPackets))
		return enarmor(openpgp.PublicKeyType, public, bytes.Repeat(packets[len(packets)-1].bytes, n-len(packets)))
	}
	const empty = `{"v":1,"kind":"","report_id":"","id":"","body":""}`
	open := func(armored string) error { return errorOf(key.Open(armored, Place{}, key.Public(), new(string))) }

	for _, test := range []struct {
		what  string
		limit int
		try   func(n int) error
	}{
		{"bytes of an item, sealed", 1 << 20, func(n int) error {
			return errorOf(key.Seal(Place{}, strings.Repeat("x", n-len(empty)), NewSessionKey(), self, testTime))
		}},
		{"bytes of an item, opened", 1 << 20, func(n int) error {
			return open(signAndSeal(key, []byte(empty+strings.Repeat(" ", n-len(empty)))))
		}},
		{"bytes of an item's encrypted body", 1<<20 + 8<<10, func(n int) error {
			return errorOf(ParseMessage(Join(keyPacket, stretched(tagSEIPD, []byte{1}, n))))
		}},
		{"signatures of an item", 4, func(n int) error { return open(sealPackets(withSignatures(key, Place{}, "x", n), key)) }},
		{"key packets of an item", 64, func(n int) error {
			return errorOf(ParseMessage(Join(bytes.Repeat(keyPacket, n), message.Body)))
		}},
		{"bytes of a key packet", 1 << 10, func(n int) error {
			return CheckKeyPacket(stretched(tagKeyPacket, keyPacket[2:], n), message.Body, key.Public())
		}},
		{"bytes of a segment", 1 << 20, func(n int) error { return errorOf(NewSessionKey().SealSegment(make([]byte, n))) }},
		{"bytes of a segment as sent", 1<<20 + 8<<10, func(n int) error { return CheckSegment(stretched(tagSEIPD, []byte{1}, n)) }},
		{"segments of a file", 2048, func(n int) error {
			return File{Size: min(int64(n)<<20, 2<<30+1), Segments: slices.Repeat([]string{""}, n)}.Check()
		}},
		{"bytes of an armored key", 32 << 10, func(n int) error {
			armored := enarmor(openpgp.PublicKeyType, public)
			return errorOf(ParsePublicKey(armored + strings.Repeat("\n", n-len(armored))))
		}},
		{"packets of a key", 32, func(n int) error { return errorOf(ParsePublicKey(withPackets(n))) }},
		{"packets of an external key", 2000, func(n int) error { return CheckExternalKey(withPackets(n)) }},
		{"bits of an RSA key", 4096, rsaOf},
		{"bits of an RSA key, negated", -2048, func(n int) error { return rsaOf(-n) }},
		{"kdf_log_n", 18, func(n int) error { return errorOf(Derive("a", "b", n)) }},
		{"bits of a proof of work", 16, func(n int) error {
			cancelled, cancel := context.WithCancel(t.Context())
			cancel()
			if _, err := SolveProof(cancelled, "challenge", n); !errors.Is(err, context.Canceled) {
				return err
			}
			return nil
		}},
	} {
		if err := test.try(test.limit); err != nil {
			t.Errorf("%s: %d refused: %v", test.what, test.limit, err)
		}
		if test.try(test.limit+1) == nil {
			t.Errorf("%s: %d accepted", test.what, test.limit+1)
		}
	}
}
