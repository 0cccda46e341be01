package account

import (
	"context"
	"slices"
	"time"

	"letterlock/internal/storage/store"
	"letterlock/internal/throttle/budget"
)

// guessing is how wrong guesses at one kind of secret are slowed.
//
// Past the free guesses, attempts at a subject queue up and are checked one per
// gap. A stranger can fill that queue, so a proof of work skips it: the owner
// always gets in for a few seconds of computing, and a guesser pays that for
// every guess. Nothing here depends on addresses, which visitors over Tor share.
type guessing struct {
	purpose string
	free    int
	maxGap  time.Duration
}

var (
	passwordGuessing = guessing{purpose: "password guess", free: 5, maxGap: 2 * time.Second}
	// A wrong receipt names no report, so all of a site's receipts share one count.
	receiptGuessing = guessing{purpose: "receipt guess", free: 20, maxGap: 500 * time.Millisecond}
)

const (
	// queueSkipBits is about two thousand tries of a millisecond each.
	queueSkipBits    = 11
	firstGap         = 250 * time.Millisecond
	longestQueue     = 6 * time.Second
	forgetGuessAfter = 15 * time.Minute
)

var wrongGuesses = []error{errWrongPassword, errWrongOldPassword, errWrongReceipt, errWrongRecoveryKey, errWrongCode}

// guess runs check when the attempt's turn comes, and counts it if it was wrong.
// What check writes before it finds the guess wrong is kept.
func (s *Service) guess(ctx context.Context, actor Actor, rule guessing, name string, check func(*store.Tx) error) error {
	if actor.Role == "" {
		var err error
		if actor, err = s.Pay(ctx, actor, signInToll, 0); err != nil {
			return err
		}
	}
	paid := actor.provedBits >= queueSkipBits
	site, err := store.Query(ctx, s.DB, actor.Site, (*store.Tx).Site)
	if err != nil {
		return err
	}
	subject := keyed(site, rule.purpose, name)
	var proof *solvedChallenge
	if !paid {
		proof = readProof(site, actor.Proof, queueSkipBits, s.DB.Now())
	}

	var wait time.Duration
	var verdict error
	attempt := func(tx *store.Tx) error {
		verdict = check(tx)
		if slices.Contains(wrongGuesses, verdict) {
			return tx.AddWrongGuess(subject, tx.Now.Add(forgetGuessAfter))
		}
		return verdict
	}
	err = s.DB.Write(ctx, actor.Site, func(tx *store.Tx) (err error) {
		if paid {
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
			err = s.DB.Write(ctx, actor.Site, attempt)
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
func (g guessing) turn(tx *store.Tx, site store.Site, subject []byte, proof *solvedChallenge) (time.Duration, error) {
	wrong, err := tx.WrongGuesses(subject)
	if err != nil || wrong < g.free {
		return 0, err
	}
	if paid, err := proof.spend(tx); paid || err != nil {
		return 0, err
	}
	wait, err := tx.TakeTurn(subject, min(firstGap<<min(wrong-g.free, 8), g.maxGap))
	if err == nil && wait > longestQueue {
		// Failing the transaction gives the turn back.
		return 0, newChallenge(site, queueSkipBits, tx.Now)
	}
	return wait, err
}
