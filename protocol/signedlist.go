package protocol

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
)

const (
	listKind = "signed_list"
	// MaxListLifetime bounds how long a server can go on showing a list that was replaced.
	MaxListLifetime = 366 * 24 * time.Hour
)

// ErrListSignature means that a list is not one that the site key signed.
var ErrListSignature = errors.New("the list of keys is not signed by the site key")

// List says which keys a site's admins have approved.
type List struct {
	IssuedAt  time.Time       `json:"issued_at"`
	ExpiresAt time.Time       `json:"expires_at"`
	People    []ListedPerson  `json:"people"`
	Channels  []ListedChannel `json:"channels"`
}

// ListedPerson is one approved key. Someone who is replacing their key has two entries.
type ListedPerson struct {
	Fingerprint Fingerprint `json:"fingerprint"`
	Role        string      `json:"role"`
	// NameSHA256 ties the key to a name, without publishing the names of staff who are on no channel.
	NameSHA256 string `json:"name_sha256"`
}

// ListedChannel holds the keys that a channel's new reports may go to.
type ListedChannel struct {
	ID         string        `json:"id"`
	Recipients []Fingerprint `json:"recipients"`
	Custodians []Fingerprint `json:"custodians"`
}

type listDocument struct {
	Version int    `json:"v"`
	Kind    string `json:"kind"`
	List
}

// NewListedPerson returns the entry that approves a key for a user under a name and role.
func NewListedPerson(userID, name, role string, key *PublicKey) ListedPerson {
	digest := sha256.Sum256([]byte(userID + "\n" + name))
	return ListedPerson{Fingerprint: key.Fingerprint(), Role: role, NameSHA256: hex.EncodeToString(digest[:])}
}

// Channel returns a channel's entry, which is empty if the list has none.
func (l List) Channel(id string) ListedChannel {
	if i := slices.IndexFunc(l.Channels, func(channel ListedChannel) bool { return channel.ID == id }); i >= 0 {
		return l.Channels[i]
	}
	return ListedChannel{}
}

// SignList returns a list's JSON text and its armored, detached signature.
func (k *PrivateKey) SignList(list List) (document, signature string, err error) {
	text, err := json.Marshal(listDocument{1, listKind, list})
	if err != nil {
		return "", "", fmt.Errorf("encode list: %w", err)
	}
	var signed bytes.Buffer
	if err := openpgp.DetachSign(&signed, []*openpgp.Entity{k.entity}, bytes.NewReader(text), configAt(list.IssuedAt)); err != nil {
		return "", "", fmt.Errorf("sign list: %w", err)
	}
	return string(text), enarmor(openpgp.SignatureType, signed.Bytes()), nil
}

// VerifyList returns the list in document if this key signed it. The caller checks that it has not expired.
func (k *PublicKey) VerifyList(document, signature string) (List, error) {
	packets, err := dearmor(signature, openpgp.SignatureType)
	if err != nil || len(packets) > maxKeyPacketSize {
		return List{}, ErrListSignature
	}
	signers := openpgp.EntityList{k.entity}
	if _, _, err := openpgp.VerifyDetachedSignature(signers, strings.NewReader(document), bytes.NewReader(packets), configAt(anyTime)); err != nil {
		return List{}, ErrListSignature
	}
	var signed listDocument
	if json.Unmarshal([]byte(document), &signed) != nil || signed.Version != 1 || signed.Kind != listKind {
		return List{}, ErrListSignature
	}
	if signed.ExpiresAt.Sub(signed.IssuedAt) > MaxListLifetime {
		return List{}, errors.New("the list of keys is signed for more than 366 days")
	}
	return signed.List, nil
}
