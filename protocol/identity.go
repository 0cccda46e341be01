package protocol

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"unicode/utf8"

	"github.com/ProtonMail/go-crypto/openpgp/packet"
)

// Identity is what a whistleblower says about themselves.
type Identity struct {
	Name    string `json:"name"`
	Contact string `json:"contact"`
}

// LockIdentity returns the bodies of an identity's two items: the identity under
// a fresh inner key, and that key.
func LockIdentity(identity any) (locked, innerKey string, err error) {
	plaintext, err := json.Marshal(identity)
	if err != nil {
		return "", "", fmt.Errorf("encode identity: %w", err)
	}
	session := NewSessionKey()
	packet, err := session.SealSegment(pad(plaintext))
	return base64.StdEncoding.EncodeToString(packet), base64.StdEncoding.EncodeToString(session.key), err
}

// UnlockIdentity is the reverse of [LockIdentity]. It fails with [ErrDamaged].
func UnlockIdentity(locked, innerKey string, identity any) error {
	body, err := base64.StdEncoding.DecodeString(locked)
	if err != nil {
		return ErrDamaged
	}
	key, err := base64.StdEncoding.DecodeString(innerKey)
	if err != nil {
		return ErrDamaged
	}
	plaintext, _, err := SessionKey{key: key, cipher: packet.CipherAES256}.decrypt(body, nil)
	if err != nil || !utf8.Valid(plaintext) {
		return ErrDamaged
	}
	return Verified{body: bytes.TrimSpace(plaintext)}.Decode(identity)
}
