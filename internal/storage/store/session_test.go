package store

import (
	"path/filepath"
	"testing"
	"time"
)

func TestAnUpgradeMovesAnUnfinishedRecoveryFromTheAccountToItsSignIn(t *testing.T) {
	file := File(filepath.Join(t.TempDir(), "test.db"))
	const released = 12
	check(t, withOpen(t.Context(), file, released, func(db *DB) error {
		return db.Write(t.Context(), FirstSite, func(tx *Tx) error {
			return tx.execEach([]string{
				`INSERT INTO sites (id, settings, node_salt, secret, default_password, profile, statuses, languages)
					VALUES ($1, '{}', '', x'01', '', 'classic', '[]', '[]')`,
				`INSERT INTO users SELECT $1, column1, column1, column1, column1, 'recipient', 0, '', 14, x'01', 1, NULL, column2, '', '', '', '', ''
					FROM (VALUES ('recovering', 'a key'), ('new', ''))`,
				`INSERT INTO sessions (site_id, digest, user_id, created_at, expires_at)
					SELECT $1, CAST(id AS BLOB), id, 0, $2 FROM users`,
			}, time.Now().Add(time.Hour))
		})
	}))
	check(t, withOpen(t.Context(), file, latestVersion, func(db *DB) error {
		return db.Read(t.Context(), FirstSite, func(tx *Tx) error {
			users, err := tx.Users()
			for _, user := range users {
				session, err := tx.Session([]byte(user.ID))
				check(t, err)
				if recovering := user.ID == "recovering"; session.ByRecovery != recovering || user.PasswordChangeNeeded == recovering {
					t.Errorf("%s: by recovery %t, password change needed %t", user.ID, session.ByRecovery, user.PasswordChangeNeeded)
				}
			}
			return err
		})
	}))
}
