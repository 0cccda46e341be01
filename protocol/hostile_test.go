package protocol

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"sync"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"github.com/ProtonMail/go-crypto/openpgp/packet"
	"github.com/ProtonMail/go-crypto/openpgp/s2k"
	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
)

func unframed(w io.Writer) (io.WriteCloser, error) { return keepOpen{w}, nil }

func sealPackets(inner []byte, reader *PrivateKey) string {
	return Must(sealBytes(inner, NewSessionKey(), []*PublicKey{reader.Public()}, unframed))
}

func signedPackets(author *PrivateKey, plaintext []byte, signatures int) []byte {
	var inner bytes.Buffer
	w := Must(openpgp.Sign(&inner, slices.Repeat([]*openpgp.Entity{author.entity}, signatures), nil, configAt(testTime)))
	Must(w.Write(plaintext))
	Must(0, w.Close())
	return inner.Bytes()
}

func signAndSeal(key *PrivateKey, plaintext []byte) string {
	return sealPackets(signedPackets(key, plaintext, 1), key)
}

func withSignatures(author *PrivateKey, place Place, body string, signatures int) []byte {
	return signedPackets(author, Must(json.Marshal(envelope{Version: 1, Place: place, Body: Must(json.Marshal(body))})), signatures)
}

func packetsOf(key *PrivateKey) []byte {
	return Must(dearmor(Must(key.Public().Armor()), openpgp.PublicKeyType))
}

// keyWithEncryptingPrimary is a kind of RSA key that GnuPG can make.
func keyWithEncryptingPrimary() *PrivateKey {
	key := Must(GenerateKey(Classic, testTime))
	for name, identity := range key.entity.Identities {
		signature := identity.SelfCertifications[0].Packet
		signature.FlagEncryptCommunications, signature.FlagEncryptStorage = true, true
		Must(0, signature.SignUserId(name, key.entity.PrimaryKey, key.entity.PrivateKey, configAt(testTime)))
	}
	return key
}

// keyBehindAnUnreadableOne starts with a primary key that has no user ID, which go-crypto skips.
func keyBehindAnUnreadableOne(v vectors) []byte {
	bare := Must(cutPackets(packetsOf(v.key("author")), maxKeyPackets))[0].bytes
	return slices.Concat(bare, packetsOf(v.key("curve v4")))
}

func TestAKeyClaimsOnlyItsOwnKeyPackets(t *testing.T) {
	greedy := Must(ParsePublicKey(Must(keyWithEncryptingPrimary().Public().Armor())))
	other := readVectors(t).key("curve v4")
	message := Must(ParseMessage(Must(other.Seal(Place{}, "x", NewSessionKey(), []*PublicKey{greedy, other.Public()}, testTime))))
	if _, err := message.KeyPackets([]*PublicKey{greedy, other.Public()}); err != nil {
		t.Errorf("an item for both keys: %v", err)
	}
	if err := CheckKeyPacket(message.keyPackets[1].raw, message.Body, greedy); !errors.Is(err, ErrReaders) {
		t.Errorf("the other key's packet: %v", err)
	}
}

func TestAKeyCannotHideBehindAnother(t *testing.T) {
	armored := enarmor(openpgp.PublicKeyType, keyBehindAnUnreadableOne(readVectors(t)))
	if _, err := ParsePublicKey(armored); err == nil {
		t.Error("accepted as a public key")
	}
	if CheckExternalKey(armored) == nil {
		t.Error("accepted as an external key")
	}
}

func TestUsingAParsedKeyWritesNothingToIt(t *testing.T) {
	for _, version6 := range []bool{false, true} {
		// Each signature twice: go-crypto stops at the first that will do.
		var data []byte
		for _, p := range Must(cutPackets(packetsOf(curveKey(version6)), maxKeyPackets)) {
			if data = append(data, p.bytes...); p.tag == 2 {
				data = append(data, p.bytes...)
			}
		}
		key := Must(ParsePublicKey(enarmor(openpgp.PublicKeyType, data)))
		signatures := slices.Concat(key.entity.DirectSignatures, key.entity.Subkeys[0].Bindings)
		for _, identity := range key.entity.Identities {
			signatures = append(signatures, identity.SelfCertifications...)
		}
		if slices.ContainsFunc(signatures, func(s *packet.VerifiableSignature) bool { return s.Valid == nil }) {
			t.Error("a signature is left to be checked, and its verdict written, on first use")
		}
		var users sync.WaitGroup
		for hours := range 8 {
			users.Go(func() {
				Must(0, key.CheckValidAt(testTime.Add(time.Duration(hours)*time.Hour)))
				Must(NewSessionKey(key).KeyPacket(key))
				Must(key.Armor())
			})
		}
		users.Wait()
	}
}

func TestALockedKeyCannotNameAnyCost(t *testing.T) {
	for _, version6 := range []bool{false, true} {
		entity, config := curveKey(version6).entity, configAt(testTime)
		config.AEADConfig = gcm
		config.S2KConfig = &s2k.Config{S2KMode: s2k.Argon2S2K, Argon2Config: &s2k.Argon2Config{NumberOfPasses: 7, DegreeOfParallelism: 5, Memory: 64}}
		Must(0, entity.EncryptPrivateKeys([]byte("x"), config))
		var data bytes.Buffer
		Must(0, entity.SerializePrivateWithoutSigning(&data, nil))
		for _, test := range []struct {
			passes, logKiB byte
			want           error
		}{{7, 6, nil}, {16, 14, ErrPassphrase}, {17, 14, errLockCost}, {1, 31, errLockCost}} {
			changed := bytes.ReplaceAll(data.Bytes(), []byte{7, 5, 6}, []byte{test.passes, 5, test.logKiB})
			if _, err := UnlockKey(enarmor(openpgp.PrivateKeyType, changed), "x"); !errors.Is(err, test.want) {
				t.Errorf("%d passes over 2^%d KiB: %v", test.passes, test.logKiB, err)
			}
		}
	}
}
