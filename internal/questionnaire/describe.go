package questionnaire

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"letterlock/wire"
)

// Line is one answer, worded for reading.
type Line struct {
	Label string `json:"label"`
	Text  string `json:"text"`
}

// Describe words answers that were decoded from JSON, and may have any shape, in the
// questionnaire's order. An answer to no known question comes last, under its id.
func Describe(q wire.Questionnaire, answers map[string]any) []Line {
	var questions []wire.Question
	for _, step := range q.Steps {
		questions = append(questions, step.Questions...)
	}
	return describe(questions, answers, "")
}

func describe(questions []wire.Question, answers map[string]any, prefix string) []Line {
	lines, unclaimed := []Line{}, maps.Clone(answers)
	for _, q := range questions {
		if value, answered := unclaimed[q.ID]; answered {
			delete(unclaimed, q.ID)
			lines = append(lines, describeAnswer(q, value, prefix+q.Label.String())...)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(unclaimed)) {
		lines = append(lines, Line{prefix + id, asText(unclaimed[id])})
	}
	return slices.DeleteFunc(lines, func(line Line) bool { return line.Text == "" })
}

func describeAnswer(q wire.Question, value any, label string) []Line {
	list, isList := value.([]any)
	switch {
	case q.Type == wire.Group && isList:
		return describeEntries(q, list, label)
	case q.Type == wire.Files && isList:
		return []Line{{label, fmt.Sprintf("Files: %d", len(list))}}
	case q.Type == wire.Consent && value == true:
		return []Line{{label, "Agreed"}}
	case hasOptions(q.Type) && isList:
		labels := make([]string, len(list))
		for i, choice := range list {
			labels[i] = optionLabel(q, choice)
		}
		return []Line{{label, strings.Join(labels, "\n")}}
	}
	return []Line{{label, optionLabel(q, value)}}
}

func describeEntries(group wire.Question, entries []any, label string) (lines []Line) {
	for i, entry := range entries {
		numbered := label
		if group.Repeatable {
			numbered = fmt.Sprint(label, " ", i+1)
		}
		if answers, isObject := entry.(map[string]any); isObject {
			lines = append(lines, describe(group.Questions, answers, numbered+" › ")...)
		} else {
			lines = append(lines, Line{numbered, asText(entry)})
		}
	}
	return lines
}

func optionLabel(q wire.Question, choice any) string {
	if i := slices.IndexFunc(q.Options, func(option wire.Option) bool { return choice == option.ID }); i >= 0 {
		return cmp.Or(q.Options[i].Label.String(), q.Options[i].ID)
	}
	return asText(choice)
}

func asText(value any) string {
	if text, isText := value.(string); isText {
		return text
	}
	encoded, _ := json.Marshal(value)
	return string(encoded)
}
