package protocol

import (
	"bytes"
	"errors"
	"flag"
	"os"
	"strings"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"github.com/ProtonMail/go-crypto/openpgp/packet"
	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "2016"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func TestEachReaderOpensTheirOwnPacketWithTheBody(t *testing.T) {
	v := readVectors(t)
	author, all := v.key("author"), []*PrivateKey{v.key("reader"), v.key("curve v4"), v.key("curve v6")}
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringN(0, 3000, -1).Draw(t, "text")
		readers := rapid.Permutation(all).Draw(t, "order")[:rapid.IntRange(1, len(all)).Draw(t, "readers")]
		var keys []*PublicKey
		for _, reader := range readers {
			keys = append(keys, reader.Public())
		}
		place, session := Place{KindComment, NewID[ReportID](), NewID[ItemID]()}, NewSessionKey()
		message := Must(ParseMessage(Must(author.Seal(place, text, session, keys, testTime))))
		if padded, _, err := session.decrypt(message.Body, nil); err != nil || len(padded)%1024 != 0 {
			t.Fatalf("plaintext of %d bytes, %v", len(padded), err)
		}
		for i, keyPacket := range Must(message.KeyPackets(keys)) {
			var got string
			if _, err := readers[i].Open(Join(keyPacket, message.Body), place, author.Public(), &got); err != nil || got != text {
				t.Fatalf("reader %d got %q, %v", i, got, err)
			}
		}
	})
}

func TestKeyPacketsMustPairOffWithReaders(t *testing.T) {
	v := readVectors(t)
	a, b, c := v.key("author").Public(), v.key("reader").Public(), v.key("curve v6").Public()
	for name, test := range map[string]struct{ to, expected []*PublicKey }{
		"one missing":  {[]*PublicKey{a}, []*PublicKey{a, b}},
		"one extra":    {[]*PublicKey{a, b, c}, []*PublicKey{a, b}},
		"one swapped":  {[]*PublicKey{a, c}, []*PublicKey{a, b}},
		"one twice":    {[]*PublicKey{a, a}, []*PublicKey{a, b}},
		"a shared key": {[]*PublicKey{a, a}, []*PublicKey{a, a}},
	} {
		message := Must(ParseMessage(Must(v.key("author").Seal(Place{}, "x", NewSessionKey(), test.to, testTime))))
		if _, err := message.KeyPackets(test.expected); !errors.Is(err, ErrReaders) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestParseMessageRefusesAllButKeyPacketsAndOneBody(t *testing.T) {
	v := readVectors(t)
	good := Must(ParseMessage(v.Items[0].Message))
	keyPacket, body := good.keyPackets[0].raw, good.Body
	var literal, password bytes.Buffer
	frame := Must(literalFrame(&literal))
	Must(frame.Write(bytes.Repeat([]byte("readable "), 20)))
	Must(0, frame.Close())
	Must(packet.SerializeSymmetricKeyEncrypted(&password, []byte("password"), nil))
	armored := func(parts ...[]byte) string { return enarmor(openpgp.MessageType, parts...) }
	for name, text := range map[string]string{
		"empty":                  "",
		"a literal packet":       armored(keyPacket, literal.Bytes()),
		"no key packet":          armored(body),
		"no body":                armored(keyPacket, keyPacket),
		"two bodies":             armored(keyPacket, body, body),
		"plaintext after":        armored(keyPacket, body, literal.Bytes()),
		"a password as a reader": armored(keyPacket, password.Bytes(), body),
		"no integrity":           armored(keyPacket, append([]byte{0xc0 | 9}, body[1:]...)),
		"text around the armor":  "readable\n" + v.Items[0].Message,
		"two messages":           v.Items[0].Message + v.Items[0].Message,
		"too many readers":       armored(bytes.Repeat(keyPacket, MaxReaders+1), body),
	} {
		if _, err := ParseMessage(text); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	if _, err := ParseMessage(strings.ReplaceAll(v.Items[0].Message, "\n", "\r\n")); err != nil {
		t.Errorf("CRLF armor: %v", err)
	}
}

func TestKeyChecks(t *testing.T) {
	v := readVectors(t)
	for name, pair := range v.Keys {
		if err := Must(ParsePublicKey(pair.Public)).CheckLockedKey(pair.Locked); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	private := func(entity *openpgp.Entity) []byte {
		var data bytes.Buffer
		Must(0, entity.SerializePrivateWithoutSigning(&data, nil))
		return data.Bytes()
	}
	author, halfLocked := v.key("author"), v.key("author").entity
	Must(0, halfLocked.PrivateKey.Encrypt([]byte("x")))
	unlocked := enarmor(openpgp.PrivateKeyType, private(author.entity))
	for name, text := range map[string]string{
		"unlocked":           unlocked,
		"an unlocked subkey": enarmor(openpgp.PrivateKeyType, private(halfLocked)),
		"somebody else's":    v.Keys["reader"].Locked,
		"only public":        enarmor(openpgp.PrivateKeyType, Must(dearmor(v.Keys["author"].Public, openpgp.PublicKeyType))),
	} {
		if author.Public().CheckLockedKey(text) == nil {
			t.Errorf("private key: %s was accepted", name)
		}
	}
	if _, err := UnlockKey(unlocked, "anything"); !errors.Is(err, ErrPassphrase) {
		t.Errorf("a planted unlocked key: %v", err)
	}

	generate := func(change func(*packet.Config)) string {
		config := configAt(testTime)
		change(config)
		return Must((&PublicKey{Must(openpgp.NewEntity("x", "", "", config))}).Armor())
	}
	for name, text := range map[string]string{
		"secret packets": enarmor(openpgp.PublicKeyType, private(author.entity)),
		"RSA-1024":       generate(func(c *packet.Config) { c.RSABits = 1024 }),
		"NIST P-256":     generate(func(c *packet.Config) { c.Algorithm, c.Curve = packet.PubKeyAlgoECDSA, packet.CurveNistP256 }),
	} {
		if _, err := ParsePublicKey(text); err == nil {
			t.Errorf("public key: %s was accepted", name)
		}
	}
	expiring := Must(ParsePublicKey(generate(func(c *packet.Config) { c.KeyLifetimeSecs = 60 })))
	if expiring.CheckValidAt(testTime) != nil || expiring.CheckValidAt(testTime.Add(time.Hour)) == nil {
		t.Error("a key's expiry is not checked at the time given")
	}
}

func TestReceiptDigitsAreUniform(t *testing.T) {
	// With 1.6 million digits, modulo bias would give a statistic of about 590;
	// a fair source passes 100 less than once in 10^16 runs.
	const receipts = 100_000
	var counts [10]float64
	for range receipts {
		for _, digit := range NewReceipt(Classic) {
			counts[digit-'0']++
		}
	}
	expected, chiSquared := float64(receipts*receiptLength)/10, 0.0
	for _, count := range counts {
		chiSquared += (count - expected) * (count - expected) / expected
	}
	if chiSquared > 100 {
		t.Errorf("chi-squared is %.0f: %v", chiSquared, counts)
	}
}
