package protocol

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
)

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
