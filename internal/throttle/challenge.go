package throttle

import (
	"crypto/hmac"
	"encoding/hex"
	"fmt"
	"strings"
	"time"

	"letterlock/internal/storage/store"
	"letterlock/protocol"
)

// challengeLifetime leaves an old phone time for the hardest proof.
const challengeLifetime = 30 * time.Minute

// ProofNeeded asks the client to solve a challenge and repeat its request.
type ProofNeeded struct {
	Challenge  string
	Difficulty int
}

func (*ProofNeeded) Error() string {
	return "The site is busy, or there have been many wrong guesses. Try again later, or at once with a proof of work."
}

// newChallenge returns "expiry.bits.random.signature", so that issuing one stores nothing.
func newChallenge(site store.Site, bits int, now time.Time) *ProofNeeded {
	content := fmt.Sprintf("%d.%d.%s", now.Add(challengeLifetime).Unix(), bits, protocol.NewID[string]())
	return &ProofNeeded{Challenge: signChallenge(site, content), Difficulty: bits}
}

func signChallenge(site store.Site, content string) string {
	return content + "." + hex.EncodeToString(site.MAC("challenge", content)[:16])
}

// solvedChallenge is a current challenge of ours whose work was done.
type solvedChallenge struct {
	challenge string
	bits      int
	expires   time.Time
}

// readProof returns nil unless proof solves a challenge of at least leastBits.
func readProof(site store.Site, proof string, leastBits int, now time.Time) *solvedChallenge {
	challenge, nonce, _ := strings.Cut(proof, ":")
	content := challenge[:max(strings.LastIndex(challenge, "."), 0)]
	if !hmac.Equal([]byte(challenge), []byte(signChallenge(site, content))) {
		return nil
	}
	var expires int64
	var bits int
	if _, err := fmt.Sscanf(content, "%d.%d.", &expires, &bits); err != nil || expires <= now.Unix() || bits < leastBits {
		return nil
	}
	if !protocol.ProofHolds(challenge, nonce, bits) {
		return nil
	}
	return &solvedChallenge{challenge, bits, time.Unix(expires, 0)}
}

// spend reports whether the challenge had not been used.
func (c *solvedChallenge) spend(tx *store.Tx) (bool, error) {
	// The sweep forgets a spent challenge once it has expired.
	if c == nil || !tx.Now.Before(c.expires) {
		return false, nil
	}
	return tx.SpendChallenge(c.challenge, c.expires)
}
