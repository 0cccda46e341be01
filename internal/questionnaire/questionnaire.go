// Package questionnaire checks questionnaires and reads them from files. For the
// command line it also checks and words answers, which the server never sees.
package questionnaire

import (
	_ "embed"
	"encoding/json"

	"letterlock/wire"
)

//go:embed default.json
var defaultJSON []byte

// Default returns the questionnaire that a new site starts with.
func Default() wire.Questionnaire {
	var q wire.Questionnaire
	if err := json.Unmarshal(defaultJSON, &q); err != nil {
		panic(err)
	}
	return q
}

// TitleQuestion picks the question whose answer names a report: the first short
// text, or failing that the first long one.
func TitleQuestion(q wire.Questionnaire) string {
	for _, wanted := range []wire.QuestionType{wire.ShortText, wire.LongText} {
		for _, step := range q.Steps {
			for _, question := range step.Questions {
				if question.Type == wanted {
					return question.ID
				}
			}
		}
	}
	return ""
}
