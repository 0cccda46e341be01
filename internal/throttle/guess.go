package throttle

import (
	"context"
	"slices"
	"time"

	"letterlock/internal/storage/store"
	"letterlock/internal/throttle/budget"
)

// Guessing is how wrong guesses at one kind of secret are slowed.
//
// Past the free guesses, attempts at a subject queue up and are checked one per
// gap. A stranger can fill that queue, so a proof of work skips it: the owner
// always gets in for a few seconds of computing, and a guesser pays that for
// every guess.
type Guessing struct {
	purpose string
	free    int
	maxGap  time.Duration
}

// The secrets that can be guessed at.
var (
	PasswordGuessing = Guessing{purpose: "password guess", free: 5, maxGap: 2 * time.Second}
	// A wrong receipt names no report, so all of a site's receipts share one count.
	ReceiptGuessing = Guessing{purpose: "receipt guess", free: 20, maxGap: 500 * time.Millisecond}
)

const (
	// queueSkipBits is about two thousand tries of a millisecond each.
	queueSkipBits = 11
	firstGap      = 250 * time.Millisecond
	longestQueue  = 6 * time.Second
	// ForgetGuessAfter is how long a wrong guess counts.
	ForgetGuessAfter = 15 * time.Minute
)

// Guess runs check when the attempt's turn comes, and counts it against name if it fails with one of the wrong errors.
// What check writes before it finds the guess wrong is kept.
func (l *Limiter) Guess(ctx context.Context, request *Request, rule Guessing, name string, wrong []error, check func(*store.Tx) error) error {
	hasProof := request.provedBits >= queueSkipBits
	site, err := store.Query(ctx, l.DB, request.Site, (*store.Tx).Site)
	if err != nil {
		return err
	}
	subject := site.MAC(rule.purpose, name)
	var proof *solvedChallenge
	if !hasProof {
		proof = readProof(site, request.Proof, queueSkipBits, l.DB.Now())
	}

	var wait time.Duration
	var verdict error
	attempt := func(tx *store.Tx) error {
		verdict = check(tx)
		if slices.Contains(wrong, verdict) {
			return tx.AddWrongGuess(subject, tx.Now.Add(ForgetGuessAfter))
		}
		return verdict
	}
	err = l.DB.Write(ctx, request.Site, func(tx *store.Tx) (err error) {
		if hasProof {
			return attempt(tx)
		}
		if wait, err = rule.turn(tx, site, subject, proof); err != nil || wait > 0 {
			return err
		}
		return attempt(tx)
	})
	if err == nil && wait > 0 {
		budget.Of(ctx).Release()
		select {
		case <-time.After(wait):
			err = l.DB.Write(ctx, request.Site, attempt)
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	if err != nil {
		return err
	}
	return verdict
}

// turn returns how long an attempt has to wait, or a [ProofNeeded].
func (g Guessing) turn(tx *store.Tx, site store.Site, subject []byte, proof *solvedChallenge) (time.Duration, error) {
	wrong, err := tx.WrongGuesses(subject)
	if err != nil || wrong < g.free {
		return 0, err
	}
	if spent, err := proof.spend(tx); spent || err != nil {
		return 0, err
	}
	wait, err := tx.TakeTurn(subject, min(firstGap<<min(wrong-g.free, 8), g.maxGap))
	if err == nil && wait > longestQueue {
		// Failing the transaction gives the turn back.
		return 0, newChallenge(site, queueSkipBits, tx.Now)
	}
	return wait, err
}
