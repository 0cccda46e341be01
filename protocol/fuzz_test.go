package protocol

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"

	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
)

// Most targets take packets and armor them, since a changed byte of armor rarely gets as far as a packet.

func addKeys(f *testing.F, v vectors) {
	for _, name := range slices.Sorted(maps.Keys(v.Keys)) {
		f.Add(Must(dearmor(v.Keys[name].Public, openpgp.PublicKeyType)))
		f.Add(Must(dearmor(v.Keys[name].Locked, openpgp.PrivateKeyType)))
	}
	f.Add(packetsOf(keyWithEncryptingPrimary()))
	f.Add(keyBehindAnUnreadableOne(v))
}

func FuzzArmor(f *testing.F) {
	for _, item := range readVectors(f).Items {
		f.Add(item.Message)
	}
	f.Fuzz(func(t *testing.T, text string) {
		data, err := dearmor(text, openpgp.MessageType)
		if err != nil {
			return
		}
		if again, err := dearmor(enarmor(openpgp.MessageType, data), openpgp.MessageType); err != nil || !bytes.Equal(again, data) {
			t.Errorf("accepted bytes do not survive being armored again: %v", err)
		}
	})
}

func FuzzMessage(f *testing.F) {
	for _, item := range readVectors(f).Items {
		if data, err := dearmor(item.Message, openpgp.MessageType); err == nil {
			f.Add(data)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		message, err := ParseMessage(enarmor(openpgp.MessageType, data))
		if err != nil {
			return
		}
		var parts []byte
		for _, p := range message.keyPackets {
			parts = append(parts, p.raw...)
			served, err := ParseMessage(Join(p.raw, message.Body))
			if err != nil || len(served.keyPackets) != 1 || !bytes.Equal(served.Body, message.Body) {
				t.Fatalf("a reader would be served something other than their packet and the body: %v", err)
			}
		}
		if !bytes.Equal(append(parts, message.Body...), data) {
			t.Error("the key packets and the body are not the whole message")
		}
	})
}

// FuzzSignedPackets is someone who can encrypt anything to a reader, but cannot sign as the author.
func FuzzSignedPackets(f *testing.F) {
	v := readVectors(f)
	author, reader, genuine := v.key("author").Public(), v.key("curve v6"), v.Items[0]
	for _, item := range v.Items {
		if inner := packetsInside(v.key(item.Reader), item.Message); inner != nil {
			f.Add(inner)
		}
	}
	f.Add(withSignatures(v.key("author"), genuine.Place, genuine.Body, maxSignatures+1))
	f.Fuzz(func(t *testing.T, inner []byte) {
		var body string
		_, err := reader.Open(sealPackets(inner, reader), genuine.Place, author, &body)
		if err == nil && body != genuine.Body {
			t.Errorf("%q passed as the author's", body)
		}
		requireVerdict(t, err)
	})
}

// FuzzItemPlaintext is an author who signs anything.
func FuzzItemPlaintext(f *testing.F) {
	v := readVectors(f)
	key, place := v.key("curve v6"), v.Files[0].Place
	for _, body := range []any{File{Name: "a", Size: 1, Segments: []string{"x"}}, File{Size: -1}, "text", nil} {
		f.Add(Must(json.Marshal(envelope{Version: 1, Place: place, Body: Must(json.Marshal(body))})))
	}
	f.Add([]byte(strings.Repeat("[", 20_000)))
	f.Fuzz(func(t *testing.T, plaintext []byte) {
		var file File
		_, err := key.Open(signAndSeal(key, plaintext), place, key.Public(), &file)
		if requireVerdict(t, err); err != nil {
			return
		}
		var signed Place
		if json.Unmarshal(plaintext, &signed) != nil || signed != place {
			t.Error("an item opened in a place that it was not signed for")
		}
		if room := int64(len(file.Segments)) * SegmentSize; file.Check() == nil && (file.Size > room || file.Size <= room-SegmentSize) {
			t.Errorf("%d bytes passed as %d segments", file.Size, len(file.Segments))
		}
	})
}

func requireVerdict(t *testing.T, err error) {
	if err != nil && !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrNotGenuine) {
		t.Errorf("neither damaged nor forged: %v", err)
	}
}

func FuzzKeyPacket(f *testing.F) {
	v := readVectors(f)
	reader, colleague := v.key("curve v4"), v.key("curve v6").Public()
	body := Must(ParseMessage(v.Items[0].Message)).Body
	for _, item := range v.Items {
		if message, err := ParseMessage(item.Message); err == nil {
			for _, p := range message.keyPackets {
				f.Add(p.raw)
			}
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if rewrapped, err := reader.Rewrap(data, colleague); err == nil && CheckRewrapped(rewrapped, data, colleague) != nil {
			t.Error("the server would refuse a packet that was passed on")
		}
		if CheckKeyPacket(data, body, reader.Public()) != nil {
			return
		}
		if CheckKeyPacket(data, body, colleague) == nil {
			t.Error("one packet passed for two readers")
		}
		if served, err := ParseMessage(Join(data, body)); err != nil || !bytes.Equal(served.Body, body) {
			t.Errorf("an accepted packet spoils the body behind it: %v", err)
		}
	})
}

