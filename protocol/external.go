package protocol

import (
	"bytes"
	"errors"
	"slices"
	"time"

	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
)

// A key from a keyring can carry many other people's signatures.
const maxExternalKeyPackets = 2000

// CheckExternalKey fails unless armored is one public key, from any program,
// that can be encrypted to. Its errors never quote the input.
func CheckExternalKey(armored string) error {
	_, err := ParseExternalKey(armored, anyTime)
	return err
}

// ExternalKey is a key from another program, at a time when it can be encrypted to.
type ExternalKey struct {
	entity *openpgp.Entity
	at     time.Time
}

// ParseExternalKey is [CheckExternalKey] that also refuses a key which has expired or is revoked at a time.
func ParseExternalKey(armored string, at time.Time) (*ExternalKey, error) {
	data, err := dearmor(armored, openpgp.PublicKeyType)
	if err != nil {
		return nil, err
	}
	packets, err := cutPackets(data, maxExternalKeyPackets)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(packets, isSecret) {
		return nil, errors.New("holds private key material")
	}
	entity, err := readSoleEntity(data, packets)
	if err != nil {
		return nil, err
	}
	if _, ok := entity.EncryptionKey(at, nil); !ok {
		return nil, errors.New("has no usable encryption key")
	}
	return &ExternalKey{entity, at}, nil
}

// Encrypt returns an armored, unsigned message.
func (k *ExternalKey) Encrypt(plaintext []byte) (string, error) {
	var message bytes.Buffer
	writer, err := openpgp.Encrypt(&message, []*openpgp.Entity{k.entity}, nil, nil, nil, configAt(k.at))
	if err != nil {
		return "", err
	}
	if _, err := writer.Write(plaintext); err != nil {
		return "", err
	}
	if err := writer.Close(); err != nil {
		return "", err
	}
	return enarmor("PGP MESSAGE", message.Bytes()), nil
}
