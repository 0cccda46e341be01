package protocol

import (
	"bytes"
	"crypto"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ProtonMail/go-crypto/openpgp/packet"
	"github.com/ProtonMail/go-crypto/openpgp/s2k"
	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
)

// ErrPassphrase means that a private key did not open with the passphrase given.
var ErrPassphrase = errors.New("the passphrase does not open the private key")

var gcm = &packet.AEADConfig{DefaultMode: packet.AEADModeGCM}

// PrivateKey is an unlocked key pair.
type PrivateKey struct {
	entity *openpgp.Entity
}

// GenerateKey makes a key pair. It is dated to the start of the server's day,
// so that it does not say when its owner began to type.
func GenerateKey(profile Profile, serverTime time.Time) (*PrivateKey, error) {
	config := configAt(serverTime.Truncate(24 * time.Hour))
	switch profile {
	case Classic:
		config.Algorithm, config.RSABits = packet.PubKeyAlgoRSA, 2048
	case Modern:
		config.Algorithm, config.V6Keys, config.AEADConfig = packet.PubKeyAlgoEd25519, true, gcm
	default:
		return nil, errUnknownProfile
	}
	entity, err := openpgp.NewEntity("Letterlock", "", "", config)
	if err != nil {
		return nil, fmt.Errorf("generate key: %w", err)
	}
	return &PrivateKey{entity}, nil
}

// UnlockKey opens an armored private key with a [Secret]'s passphrase.
func UnlockKey(armored, passphrase string) (*PrivateKey, error) {
	entity, packets, err := readKey(armored, openpgp.PrivateKeyType)
	if err == nil && slices.ContainsFunc(packets, isCostlyToUnlock) {
		err = errLockCost
	}
	if err != nil {
		return nil, fmt.Errorf("private key: %w", err)
	}
	// An unlocked key would open with any passphrase, so a server could plant its own.
	if entity.PrivateKey == nil || !entity.PrivateKey.Encrypted || entity.DecryptPrivateKeys([]byte(passphrase)) != nil {
		return nil, ErrPassphrase
	}
	return &PrivateKey{entity}, nil
}

// Public returns the public half.
func (k *PrivateKey) Public() *PublicKey { return &PublicKey{k.entity} }

// Lock returns the key armored and locked. The receiver stays unlocked.
func (k *PrivateKey) Lock(passphrase string) (string, error) {
	var data bytes.Buffer
	if err := k.entity.SerializePrivateWithoutSigning(&data, nil); err != nil {
		return "", fmt.Errorf("copy private key: %w", err)
	}
	locked, err := openpgp.ReadEntity(packet.NewReader(&data))
	if err != nil {
		return "", fmt.Errorf("copy private key: %w", err)
	}
	config := configAt(anyTime)
	config.S2KConfig = &s2k.Config{S2KMode: s2k.IteratedSaltedS2K, Hash: crypto.SHA256, S2KCount: 65536}
	if locked.PrimaryKey.Version == 6 {
		config.AEADConfig = gcm
	}
	if err := locked.EncryptPrivateKeys([]byte(passphrase), config); err != nil {
		return "", fmt.Errorf("lock private key: %w", err)
	}
	data.Reset()
	if err := locked.SerializePrivateWithoutSigning(&data, nil); err != nil {
		return "", fmt.Errorf("write private key: %w", err)
	}
	return enarmor(openpgp.PrivateKeyType, data.Bytes()), nil
}

func configAt(at time.Time) *packet.Config {
	return &packet.Config{
		Time:          func() time.Time { return at },
		DefaultCipher: packet.CipherAES256,
		DefaultHash:   crypto.SHA256,
	}
}
