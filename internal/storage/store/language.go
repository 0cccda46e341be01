package store

import "letterlock/wire"

// LanguagesOff lists the languages that the site is not offered in.
func (tx *Tx) LanguagesOff() ([]string, error) {
	return queryOne(tx, func(off *[]string) []any { return []any{jsonColumn{off}} }, `SELECT languages_off FROM sites WHERE id = $1`)
}

// SaveLanguagesOff replaces that list.
func (tx *Tx) SaveLanguagesOff(off []string) error {
	return tx.exec(`UPDATE sites SET languages_off = $2 WHERE id = $1`, jsonColumn{append([]string{}, off...)})
}

// WordedLanguages lists the languages in which the site has reworded anything.
func (tx *Tx) WordedLanguages() ([]string, error) {
	return queryAll(tx, single[string], `SELECT language FROM wordings WHERE site_id = $1`)
}

// Wording returns what the site has reworded in one of those.
func (tx *Tx) Wording(language string) (wire.Wording, error) {
	return queryOne(tx, func(w *wire.Wording) []any { return []any{jsonColumn{w}} },
		`SELECT messages FROM wordings WHERE site_id = $1 AND language = $2`, language)
}

// SaveWording replaces all that the site has reworded in a language.
func (tx *Tx) SaveWording(language string, wording wire.Wording) error {
	if err := tx.exec(`DELETE FROM wordings WHERE site_id = $1 AND language = $2`, language); err != nil || len(wording) == 0 {
		return err
	}
	return tx.exec(`INSERT INTO wordings (site_id, language, messages) VALUES ($1, $2, $3)`, language, jsonColumn{wording})
}
