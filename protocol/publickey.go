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
// One from [ParsePublicKey] is safe for concurrent use.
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
	settleSignatures(entity)
	key := &PublicKey{entity}
	return key, key.CheckValidAt(anyTime)
}

// settleSignatures checks each self-signature and revocation now. go-crypto would
// do so when it first needs one, and write its verdict into the key without a lock.
func settleSignatures(entity *openpgp.Entity) {
	alone := *entity
	for alone.DirectSignatures = range slices.Chunk(entity.DirectSignatures, 1) {
		_, _ = alone.LatestValidDirectSignature(anyTime, nil)
	}
	for alone.Revocations = range slices.Chunk(entity.Revocations, 1) {
		alone.Revoked(anyTime)
	}
	for _, identity := range entity.Identities {
		alone := *identity
		for alone.SelfCertifications = range slices.Chunk(identity.SelfCertifications, 1) {
			_, _ = alone.LatestValidSelfCertification(anyTime, nil)
		}
		for alone.Revocations = range slices.Chunk(identity.Revocations, 1) {
			alone.Revoked(nil, anyTime, nil)
		}
	}
	for _, subkey := range entity.Subkeys {
		alone := subkey
		for alone.Bindings = range slices.Chunk(subkey.Bindings, 1) {
			_, _ = alone.LatestValidBindingSignature(anyTime, nil)
		}
		for alone.Revocations = range slices.Chunk(subkey.Revocations, 1) {
			alone.Revoked(nil, anyTime)
		}
	}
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
	// go-crypto matches the wildcard 0 with any key, and any id with a primary key that can encrypt.
	return slices.ContainsFunc(k.entity.DecryptionKeys(keyID, anyTime, nil), func(key openpgp.Key) bool { return key.PublicKey.KeyId == keyID })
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
	entity, err := readSoleEntity(data, packets)
	if err != nil {
		return nil, nil, err
	}
	for _, part := range keyParts(entity) {
		if !isAcceptedKind(part) {
			return nil, nil, errors.New("neither RSA of 2048 to 4096 bits nor Curve25519")
		}
	}
	return entity, packets, nil
}

// readSoleEntity counts the primary keys itself: go-crypto passes over one that it
// cannot read, and another program might take that one for the key.
func readSoleEntity(data []byte, packets []rawPacket) (*openpgp.Entity, error) {
	isPrimary := func(p rawPacket) bool { return p.tag == tagPublicKey || p.tag == tagSecretKey }
	if len(packets) > 0 && isPrimary(packets[0]) && !slices.ContainsFunc(packets[1:], isPrimary) {
		if entities, err := openpgp.ReadKeyRing(bytes.NewReader(data)); err == nil && len(entities) == 1 {
			return entities[0], nil
		}
	}
	return nil, errors.New("not exactly one readable OpenPGP key")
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
