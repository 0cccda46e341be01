package protocol

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"
	"unicode/utf8"

	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
)

const paddingBlock = 1024

// Kind says what an item's body is and who its readers are.
type Kind string

// The kinds of item.
const (
	KindAnswers Kind = "answers"
	KindComment Kind = "comment"
	KindMessage Kind = "message"
	KindFile    Kind = "file"
	KindNote    Kind = "note"
	KindLabel   Kind = "label"
	// KindIdentity holds an identity that is locked again, with the key in KindIdentityKey.
	KindIdentity        Kind = "identity"
	KindIdentityKey     Kind = "identity_key"
	KindIdentityRequest Kind = "identity_request"
)

// ErrNotGenuine means that an item decrypts, but its supposed author did not
// sign it for the place where it was shown.
var ErrNotGenuine = errors.New("not signed by its author for this place")

// Place is where an item belongs. It is signed with the body, so that a server
// cannot move the item.
type Place struct {
	Kind     Kind     `json:"kind"`
	ReportID ReportID `json:"report_id"`
	ID       ItemID   `json:"id"`
}

// AnswersPlace returns the place of a report's answers, which share its id.
func AnswersPlace(report ReportID) Place {
	return Place{Kind: KindAnswers, ReportID: report, ID: ItemID(report)}
}

// Header is what an author signs beside an item's body. Items from before a field existed lack it.
type Header struct {
	// SiteKey is in the answers of a whistleblower who came by the site's verified link.
	SiteKey Fingerprint `json:"site_key,omitempty"`
	// Sent is in the answers.
	Sent *Sent `json:"sent,omitempty"`
	// Guarded is in an identity that was locked for custodians.
	Guarded bool `json:"guarded,omitempty"`
	// Imported is in an item that its signer did not write, but only encrypted as the server showed it.
	Imported *Imported `json:"imported,omitempty"`
}

// Imported says whom the server named as the author of an imported item.
type Imported struct {
	// AuthorKey is the item's author_key, which is empty for the whistleblower.
	AuthorKey Fingerprint `json:"author_key"`
}

// Sent says where the whistleblower sent a report, and which questions they answered.
type Sent struct {
	ChannelID    string   `json:"channel_id"`
	RecipientIDs []string `json:"recipient_ids"`
	// QuestionnaireSHA256 is the digest of the questionnaire in all its languages.
	QuestionnaireSHA256 string `json:"questionnaire_sha256,omitempty"`
	// ShownSHA256 is the digest of what a client was given that asked only for ShownLanguages.
	ShownSHA256    string `json:"shown_sha256,omitempty"`
	ShownLanguages string `json:"shown_languages,omitempty"`
}

type envelope struct {
	Version int `json:"v"`
	Place
	Body json.RawMessage `json:"body"`
	Header
}

// Seal signs body, as JSON, and encrypts it to readers. Use a fresh session key
// for each item.
func (k *PrivateKey) Seal(place Place, body any, session SessionKey, readers []*PublicKey, serverTime time.Time) (string, error) {
	return k.SealWithHeader(place, Header{}, body, session, readers, serverTime)
}

// SealAnswers is [PrivateKey.Seal] for a report's answers. siteKey, unless it is
// empty, is signed with them, so that the whistleblower's later visits are pinned to it too.
// It signs no [Sent], so prefer [PrivateKey.SealWithHeader].
func (k *PrivateKey) SealAnswers(report ReportID, answers any, siteKey Fingerprint, readers []*PublicKey, serverTime time.Time) (string, error) {
	return k.SealWithHeader(AnswersPlace(report), Header{SiteKey: siteKey}, answers, NewSessionKey(readers...), readers, serverTime)
}

// PinnedSiteKey returns the site key that we signed with our own answers, if any.
func (k *PrivateKey) PinnedSiteKey(answers string, report ReportID) (Fingerprint, error) {
	item, err := k.Verify(answers, AnswersPlace(report), k.Public())
	return item.SiteKey, err
}

// SealWithHeader is [PrivateKey.Seal] that also signs a header.
func (k *PrivateKey) SealWithHeader(place Place, header Header, body any, session SessionKey, readers []*PublicKey, serverTime time.Time) (_ string, err error) {
	item := envelope{Version: 1, Place: place, Header: header}
	if item.Body, err = json.Marshal(body); err != nil {
		return "", fmt.Errorf("encode item: %w", err)
	}
	plaintext, err := json.Marshal(item)
	if err != nil {
		return "", fmt.Errorf("encode item: %w", err)
	}
	if plaintext = pad(plaintext); len(plaintext) > MaxItemSize {
		return "", ErrTooLarge
	}
	return sealBytes(plaintext, session, readers, func(w io.Writer) (io.WriteCloser, error) {
		return openpgp.Sign(w, []*openpgp.Entity{k.entity}, nil, configAt(serverTime))
	})
}

func pad(plaintext []byte) []byte {
	return append(plaintext, bytes.Repeat([]byte{' '}, -len(plaintext)&(paddingBlock-1))...)
}

func sealBytes(plaintext []byte, session SessionKey, readers []*PublicKey, frame func(io.Writer) (io.WriteCloser, error)) (string, error) {
	var data bytes.Buffer
	for _, reader := range readers {
		keyPacket, err := session.KeyPacket(reader)
		if err != nil {
			return "", err
		}
		data.Write(keyPacket)
	}
	if err := session.encrypt(&data, plaintext, frame); err != nil {
		return "", err
	}
	return enarmor(openpgp.MessageType, data.Bytes()), nil
}

// Open decrypts an item, checks that author signed it for place, and decodes
// its body into the value that body points to. It fails with [ErrDamaged] or
// [ErrNotGenuine]. The session key that it returns opens a file's segments.
func (k *PrivateKey) Open(armored string, place Place, author *PublicKey, body any) (SessionKey, error) {
	item, err := k.Verify(armored, place, author)
	if err != nil {
		return SessionKey{}, err
	}
	if err := item.Decode(body); err != nil {
		return SessionKey{}, err
	}
	return item.Session, nil
}

// Verified is an item that its author signed for its place. Its body can still have any shape.
type Verified struct {
	Header
	Session SessionKey
	body    json.RawMessage
}

// Decode reads the body into the value that body points to, or fails with [ErrDamaged].
func (v Verified) Decode(body any) error {
	if string(v.body) == "null" || json.Unmarshal(v.body, body) != nil {
		return ErrDamaged
	}
	return nil
}

// Verify is [PrivateKey.Open] without decoding the body.
func (k *PrivateKey) Verify(armored string, place Place, author *PublicKey) (Verified, error) {
	message, err := ParseMessage(armored)
	if err != nil {
		return Verified{}, ErrDamaged
	}
	session, err := k.unwrap(message.keyPackets...)
	if err != nil {
		return Verified{}, err
	}
	var item envelope
	plaintext, details, err := session.decrypt(message.Body, openpgp.EntityList{author.entity})
	switch {
	case err != nil:
		return Verified{}, err
	case details.SignedBy == nil || details.SignatureError != nil:
		return Verified{}, ErrNotGenuine
	case !utf8.Valid(plaintext) || json.Unmarshal(plaintext, &item) != nil || item.Version != 1:
		return Verified{}, ErrDamaged
	case item.Place != place:
		return Verified{}, ErrNotGenuine
	}
	return Verified{Header: item.Header, Session: session, body: item.Body}, nil
}
