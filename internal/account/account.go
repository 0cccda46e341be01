// Package account holds the rules for users, sign-in and reset. It is the only source of a [Staff] or a
// [Whistleblower] who is signed in, which every other operation checks.
package account

import (
	"context"
	"crypto/sha256"

	"letterlock/internal/storage/store"
	"letterlock/internal/throttle"
)

// Service carries out the operations on accounts.
type Service struct {
	DB      *store.DB
	Limiter *throttle.Limiter
	// ServesOnion is set if this server runs the onion service.
	ServesOnion bool
}

// Digest is the form in which a hash or token that signs in is stored.
func Digest(secret string) []byte {
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

var wrongGuesses = []error{errWrongPassword, errWrongOldPassword, errWrongReceipt, errWrongRecoveryKey, errWrongCode}

// guess runs the check of a secret in its turn among the guesses at name. A caller who has not signed in also counts
// against the rate of sign-ins.
func (s *Service) guess(ctx context.Context, caller Caller, rule throttle.Guessing, name string, check func(*store.Tx) error) error {
	request := caller.AsVisitor().Request
	if _, isVisitor := caller.(Visitor); isVisitor {
		if err := s.Limiter.Admit(ctx, request, throttle.SignIns, 0); err != nil {
			return err
		}
	}
	return s.Limiter.Guess(ctx, request, rule, name, wrongGuesses, check)
}
