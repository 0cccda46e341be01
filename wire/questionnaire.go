package wire

// QuestionnaireID names a questionnaire.
type QuestionnaireID string

// Questionnaire is what a whistleblower is asked.
type Questionnaire struct {
	Name  string `json:"name"`
	Steps []Step `json:"steps"`
}

// Step is one page of a questionnaire.
type Step struct {
	ID          string     `json:"id"`
	Title       Text       `json:"title"`
	Description Text       `json:"description,omitempty"`
	Questions   []Question `json:"questions"`
}

// QuestionType decides a question's control and the shape of its answer.
type QuestionType string

// The types of question.
const (
	ShortText    QuestionType = "short_text"
	LongText     QuestionType = "long_text"
	SingleChoice QuestionType = "single_choice"
	Files        QuestionType = "files"
)

// Question is one question. Its id is the key of its answer.
type Question struct {
	ID        string       `json:"id"`
	Type      QuestionType `json:"type" enum:"short_text,long_text,single_choice,files"`
	Label     Text         `json:"label"`
	Hint      Text         `json:"hint,omitempty"`
	Required  bool         `json:"required,omitempty"`
	MaxLength int          `json:"max_length,omitempty"`
	Options   []Option     `json:"options,omitempty"`
}

// Option is one choice. Its id is what the answer holds.
type Option struct {
	ID    string `json:"id"`
	Label Text   `json:"label"`
}
