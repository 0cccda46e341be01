package protocol

import (
	"maps"
	"slices"
)

// Condition shows a step or question only after earlier answers.
type Condition struct {
	Choices []Choice `json:"choices"`
	All     bool     `json:"all,omitempty" doc:"Needs all of the choices, not just one."`
}

// Choice is an option of an earlier question.
type Choice struct {
	Question string `json:"question"`
	Option   string `json:"option,omitempty" doc:"Absent for a consent, which counts when it is given."`
}

// Chosen holds the choices that have been made so far, in the order of the questions that are on show.
// testdata/conditions.json holds the browser's copy of these rules to them.
type Chosen map[Choice]bool

// Record adds an answer: a consent, an option's id, or a list of those.
func (c Chosen) Record(question string, answer any) {
	switch answer := answer.(type) {
	case bool:
		c[Choice{Question: question}] = answer
	case string:
		c[Choice{Question: question, Option: answer}] = true
	case []string:
		for _, option := range answer {
			c.Record(question, option)
		}
	}
}

// InEntry returns the choices for one entry of a group. What is answered in a
// repeatable group has several values, so it counts only inside its own entry.
func (c Chosen) InEntry(repeatable bool) Chosen {
	if repeatable {
		return maps.Clone(c)
	}
	return c
}

// Satisfy reports whether a step or question with this condition, or with none, is on show.
func (c Chosen) Satisfy(condition *Condition) bool {
	if condition == nil {
		return true
	}
	if condition.All {
		return !slices.ContainsFunc(condition.Choices, func(choice Choice) bool { return !c[choice] })
	}
	return slices.ContainsFunc(condition.Choices, func(choice Choice) bool { return c[choice] })
}
