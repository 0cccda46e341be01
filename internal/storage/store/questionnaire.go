package store

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"

	"letterlock/wire"
)

// QuestionnaireVersion returns a questionnaire as it was saved. Versions never
// change, so a report keeps the questions that it answered.
func (tx *Tx) QuestionnaireVersion(version string) (wire.Questionnaire, error) {
	return queryOne(tx, func(q *wire.Questionnaire) []any { return []any{jsonColumn{q}} },
		`SELECT document FROM questionnaire_versions WHERE site_id = $1 AND version = $2`, version)
}

// HasQuestionnaireVersion reports whether a version is one of the site's.
func (tx *Tx) HasQuestionnaireVersion(version string) (bool, error) {
	return queryOne(tx, single[bool], `SELECT EXISTS (SELECT 1 FROM questionnaire_versions WHERE site_id = $1 AND version = $2)`, version)
}

// AddQuestionnaireVersion stores a questionnaire under a name derived from its content.
func (tx *Tx) AddQuestionnaireVersion(q wire.Questionnaire) (string, error) {
	document, err := json.Marshal(q)
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256(document)
	version := hex.EncodeToString(sum[:16])
	return version, tx.exec(`INSERT INTO questionnaire_versions (site_id, version, document) VALUES ($1, $2, $3)
		ON CONFLICT DO NOTHING`, version, string(document))
}

// SaveQuestionnaire creates a questionnaire or gives it a new current version.
func (tx *Tx) SaveQuestionnaire(id wire.QuestionnaireID, q wire.Questionnaire) error {
	version, err := tx.AddQuestionnaireVersion(q)
	if err != nil {
		return err
	}
	return tx.exec(`INSERT INTO questionnaires (site_id, id, position, version)
		VALUES ($1, $2, (SELECT coalesce(max(position), 0) + 1 FROM questionnaires WHERE site_id = $1), $3)
		ON CONFLICT (site_id, id) DO UPDATE SET version = $3`, id, version)
}

// QuestionnaireIDs lists the site's questionnaires, oldest first.
func (tx *Tx) QuestionnaireIDs() ([]wire.QuestionnaireID, error) {
	return queryAll(tx, single[wire.QuestionnaireID], `SELECT id FROM questionnaires WHERE site_id = $1 ORDER BY position`)
}

// Questionnaire returns a questionnaire's current version.
func (tx *Tx) Questionnaire(id wire.QuestionnaireID) (wire.Questionnaire, error) {
	version, err := queryOne(tx, single[string], `SELECT version FROM questionnaires WHERE site_id = $1 AND id = $2`, id)
	if err != nil {
		return wire.Questionnaire{}, err
	}
	return tx.QuestionnaireVersion(version)
}

// DeleteQuestionnaire deletes a questionnaire that no channel uses. Its versions stay.
func (tx *Tx) DeleteQuestionnaire(id wire.QuestionnaireID) error {
	return tx.exec(`DELETE FROM questionnaires WHERE site_id = $1 AND id = $2`, id)
}
