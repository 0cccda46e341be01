package protocol

import (
	"bytes"
	"encoding/json"
	"flag"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"github.com/ProtonMail/go-crypto/openpgp/packet"
	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
)

var update = flag.Bool("update", false, "write testdata/vectors.json anew")

var testTime = time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)

func curveKey(version6 bool) *PrivateKey {
	config := configAt(testTime)
	config.Algorithm, config.Curve = packet.PubKeyAlgoEdDSA, packet.Curve25519
	if version6 {
		config.Algorithm, config.V6Keys = packet.PubKeyAlgoEd25519, true
		config.AEADConfig = &packet.AEADConfig{DefaultMode: packet.AEADModeGCM}
	}
	return &PrivateKey{Must(openpgp.NewEntity("Letterlock", "", "", config))}
}

func TestUpdateVectors(t *testing.T) {
	if !*update {
		t.Skip("run with -update to write the vectors")
	}
	v := readVectors(t)
	keys := map[string]*PrivateKey{
		"author": Must(GenerateKey(Classic, testTime)), "reader": Must(GenerateKey(Classic, testTime)),
		"curve v4": curveKey(false), "curve v6": curveKey(true),
	}
	v.Keys = map[string]keyVector{}
	for name, key := range keys {
		v.Keys[name] = keyVector{Must(key.Public().Armor()), Must(key.Lock(v.Secrets[0].Passphrase))}
	}
	v.Items, v.Files = itemVectors(keys), fileVectors(keys["author"], keys["reader"])
	if err := os.WriteFile(vectorsFile, append(Must(json.MarshalIndent(v, "", " ")), '\n'), 0o644); err != nil {
		t.Fatal(err)
	}
}

