package globaleaks2

import (
	"cmp"
	"encoding/json"
	"fmt"

	"letterlock/internal/questionnaire"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// schema is the questions that some reports answered. Unlike a live questionnaire
// it is only ever read, so it keeps every id and needs no conditions or limits.
type schema struct {
	fields        []questionnaire.Field
	version       string
	titleQuestion string
}

func (im *importer) schemaOf(hash string) *schema {
	if known := im.schemas[hash]; known != nil {
		return known
	}
	var steps []questionnaire.Field
	stored := im.old.one(`SELECT schema FROM archivedschema WHERE hash = ? AND type = 'questionnaire'`, hash)
	s := &schema{}
	// A value of an unexpected type is skipped, and the rest still read.
	if json.Unmarshal([]byte(stored.text("schema")), &steps) != nil && len(steps) == 0 {
		im.omit(fmt.Sprintf("Archived questions %q", hash), "are missing or unreadable, so their answers show under ids; "+
			"grouped answers could be an identity, and are guarded like one")
	}
	asked := wire.Questionnaire{Name: "Imported", Steps: []wire.Step{}}
	for _, step := range questionnaire.InDisplayOrder(steps) {
		s.fields = append(s.fields, questionnaire.InDisplayOrder(step.Children)...)
		asked.Steps = append(asked.Steps, wire.Step{ID: step.ID, Title: im.label(step), Questions: im.questionsOf(step.Children)})
	}
	s.titleQuestion = questionnaire.TitleQuestion(asked)
	im.write(func(tx *store.Tx) (err error) {
		s.version, err = tx.AddQuestionnaireVersion(asked)
		return err
	})
	im.schemas[hash] = s
	return s
}

func (im *importer) label(field questionnaire.Field) wire.Text {
	text, _ := questionnaire.ForeignText(im.inSiteLanguages(field.Label))
	return text
}

// mainLabel is the label in the site's main language.
func (im *importer) mainLabel(field questionnaire.Field) string {
	label := im.label(field)
	return cmp.Or(label[cmp.Or(im.site.Languages...)], label.String(), field.ID)
}

func (im *importer) questionsOf(fields []questionnaire.Field) []wire.Question {
	questions := []wire.Question{}
	for _, field := range questionnaire.InDisplayOrder(fields) {
		if field.IsIdentity() {
			continue
		}
		question := wire.Question{ID: field.ID, Type: cmp.Or(field.NearestType(), wire.LongText), Label: im.label(field)}
		for _, option := range questionnaire.InDisplayOrder(field.Options) {
			question.Options = append(question.Options, wire.Option{ID: option.ID, Label: im.label(option)})
		}
		if question.Type == wire.Group {
			question.Questions, question.Repeatable = im.questionsOf(field.Children), questionnaire.IsSet(field.MultiEntry)
		}
		questions = append(questions, question)
	}
	return questions
}
