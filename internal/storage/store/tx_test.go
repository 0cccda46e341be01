package store

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"letterlock/internal/fault"
)

func TestATransactionEndsAtItsFirstError(t *testing.T) {
	for name, fail := range map[string]func(tx *Tx, leave func()){
		"a rollback by SQLite": func(tx *Tx, _ func()) {
			_ = tx.exec(`INSERT OR ROLLBACK INTO spent_challenges VALUES ($1, $2, 0)`, secretRow(0))
		},
		"a broken constraint": func(tx *Tx, _ func()) { _ = tx.exec(insertSecret, secretRow(0), 0) },
		"an error in a later row": func(tx *Tx, _ func()) {
			_, _ = queryAll(tx, single[string], `SELECT json(column1) FROM (VALUES ('1'), ('not JSON')) WHERE $1 > 0`)
		},
		"a caller who has left": func(_ *Tx, leave func()) { leave() },
	} {
		t.Run(name, func(t *testing.T) {
			s := newSecrets(t)
			ctx, leave := context.WithCancel(t.Context())
			defer leave()
			err := s.Write(ctx, FirstSite, func(tx *Tx) error {
				check(t, tx.exec(insertSecret, secretRow(0), 0))
				fail(tx, leave)
				if _, err := tx.Site(); err == nil || tx.exec(insertSecret, secretRow(1), 1) == nil {
					t.Error("a statement ran after the error")
				}
				return nil
			})
			if stored := s.stored(); err == nil || len(stored) > 0 {
				t.Errorf("stored %v with %v", stored, err)
			}
			s.change(1, 0)
		})
	}
}

func TestAMissingRowDoesNotEndATransaction(t *testing.T) {
	newSecrets(t).write(func(tx *Tx) error {
		if _, err := tx.Logo(); !errors.Is(err, fault.NotFound) {
			return fmt.Errorf("looking for the logo gave %w", err)
		}
		return tx.SaveLogo([]byte{1})
	})
}

func TestAFullDatabaseRefusesAChangeAndStillErases(t *testing.T) {
	s := newSecrets(t)
	s.change(2000, 0)
	// SQLite raises the limit to the present size.
	_, err := s.engine.(*sqliteEngine).writer.ExecContext(t.Context(), `PRAGMA max_page_count = 1`)
	check(t, err)
	err = s.Write(t.Context(), FirstSite, func(tx *Tx) error {
		for number := range 1000 {
			_ = tx.exec(insertSecret, secretRow(s.next+number), s.next+number)
		}
		return nil
	})
	if !errors.Is(err, fault.DiskFull) {
		t.Errorf("got %v", err)
	}
	s.change(0, 1000)
	s.scrubAfterErasing()
	s.requireWholeAndClean()
}