func itemVectors(keys map[string]*PrivateKey) []itemVector {
	author, readers := keys["author"], []*PublicKey{keys["reader"].Public()}
	place := Place{KindComment, ReportID(strings.Repeat("a", 32)), ItemID(strings.Repeat("b", 32))}
	const text = "Grüße, 你好 <b>\n\"quoted\" \U0001F512"
	seal := func(by *PrivateKey, place Place, body any) string {
		return Must(by.Seal(place, body, NewSessionKey(), readers, testTime))
	}
	signed := func(config *packet.Config, plaintext string) string {
		return Must(sealBytes([]byte(plaintext), NewSessionKey(), readers, func(w io.Writer) (io.WriteCloser, error) {
			if config.DefaultCompressionAlgo == packet.CompressionNone {
				return openpgp.Sign(w, []*openpgp.Entity{author.entity}, nil, config)
			}
			compressed := Must(packet.SerializeCompressed(keepOpen{w}, packet.CompressionZLIB, nil))
			inner := Must(openpgp.Sign(compressed, []*openpgp.Entity{author.entity}, nil, configAt(testTime)))
			return closeBoth{inner, compressed}, nil
		}))
	}
	plain, compressing := configAt(testTime), configAt(testTime)
	compressing.DefaultCompressionAlgo = packet.CompressionZLIB
	good := string(Must(json.Marshal(envelope{Version: 1, Place: place, Body: Must(json.Marshal(text))})))
	data := Must(dearmor(seal(author, place, text), openpgp.MessageType))
	flipped := func(at int) string {
		altered := slices.Clone(data)
		altered[at] ^= 1
		return enarmor(openpgp.MessageType, altered)
	}
	mixed := Must(author.Seal(place, text, NewSessionKey(),
		[]*PublicKey{readers[0], keys["curve v4"].Public(), keys["curve v6"].Public()}, testTime))
	aead := NewSessionKey()
	aead.aead = true

	var all []itemVector
	add := func(name, outcome, message string, changes ...func(*itemVector)) {
		vector := itemVector{Name: name, Outcome: outcome, Message: message, Place: place, Reader: "reader", Author: "author"}
		if outcome == "ok" {
			vector.Body = text
		}
		for _, change := range changes {
			change(&vector)
		}
		all = append(all, vector)
	}
	readBy := func(name string) func(*itemVector) { return func(v *itemVector) { v.Reader = name } }
	add("a comment", "ok", seal(author, place, text))
	add("mixed readers, read with RSA", "ok", mixed)
	add("mixed readers, read with a v4 curve key", "ok", mixed, readBy("curve v4"))
	add("mixed readers, read with a v6 curve key", "ok", mixed, readBy("curve v6"))
	add("SEIPD v2", "ok", Must(author.Seal(place, text, aead, []*PublicKey{keys["curve v6"].Public()}, testTime)), readBy("curve v6"))
	add("signed with a v6 key", "ok", seal(keys["curve v6"], place, text), func(v *itemVector) { v.Author = "curve v6" })
	add("signed in the far future", "ok", Must(author.Seal(place, text, NewSessionKey(), readers, testTime.AddDate(50, 0, 0))))
	add("unpadded and compressed, as GnuPG makes it", "ok", signed(compressing, good))
	add("altered key packet", "damaged", flipped(100))
	add("altered body", "damaged", flipped(len(data)-700))
	add("altered last byte", "damaged", flipped(len(data)-1))
	add("truncated by one byte", "damaged", enarmor(openpgp.MessageType, data[:len(data)-1]))
	add("truncated to half", "damaged", enarmor(openpgp.MessageType, data[:len(data)/2]))
	add("for another reader", "damaged", seal(author, place, text), readBy("curve v4"))
	add("plain text", "damaged", good)
	add("not JSON", "damaged", signed(plain, "hello"))
	add("not UTF-8", "damaged", signed(plain, strings.Replace(good, "quoted", "\xff", 1)))
	add("an unknown version", "damaged", signed(plain, strings.Replace(good, `"v":1`, `"v":2`, 1)))
	add("a body of the wrong shape", "damaged", seal(author, place, []int{1}))
	add("a null body", "damaged", seal(author, place, nil))
	add("a compression bomb", "damaged", signed(compressing, good+strings.Repeat(" ", 4<<20)))
	add("signed by someone else", "not_genuine", seal(keys["curve v4"], place, text))
	add("not signed", "not_genuine", Must(sealBytes([]byte(good), NewSessionKey(), readers, literalFrame)))
	add("moved to another report", "not_genuine", seal(author, Place{place.Kind, ReportID(strings.Repeat("c", 32)), place.ID}, text))
	add("repeated under another id", "not_genuine", seal(author, Place{place.Kind, place.ReportID, ItemID(strings.Repeat("c", 32))}, text))
	add("a message shown as a comment", "not_genuine", seal(author, Place{KindMessage, place.ReportID, place.ID}, text))
	return all
}

type closeBoth struct {
	io.WriteCloser
	outer io.Closer
}

func (c closeBoth) Close() error {
	if err := c.WriteCloser.Close(); err != nil {
		return err
	}
	return c.outer.Close()
}

func fileVectors(author, reader *PrivateKey) []fileVector {
	place := Place{KindFile, ReportID(strings.Repeat("a", 32)), ItemID(strings.Repeat("d", 32))}
	content := []byte("first line\r\nsecond line\n\x00\xff")
	session := NewSessionKey()
	segment, foreign := Must(session.SealSegment(content)), Must(NewSessionKey().SealSegment(content))
	vector := func(name, outcome string, size int, listed, served []byte) fileVector {
		file := File{Name: "a.txt", Type: "text/plain", Size: int64(size), Segments: []string{SegmentDigest(listed)}}
		message := Must(author.Seal(place, file, session, []*PublicKey{reader.Public()}, testTime))
		return fileVector{Name: name, Outcome: outcome, Place: place, Message: message, Segment: served, Content: content}
	}
	return []fileVector{
		vector("a file", "ok", len(content), segment, segment),
		vector("a segment that another reader replaced", "damaged", len(content), segment, Must(session.SealSegment(bytes.ToUpper(content)[:len(content)]))),
		vector("a truncated segment", "damaged", len(content), segment, segment[:len(segment)-1]),
		vector("a segment under another key", "damaged", len(content), foreign, foreign),
		vector("a segment shorter than the size says", "damaged", len(content)+1, segment, segment),
		vector("too few segments for the size", "damaged", SegmentSize+1, segment, segment),
	}
}
