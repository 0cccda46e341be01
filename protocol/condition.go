package protocol

import (
	"maps"
	"slices"
)

// Choice is an option of a question, or with no option a consent that is given.
type Choice struct{ Question, Option string }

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

// Satisfy reports whether all of a condition's choices have been made, or unless all is set, any one.
func (c Chosen) Satisfy(choices []Choice, all bool) bool {
	if all {
		return !slices.ContainsFunc(choices, func(choice Choice) bool { return !c[choice] })
	}
	return slices.ContainsFunc(choices, func(choice Choice) bool { return c[choice] })
}
