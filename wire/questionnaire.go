package wire

import "letterlock/protocol"

// QuestionnaireID names a questionnaire.
type QuestionnaireID string

// Questionnaire is what a whistleblower is asked. It is also the format of an exported file.
type Questionnaire struct {
	Name  string `json:"name"`
	Steps []Step `json:"steps"`
}

// NewQuestionnaire creates a questionnaire.
type NewQuestionnaire struct {
	ID QuestionnaireID `json:"id,omitempty" pattern:"^[0-9a-f]{32}$" doc:"Of the client's choosing, so that a repeat stores it once."`
	Questionnaire
}

// StoredQuestionnaire is a questionnaire that channels can use.
type StoredQuestionnaire struct {
	ID QuestionnaireID `json:"id"`
	Questionnaire
}

// Questionnaires lists a site's questionnaires, oldest first.
type Questionnaires struct {
	Questionnaires []StoredQuestionnaire `json:"questionnaires"`
}

// ImportedQuestionnaire is the result of an import.
type ImportedQuestionnaire struct {
	StoredQuestionnaire
	NotCarriedOver []Omission `json:"not_carried_over"`
}

// Omission is something in an imported file that was left out or changed.
type Omission struct {
	Where  string `json:"where" doc:"The label of the step or question."`
	Code   string `json:"code"`
	Detail string `json:"detail"`
}

// Step is one page of a questionnaire.
type Step struct {
	ID          string     `json:"id"`
	Title       Text       `json:"title,omitempty"`
	Description Text       `json:"description,omitempty"`
	ShowIf      *Condition `json:"show_if,omitempty"`
	Questions   []Question `json:"questions"`
}

// QuestionType decides a question's control and the shape of its answer.
type QuestionType string

// The types of question.
const (
	ShortText      QuestionType = "short_text"
	LongText       QuestionType = "long_text"
	Number         QuestionType = "number"
	Email          QuestionType = "email"
	Date           QuestionType = "date"
	SingleChoice   QuestionType = "single_choice"
	MultipleChoice QuestionType = "multiple_choice"
	Consent        QuestionType = "consent"
	Files          QuestionType = "files"
	Group          QuestionType = "group"
)

// Question is one question. Its id is the key of its answer.
type Question struct {
	ID        string       `json:"id"`
	Type      QuestionType `json:"type" enum:"short_text,long_text,number,email,date,single_choice,multiple_choice,consent,files,group"`
	Label     Text         `json:"label"`
	Hint      Text         `json:"hint,omitempty"`
	Required  bool         `json:"required,omitempty"`
	MinLength int          `json:"min_length,omitempty"`
	MaxLength int          `json:"max_length,omitempty"`
	Options   []Option     `json:"options,omitempty"`
	ShowIf    *Condition   `json:"show_if,omitempty"`
	// Questions and Repeatable belong to a group.
	Questions  []Question `json:"questions,omitempty"`
	Repeatable bool       `json:"repeatable,omitempty"`
}

// Option is one choice. Its id is what the answer holds.
type Option struct {
	ID    string `json:"id"`
	Label Text   `json:"label"`
}

// Condition shows a step or question only after earlier answers.
type Condition struct {
	Choices []Choice `json:"choices"`
	All     bool     `json:"all,omitempty" doc:"Needs all of the choices, not just one."`
}

// Holds reports whether a step or question with this condition, or with none, is on show.
func (c *Condition) Holds(chosen protocol.Chosen) bool {
	if c == nil {
		return true
	}
	choices := make([]protocol.Choice, len(c.Choices))
	for i, choice := range c.Choices {
		choices[i] = protocol.Choice(choice)
	}
	return chosen.Satisfy(choices, c.All)
}

// Choice is an option of an earlier question.
type Choice struct {
	Question string `json:"question"`
	Option   string `json:"option,omitempty" doc:"Absent for a consent, which counts when it is given."`
}
