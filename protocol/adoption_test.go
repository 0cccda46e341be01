package protocol

import (
	"bytes"
	"crypto"
	"errors"
	"testing"
	"time"

	"github.com/ProtonMail/go-crypto/openpgp/packet"
	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"

	. "letterlock/internal/sitetest/must"
)

// Replies go to the key that verified the answers. So nobody may be able to pass the whistleblower's signing key off
// as a subkey of their own key, which would verify the answers and yet receive the replies.
func TestASigningKeyCannotBeAdopted(t *testing.T) {
	for _, profile := range []Profile{Classic, Modern} {
		now, place := time.Now(), AnswersPlace("report")
		whistleblower := Must(GenerateKey(profile, now))
		answers := Must(whistleblower.Seal(place, "text", NewSessionKey(), []*PublicKey{whistleblower.Public()}, now))
		// With the flag, the binding lacks the back signature that only the whistleblower could make.
		for _, flagged := range []bool{true, false} {
			thief, adopted := Must(GenerateKey(profile, now)).entity, *whistleblower.entity.PrimaryKey
			adopted.IsSubkey = true
			binding := &packet.Signature{
				Version: thief.PrimaryKey.Version, SigType: packet.SigTypeSubkeyBinding, PubKeyAlgo: thief.PrimaryKey.PubKeyAlgo,
				Hash: crypto.SHA256, CreationTime: now, IssuerKeyId: &thief.PrimaryKey.KeyId, FlagsValid: flagged, FlagSign: flagged,
			}
			Check(binding.SignKey(&adopted, thief.PrivateKey, nil))
			thief.Subkeys = append(thief.Subkeys, openpgp.Subkey{
				Primary: thief, PublicKey: &adopted, Bindings: []*packet.VerifiableSignature{packet.NewVerifiableSig(binding)},
			})
			var serialized bytes.Buffer
			Check(thief.Serialize(&serialized))
			offered := Must(ParsePublicKey(enarmor(openpgp.PublicKeyType, serialized.Bytes())))
			if _, err := whistleblower.Verify(answers, place, offered); !errors.Is(err, ErrNotGenuine) {
				t.Errorf("%s, flagged %v: got %v", profile, flagged, err)
			}
		}
	}
}
