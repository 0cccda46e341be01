package account

import (
	"crypto/hmac"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"time"

	"letterlock/internal/store"
	"letterlock/protocol"
)

const (
	// challengeBits is about two thousand tries of a millisecond each.
	challengeBits     = 11
	challengeLifetime = 10 * time.Minute
)

// ProofNeeded asks the client to solve a challenge and repeat its request.
type ProofNeeded struct {
	Challenge  string
	Difficulty int
}

func (*ProofNeeded) Error() string {
	return "There have been many wrong guesses. Try again in a few seconds, or at once with a proof of work."
}

// newChallenge returns "expiry.random.signature", so that issuing one stores nothing.
func newChallenge(site store.Site, now time.Time) *ProofNeeded {
	content := fmt.Sprintf("%d.%s", now.Add(challengeLifetime).Unix(), protocol.NewID[string]())
	return &ProofNeeded{Challenge: signChallenge(site, content), Difficulty: challengeBits}
}

func signChallenge(site store.Site, content string) string {
	return content + "." + hex.EncodeToString(keyed(site, "challenge", content)[:16])
}

// solvedChallenge is a challenge of ours whose work was done. The zero value has expired.
type solvedChallenge struct {
	challenge string
	expires   time.Time
}

func readProof(site store.Site, proof string) solvedChallenge {
	challenge, nonce, _ := strings.Cut(proof, ":")
	parts := strings.Split(challenge, ".")
	if len(parts) != 3 || !hmac.Equal([]byte(challenge), []byte(signChallenge(site, parts[0]+"."+parts[1]))) {
		return solvedChallenge{}
	}
	expires, err := strconv.ParseInt(parts[0], 10, 64)
	if err != nil || !protocol.ProofHolds(challenge, nonce, challengeBits) {
		return solvedChallenge{}
	}
	return solvedChallenge{challenge, time.Unix(expires, 0)}
}

// spend reports whether the challenge is current and had not been used.
func (c solvedChallenge) spend(tx *store.Tx) (bool, error) {
	if !tx.Now.Before(c.expires) {
		return false, nil
	}
	return tx.SpendChallenge(c.challenge, c.expires)
}
