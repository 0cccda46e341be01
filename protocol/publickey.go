package protocol

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ProtonMail/go-crypto/openpgp/packet"
	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
)

const (
	// MaxKeySize bounds an armored key, in bytes.
	MaxKeySize    = 32 << 10
	maxKeyPackets = 32
)

// anyTime makes go-crypto skip expiry checks. A key's dates are checked once,
// when it is registered, so that no report is lost to a key that ran out later.
var anyTime time.Time

// Fingerprint is a primary key's fingerprint in lowercase hex.
type Fingerprint string

// PublicKey is a valid key of an accepted kind that can sign and be encrypted to.
type PublicKey struct {
	entity *openpgp.Entity
}

// ParsePublicKey reads one armored public key. Its errors never quote the input.
func ParsePublicKey(armored string) (*PublicKey, error) {
	entity, packets, err := readKey(armored, openpgp.PublicKeyType)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(packets, isSecret) {
		return nil, errors.New("holds private key material")
	}
	key := &PublicKey{entity}
	return key, key.CheckValidAt(anyTime)
}

// CheckValidAt fails if the key is revoked, expired or not yet valid at the given time.
func (k *PublicKey) CheckValidAt(at time.Time) error {
	if _, ok := k.entity.EncryptionKey(at, nil); !ok {
		return errors.New("has no valid encryption key (missing, revoked, expired or dated in the future)")
	}
	if _, ok := k.entity.SigningKey(at, nil); !ok {
		return errors.New("has no valid signing key")
	}
	return nil
}

// CheckLockedKey fails unless armored is this key's private half with every
// part of it locked. Whether the passphrase is any good cannot be seen from outside.
func (k *PublicKey) CheckLockedKey(armored string) error {
	entity, packets, err := readKey(armored, openpgp.PrivateKeyType)
	if err != nil {
		return err
	}
	var locked []*packet.PublicKey
	for _, raw := range packets {
		if !isSecret(raw) {
			continue
		}
		p, err := packet.Read(bytes.NewReader(raw.bytes))
		secret, ok := p.(*packet.PrivateKey)
		if err != nil || !ok || secret.Dummy() {
			return errors.New("lacks part of its private key material")
		}
		if !secret.Encrypted {
			return errors.New("is not locked with a passphrase")
		}
		locked = append(locked, &secret.PublicKey)
	}
	same := func(a, b *packet.PublicKey) bool { return bytes.Equal(a.Fingerprint, b.Fingerprint) }
	if !slices.EqualFunc(locked, keyParts(k.entity), same) || !slices.EqualFunc(locked, keyParts(entity), same) {
		return errors.New("does not match the public key")
	}
	return nil
}

// Fingerprint identifies the key.
func (k *PublicKey) Fingerprint() Fingerprint {
	return Fingerprint(hex.EncodeToString(k.entity.PrimaryKey.Fingerprint))
}

// Overlaps reports whether the keys share a key id, so that a key packet could
// not say which of them it is for.
func (k *PublicKey) Overlaps(other *PublicKey) bool {
	return slices.ContainsFunc(keyParts(k.entity), func(mine *packet.PublicKey) bool {
		return len(openpgp.EntityList{other.entity}.KeysById(mine.KeyId)) > 0
	})
}

// Armor returns the key in the form that the API carries.
func (k *PublicKey) Armor() (string, error) {
	var data bytes.Buffer
	if err := k.entity.Serialize(&data); err != nil {
		return "", fmt.Errorf("write public key: %w", err)
	}
	return enarmor(openpgp.PublicKeyType, data.Bytes()), nil
}

func (k *PublicKey) supportsAEAD() bool {
	signature, err := k.entity.PrimarySelfSignature(anyTime, nil)
	return err == nil && signature.SEIPDv2
}

func (k *PublicKey) decryptsWith(keyID uint64) bool {
	// Zero is the wildcard, which go-crypto would match with any key.
	return keyID != 0 && len(k.entity.DecryptionKeys(keyID, anyTime, nil)) > 0
}

func isSecret(p rawPacket) bool { return p.tag == tagSecretKey || p.tag == tagSecretSubkey }

func readKey(armored, blockType string) (*openpgp.Entity, []rawPacket, error) {
	if len(armored) > MaxKeySize {
		return nil, nil, fmt.Errorf("larger than %d bytes", MaxKeySize)
	}
	data, err := dearmor(armored, blockType)
	if err != nil {
		return nil, nil, err
	}
	packets, err := cutPackets(data, maxKeyPackets)
	if err != nil {
		return nil, nil, err
	}
	entities, err := openpgp.ReadKeyRing(bytes.NewReader(data))
	if err != nil || len(entities) != 1 {
		return nil, nil, errors.New("not exactly one readable OpenPGP key")
	}
	for _, part := range keyParts(entities[0]) {
		if !isAcceptedKind(part) {
			return nil, nil, errors.New("neither RSA of 2048 to 4096 bits nor Curve25519")
		}
	}
	return entities[0], packets, nil
}

func keyParts(entity *openpgp.Entity) []*packet.PublicKey {
	parts := []*packet.PublicKey{entity.PrimaryKey}
	for _, subkey := range entity.Subkeys {
		parts = append(parts, subkey.PublicKey)
	}
	return parts
}

func isAcceptedKind(key *packet.PublicKey) bool {
	if key.Version != 4 && key.Version != 6 {
		return false
	}
	switch key.PubKeyAlgo {
	case packet.PubKeyAlgoRSA, packet.PubKeyAlgoRSAEncryptOnly, packet.PubKeyAlgoRSASignOnly:
		bits, err := key.BitLength()
		return err == nil && bits >= 2048 && bits <= 4096
	default:
		curve, err := key.Curve()
		return err == nil && curve == packet.Curve25519
	}
}
