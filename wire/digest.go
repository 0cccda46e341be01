package wire

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"maps"
	"slices"
	"strconv"
	"strings"

	"letterlock/protocol"
)

// In returns the text in some languages, which are tags without region or script, with commas between them. If it has
// none of them, that is its English, or else all of it. For no languages, it is all of it too.
func (t Text) In(languages string) Text {
	if languages == "" {
		return t
	}
	for _, wanted := range [][]string{strings.Split(languages, ","), {"en"}} {
		kept, isWorded := Text{}, false
		for tag, text := range t {
			if base, _, _ := strings.Cut(tag, "-"); slices.Contains(wanted, base) {
				kept[tag], isWorded = text, isWorded || text != ""
			}
		}
		if isWorded {
			return kept
		}
	}
	return t
}

// SHA256 returns the digest of all that gives the answers their meaning, with each text [Text.In] the languages.
// docs/protocol.md has its exact form, which no later field may change.
func (q Questionnaire) SHA256(languages string) string {
	d := digester{sha256.New(), languages}
	d.number(len(q.Steps))
	for _, step := range q.Steps {
		d.text(step.Title)
		d.text(step.Description)
		d.condition(step.ShowIf)
		d.questions(step.Questions)
	}
	return hex.EncodeToString(d.hash.Sum(nil))
}

// Matches reports whether these are the questions that a whistleblower signed.
func (q Questionnaire) Matches(sent protocol.Sent) bool {
	// The list is gone through for every text, and a hostile whistleblower chooses it.
	const maxLanguagesSize = 64
	if len(sent.ShownLanguages) > maxLanguagesSize {
		return false
	}
	return (sent.QuestionnaireSHA256 == "" || sent.QuestionnaireSHA256 == q.SHA256("")) &&
		(sent.ShownSHA256 == "" || sent.ShownSHA256 == q.SHA256(sent.ShownLanguages))
}

type digester struct {
	hash      hash.Hash
	languages string
}

func (d digester) strings(values ...string) {
	for _, value := range values {
		fmt.Fprintf(d.hash, "%d:%s", len(value), value)
	}
}

func (d digester) number(n int) { d.strings(strconv.Itoa(n)) }

func (d digester) text(text Text) {
	text = text.In(d.languages)
	d.number(len(text))
	for _, tag := range slices.Sorted(maps.Keys(text)) {
		d.strings(tag, text[tag])
	}
}

func (d digester) condition(condition *Condition) {
	if condition == nil {
		condition = &Condition{}
	}
	d.strings(strconv.FormatBool(condition.All))
	d.number(len(condition.Choices))
	for _, choice := range condition.Choices {
		d.strings(choice.Question, choice.Option)
	}
}

func (d digester) questions(questions []Question) {
	d.number(len(questions))
	for _, question := range questions {
		d.strings(question.ID, string(question.Type), strconv.FormatBool(question.Repeatable))
		d.text(question.Label)
		d.text(question.Hint)
		d.condition(question.ShowIf)
		d.number(len(question.Options))
		for _, option := range question.Options {
			d.strings(option.ID)
			d.text(option.Label)
		}
		d.questions(question.Questions)
	}
}
