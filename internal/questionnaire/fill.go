package questionnaire

import (
	"slices"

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
	answers, made := map[string]any{}, choices{}
	for _, step := range q.Steps {
		if !made.satisfy(step.ShowIf) {
			continue
		}
		r.Begin(step)
		if err := fillQuestions(step.Questions, r, made, answers); err != nil {
			return nil, err
		}
	}
	return answers, nil
}

func fillQuestions(questions []wire.Question, r Respondent, made choices, answers map[string]any) error {
	for _, q := range questions {
		if !made.satisfy(q.ShowIf) {
			continue
		}
		answer, err := fillQuestion(q, r, made)
		if err != nil {
			return err
		}
		if answer != nil {
			answers[q.ID] = answer
			made.record(q, answer)
		}
	}
	return nil
}

func fillQuestion(q wire.Question, r Respondent, made choices) (any, error) {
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
		if err := fillQuestions(q.Questions, inner, made.within(q.Repeatable), entry); err != nil {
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

func (c choices) record(q wire.Question, answer any) {
	switch answer := answer.(type) {
	case bool:
		c[wire.Choice{Question: q.ID}] = answer
	case string:
		c[wire.Choice{Question: q.ID, Option: answer}] = true
	case []string:
		for _, option := range answer {
			c.record(q, option)
		}
	}
}

func (c choices) satisfy(condition *wire.Condition) bool {
	if condition == nil {
		return true
	}
	if condition.All {
		return !slices.ContainsFunc(condition.Choices, func(choice wire.Choice) bool { return !c[choice] })
	}
	return slices.ContainsFunc(condition.Choices, func(choice wire.Choice) bool { return c[choice] })
}
