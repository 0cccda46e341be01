package protocol

import (
	"errors"
	"slices"

	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
)

// A key from a keyring can carry many other people's signatures.
const maxExternalKeyPackets = 2000

// CheckExternalKey fails unless armored is one public key, from any program,
// that can be encrypted to. Its errors never quote the input.
func CheckExternalKey(armored string) error {
	data, err := dearmor(armored, openpgp.PublicKeyType)
	if err != nil {
		return err
	}
	packets, err := cutPackets(data, maxExternalKeyPackets)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(packets, isSecret) {
		return errors.New("holds private key material")
	}
	entity, err := readSoleEntity(data, packets)
	if err != nil {
		return err
	}
	if _, ok := entity.EncryptionKey(anyTime, nil); !ok {
		return errors.New("has no usable encryption key")
	}
	return nil
}