func FuzzSegment(f *testing.F) {
	v := readVectors(f)
	genuine := v.Files[0]
	session := Must(v.key("reader").Open(genuine.Message, genuine.Place, v.key("author").Public(), new(File)))
	for _, file := range v.Files {
		f.Add(file.Segment, uint16(len(file.Content)))
	}
	f.Add(Must(NewSessionKey(v.key("curve v6").Public()).SealSegment(genuine.Content)), uint16(len(genuine.Content)))
	f.Add(packetsInside(v.key("reader"), v.Items[0].Message), uint16(paddingBlock))
	f.Fuzz(func(t *testing.T, data []byte, size uint16) {
		var encrypted bytes.Buffer
		Must(0, session.encrypt(&encrypted, data, unframed))
		for _, segment := range [][]byte{data, encrypted.Bytes()} {
			file := File{Size: int64(size), Segments: []string{SegmentDigest(segment)}}
			content, err := file.OpenSegment(session, 0, segment)
			if requireVerdict(t, err); err == nil && (len(content) != int(size) || CheckSegment(segment) != nil) {
				t.Errorf("a segment of %d bytes opened as one of %d, and the server says %v", len(content), size, CheckSegment(segment))
			}
		}
	})
}

func FuzzPublicKey(f *testing.F) {
	v := readVectors(f)
	addKeys(f, v)
	strangers := Must(NewSessionKey().KeyPacket(curveKey(false).Public()))
	body := Must(ParseMessage(v.Items[0].Message)).Body
	f.Fuzz(func(t *testing.T, data []byte) {
		key, err := ParsePublicKey(enarmor(openpgp.PublicKeyType, data))
		if err != nil {
			return
		}
		if own, err := NewSessionKey().KeyPacket(key); err != nil || CheckKeyPacket(own, body, key) != nil {
			t.Errorf("an accepted key cannot be encrypted to: %v", err)
		}
		if CheckKeyPacket(strangers, body, key) == nil {
			t.Error("an accepted key claims a stranger's key packet")
		}
		if first := Must(cutPackets(data, maxKeyPackets))[0]; first.tag != tagPublicKey {
			t.Errorf("an accepted key starts with a packet of type %d", first.tag)
		}
	})
}

func FuzzLockedKey(f *testing.F) {
	v := readVectors(f)
	addKeys(f, v)
	public := v.key("curve v6").Public()
	f.Fuzz(func(t *testing.T, data []byte) {
		armored := enarmor(openpgp.PrivateKeyType, data)
		if _, err := UnlockKey(armored, "not the passphrase"); err == nil {
			t.Error("a wrong passphrase opened a key")
		}
		if public.CheckLockedKey(armored) != nil {
			return
		}
		if key, err := UnlockKey(armored, v.Secrets[0].Passphrase); err == nil && key.Public().Fingerprint() != public.Fingerprint() {
			t.Error("another key passed as the private half")
		}
	})
}

func FuzzExternalKey(f *testing.F) {
	addKeys(f, readVectors(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		if CheckExternalKey(enarmor(openpgp.PublicKeyType, data)) != nil {
			return
		}
		entities := Must(openpgp.ReadKeyRing(bytes.NewReader(data)))
		if _, usable := entities[0].EncryptionKey(anyTime, nil); len(entities) != 1 || entities[0].PrivateKey != nil || !usable {
			t.Error("accepted something other than one public key to encrypt to")
		}
	})
}

func FuzzSignedList(f *testing.F) {
	key := readVectors(f).key("curve v6")
	genuine, signature, err := key.SignList(List{IssuedAt: testTime, ExpiresAt: testTime.Add(MaxListLifetime)})
	f.Add(genuine, Must(dearmor(Must(signature, err), openpgp.SignatureType)))
	f.Add(strings.Replace(genuine, "2027", "9999", 1), []byte{})
	f.Fuzz(func(t *testing.T, document string, signature []byte) {
		if _, err := key.Public().VerifyList(document, enarmor(openpgp.SignatureType, signature)); err == nil && document != genuine {
			t.Error("a list passed without being signed")
		}
		var signed bytes.Buffer
		Must(0, openpgp.DetachSign(&signed, []*openpgp.Entity{key.entity}, strings.NewReader(document), configAt(testTime)))
		list, err := key.Public().VerifyList(document, enarmor(openpgp.SignatureType, signed.Bytes()))
		if err == nil && list.ExpiresAt.After(list.IssuedAt.Add(MaxListLifetime)) {
			t.Errorf("a list passed that is valid from %v to %v", list.IssuedAt, list.ExpiresAt)
		}
	})
}

func FuzzReceipt(f *testing.F) {
	for _, vector := range readVectors(f).Receipts {
		f.Add(vector.Typed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		receipt, err := ParseReceipt(typed)
		if err != nil {
			return
		}
		if again, _ := ParseReceipt(receipt); again != receipt || len(receipt) != receiptLength || strings.Trim(receipt, crockford) != "" {
			t.Errorf("%q is not a receipt in its one written form", receipt)
		}
	})
}

// packetsInside decrypts a message without reading what is in it. It returns nil if it cannot.
func packetsInside(reader *PrivateKey, armored string) []byte {
	message, err := ParseMessage(armored)
	if err != nil {
		return nil
	}
	session, err := reader.unwrap(message.keyPackets...)
	if err != nil {
		return nil
	}
	inner, _ := io.ReadAll(Must(Must(parseSoleBody(message.Body)).Decrypt(session.cipher, session.key)))
	return inner
}
