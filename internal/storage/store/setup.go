package store

import "letterlock/wire"

// Setup says how far the site's first start has come.
func (tx *Tx) Setup() (wire.Setup, error) {
	return queryOne(tx, func(s *wire.Setup) []any { return []any{jsonColumn{&s.Done}, &s.HadReports} },
		`SELECT setup_done, last_report > 0 FROM sites WHERE id = $1`)
}

// SaveSetupDone replaces the list of completed steps.
func (tx *Tx) SaveSetupDone(done []wire.SetupStep) error {
	return tx.exec(`UPDATE sites SET setup_done = $2 WHERE id = $1`, jsonColumn{done})
}
