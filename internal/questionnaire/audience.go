package questionnaire

import (
	"maps"
	"slices"
	"strings"

	"letterlock/internal/fault"
	"letterlock/wire"
)

const maxAudience = 8

var errBadAudience = fault.New(fault.Invalid, "invalid", "languages must be at most %d tags such as en, with commas between them.", maxAudience)

// Audience is the languages that a visitor reads, without region or script, sorted and with commas
// between them. The empty one reads all.
type Audience string

// ParseAudience reads a list of language tags with commas between them.
func ParseAudience(list string) (Audience, error) {
	if list == "" {
		return "", nil
	}
	tags := strings.SplitN(list, ",", maxAudience+1)
	for i, tag := range tags {
		if i == maxAudience || !fault.IsLanguageTag(tag) {
			return "", errBadAudience
		}
		tags[i] = baseOf(tag)
	}
	slices.Sort(tags)
	return Audience(strings.Join(slices.Compact(tags), ",")), nil
}

func baseOf(tag string) string {
	base, _, _ := strings.Cut(tag, "-")
	return base
}

// Reads reports whether a tag is one of the languages, in any region or script.
func (a Audience) Reads(tag string) bool {
	return a == "" || slices.Contains(strings.Split(string(a), ","), baseOf(tag))
}

// Narrow drops from texts the languages that the audience does not read. If it reads none of one, that keeps English, or else all.
func (a Audience) Narrow(texts ...wire.Text) {
	for _, text := range texts {
		kept := text.In(string(a))
		maps.DeleteFunc(text, func(tag, _ string) bool {
			_, isKept := kept[tag]
			return !isKept
		})
	}
}

// NarrowAll narrows every text of a questionnaire.
func (a Audience) NarrowAll(q wire.Questionnaire) {
	for _, step := range q.Steps {
		a.Narrow(step.Title, step.Description)
		a.narrowQuestions(step.Questions)
	}
}

func (a Audience) narrowQuestions(questions []wire.Question) {
	for _, question := range questions {
		a.Narrow(question.Label, question.Hint)
		for _, option := range question.Options {
			a.Narrow(option.Label)
		}
		a.narrowQuestions(question.Questions)
	}
}
