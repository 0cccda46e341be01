package protocol

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/ProtonMail/go-crypto/openpgp/packet"
	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
)

// ErrDamaged means that an item or segment cannot be decrypted or understood.
var ErrDamaged = errors.New("damaged")

// maxSignatures bounds the work of opening an item, which is hashed once for each.
const maxSignatures = 4

// SessionKey encrypts one item and, for a file, its segments.
type SessionKey struct {
	key    []byte
	cipher packet.CipherFunction
	aead   bool
}

// NewSessionKey returns a fresh AES-256 key: for SEIPD version 2 if readers
// are given and all their keys support it, and otherwise for version 1.
func NewSessionKey(readers ...*PublicKey) SessionKey {
	aead := len(readers) > 0 && !slices.ContainsFunc(readers, func(reader *PublicKey) bool { return !reader.supportsAEAD() })
	return SessionKey{key: randomBytes(32), cipher: packet.CipherAES256, aead: aead}
}

// KeyPacket returns the packet that lets reader recover the session key.
func (s SessionKey) KeyPacket(reader *PublicKey) ([]byte, error) {
	key, err := reader.entity.EncryptionKeyWithError(anyTime, nil)
	if err != nil {
		return nil, fmt.Errorf("pick encryption key: %w", err)
	}
	var keyPacket bytes.Buffer
	err = packet.SerializeEncryptedKeyAEAD(&keyPacket, key.PublicKey, s.cipher, s.aead, s.key, nil)
	return keyPacket.Bytes(), err
}

// Rewrap returns a key packet that gives reader the session key in one of our own.
func (k *PrivateKey) Rewrap(own []byte, reader *PublicKey) ([]byte, error) {
	parsed, err := parseSoleKeyPacket(own)
	if err != nil {
		return nil, ErrDamaged
	}
	session, err := k.unwrap(parsed)
	if err != nil {
		return nil, err
	}
	return session.KeyPacket(reader)
}

func (k *PrivateKey) unwrap(keyPackets ...keyPacket) (SessionKey, error) {
	for _, p := range keyPackets {
		for _, mine := range k.entity.DecryptionKeys(p.KeyId, anyTime, nil) {
			if mine.PrivateKey == nil || p.Decrypt(mine.PrivateKey, nil) != nil {
				continue
			}
			if p.Version == 6 {
				// A version 6 key packet does not name its cipher.
				return SessionKey{key: p.Key, cipher: packet.CipherAES256, aead: true}, nil
			}
			return SessionKey{key: p.Key, cipher: p.CipherFunc}, nil
		}
	}
	return SessionKey{}, ErrDamaged
}

// encrypt writes plaintext as one SEIPD packet, inside the packets that frame opens.
func (s SessionKey) encrypt(w io.Writer, plaintext []byte, frame func(io.Writer) (io.WriteCloser, error)) error {
	suite := packet.CipherSuite{Cipher: s.cipher, Mode: packet.AEADModeGCM}
	encrypted, err := packet.SerializeSymmetricallyEncrypted(w, s.cipher, s.aead, suite, s.key, &packet.Config{})
	if err != nil {
		return fmt.Errorf("encrypt: %w", err)
	}
	framed, err := frame(encrypted)
	if err != nil {
		return fmt.Errorf("encrypt: %w", err)
	}
	if _, err := framed.Write(plaintext); err != nil {
		return err
	}
	if err := framed.Close(); err != nil {
		return err
	}
	return encrypted.Close()
}

// decrypt opens one SEIPD packet. Nothing inside it is parsed before its
// integrity is known, and compressed data is not followed past the size of an item or a segment.
func (s SessionKey) decrypt(body []byte, signers openpgp.EntityList) ([]byte, *openpgp.MessageDetails, error) {
	seipd, err := parseSoleBody(body)
	if err != nil {
		return nil, nil, ErrDamaged
	}
	decrypted, err := seipd.Decrypt(s.cipher, s.key)
	if err != nil {
		return nil, nil, ErrDamaged
	}
	inner, err := io.ReadAll(decrypted)
	if err != nil || decrypted.Close() != nil {
		return nil, nil, ErrDamaged
	}
	config := configAt(anyTime)
	config.MaxDecompressedMessageSize = new(int64(maxPlaintextSize + packetOverhead))
	details, err := openpgp.ReadMessage(bytes.NewReader(inner), signers, nil, config)
	if err != nil || len(details.SignatureCandidates) > maxSignatures {
		return nil, nil, ErrDamaged
	}
	plaintext, err := io.ReadAll(io.LimitReader(details.UnverifiedBody, maxPlaintextSize+1))
	if err != nil || len(plaintext) > maxPlaintextSize {
		return nil, nil, ErrDamaged
	}
	return plaintext, details, nil
}

func parseSoleBody(data []byte) (*packet.SymmetricallyEncrypted, error) {
	packets, err := cutPackets(data, 1)
	if err != nil || len(packets) != 1 {
		return nil, errors.New("not exactly one OpenPGP packet")
	}
	return parseBody(packets[0])
}
