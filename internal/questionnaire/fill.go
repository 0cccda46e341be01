package questionnaire

import (
	"letterlock/protocol"
	"letterlock/wire"
)

// MaxEntries bounds a repeatable group.
const MaxEntries = 50

// Respondent is a person at a prompt, or a file of answers.
type Respondent interface {
	// Begin announces a step.
	Begin(step wire.Step)
	// Answer returns what [Answer] made of the reply to a question.
	Answer(q wire.Question) (any, error)
	// Entry returns who answers a group's next entry, or nil after its last. So
	// far it has had offered entries, of which filled were not left empty.
	Entry(group wire.Question, offered, filled int) (Respondent, error)
}

// Fill puts to r the questions that a browser would show, and returns the body of the answers item.
func Fill(q wire.Questionnaire, r Respondent) (map[string]any, error) {
	answers, made := map[string]any{}, protocol.Chosen{}
	for _, step := range q.Steps {
		if !step.ShowIf.Holds(made) {
			continue
		}
		r.Begin(step)
		if err := fillQuestions(step.Questions, r, made, answers); err != nil {
			return nil, err
		}
	}
	return answers, nil
}

func fillQuestions(questions []wire.Question, r Respondent, made protocol.Chosen, answers map[string]any) error {
	for _, q := range questions {
		if !q.ShowIf.Holds(made) {
			continue
		}
		answer, err := fillQuestion(q, r, made)
		if err != nil {
			return err
		}
		if answer != nil {
			answers[q.ID] = answer
			made.Record(q.ID, answer)
		}
	}
	return nil
}

func fillQuestion(q wire.Question, r Respondent, made protocol.Chosen) (any, error) {
	if q.Type != wire.Group {
		return r.Answer(q)
	}
	var entries []map[string]any
	for offered := 0; ; offered++ {
		inner, err := r.Entry(q, offered, len(entries))
		if err != nil || (inner == nil && entries == nil) {
			return nil, err
		} else if inner == nil {
			return entries, nil
		}
		entry := map[string]any{}
		if err := fillQuestions(q.Questions, inner, made.InEntry(q.Repeatable), entry); err != nil {
			return nil, err
		}
		if len(entry) > 0 {
			entries = append(entries, entry)
		}
	}
}

// EntryLimit returns how many entries a group can have.
func EntryLimit(group wire.Question) int {
	if group.Repeatable {
		return MaxEntries
	}
	return 1
}
