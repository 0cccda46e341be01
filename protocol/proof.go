package protocol

import (
	"context"
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/bits"
	"strconv"
)

// MaxProofBits is the hardest proof of work that a client attempts.
const MaxProofBits = 16

// The work is PBKDF2 because browsers run it natively, even with their JIT off.
const proofIterations = 4096

// ProofHolds reports whether nonce answers challenge at the given difficulty.
func ProofHolds(challenge, nonce string, difficulty int) bool {
	sum, err := pbkdf2.Key(sha256.New, nonce, []byte(challenge), proofIterations, 4)
	return err == nil && bits.LeadingZeros32(binary.BigEndian.Uint32(sum)) >= difficulty
}

// SolveProof returns the value of the Letterlock-Proof header for a challenge.
func SolveProof(ctx context.Context, challenge string, difficulty int) (string, error) {
	if difficulty > MaxProofBits {
		return "", fmt.Errorf("the server asks for a proof of work above %d bits", MaxProofBits)
	}
	for n := 0; ctx.Err() == nil; n++ {
		if nonce := strconv.Itoa(n); ProofHolds(challenge, nonce, difficulty) {
			return challenge + ":" + nonce, nil
		}
	}
	return "", ctx.Err()
}
