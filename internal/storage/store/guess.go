package store

import "time"

// WrongGuesses counts the recent wrong guesses at a subject.
func (tx *Tx) WrongGuesses(subject []byte) (int, error) {
	return queryOne(tx, single[int], `SELECT coalesce(max(count), 0) FROM wrong_guesses
		WHERE site_id = $1 AND subject = $2 AND expires_at > $3`, subject, tx.Now)
}

// AddWrongGuess counts one more, and remembers the count until the given time.
func (tx *Tx) AddWrongGuess(subject []byte, until time.Time) error {
	return tx.exec(`INSERT INTO wrong_guesses (site_id, subject, count, expires_at) VALUES ($1, $2, 1, $3)
		ON CONFLICT (site_id, subject) DO UPDATE
		SET count = CASE WHEN wrong_guesses.expires_at > $4 THEN wrong_guesses.count + 1 ELSE 1 END, expires_at = $3`,
		subject, until, tx.Now)
}

// TakeTurn joins a subject's queue, gap behind the last guess in it, and returns
// how long to wait.
func (tx *Tx) TakeTurn(subject []byte, gap time.Duration) (time.Duration, error) {
	now := tx.Now.UnixMilli()
	turn, err := queryOne(tx, single[int64], `INSERT INTO wrong_guesses (site_id, subject, count, last_turn_ms, expires_at)
		VALUES ($1, $2, 0, $3 + $4, $5)
		ON CONFLICT (site_id, subject) DO UPDATE SET last_turn_ms = CASE WHEN wrong_guesses.last_turn_ms > $3 THEN wrong_guesses.last_turn_ms ELSE $3 END + $4
		RETURNING last_turn_ms`, subject, now, gap.Milliseconds(), tx.Now)
	return time.Duration(turn-now) * time.Millisecond, err
}

// SpendChallenge reports whether this is the challenge's first use.
func (tx *Tx) SpendChallenge(challenge string, expires time.Time) (bool, error) {
	added, err := tx.execCount(`INSERT INTO spent_challenges (site_id, challenge, expires_at) VALUES ($1, $2, $3)
		ON CONFLICT DO NOTHING`, challenge, expires)
	return added == 1, err
}
