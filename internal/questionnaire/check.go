package questionnaire

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"unicode/utf8"

	"letterlock/internal/fault"
	"letterlock/protocol"
	"letterlock/wire"
)

const (
	maxBytes     = 1 << 20
	maxSteps     = 50
	maxQuestions = 500
	maxOptions   = 1000
	// maxNesting keeps the answers within the depth that browsers accept.
	maxNesting = 3
	maxName    = 200
	maxLabel   = 2000
	maxHint    = 20_000
	// The browser's own limits, for a question that sets none.
	shortAnswer = 1000
	longAnswer  = 100_000
)

var (
	idPattern = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)
	types     = []wire.QuestionType{
		wire.ShortText, wire.LongText, wire.Number, wire.Email, wire.Date,
		wire.SingleChoice, wire.MultipleChoice, wire.Consent, wire.Files, wire.Group,
	}
)

// offer records every choice that a question has, for the conditions that come after it to depend on.
func offer(earlier protocol.Chosen, question wire.Question) {
	if question.Type == wire.Consent {
		earlier.Record(question.ID, true)
	}
	for _, option := range question.Options {
		earlier.Record(question.ID, option.ID)
	}
}

func hasOptions(t wire.QuestionType) bool { return t == wire.SingleChoice || t == wire.MultipleChoice }

// Check refuses a questionnaire that a browser could not show or that nobody could complete.
func Check(q wire.Questionnaire) error {
	const whole = "The questionnaire"
	if err := fault.CheckLine("The questionnaire's name", q.Name); err != nil {
		return err
	}
	if utf8.RuneCountInString(q.Name) > maxName {
		return invalid(whole, "name", "has a name of more than %d characters", maxName)
	}
	if len(q.Steps) == 0 || len(q.Steps) > maxSteps {
		return invalid(whole, "steps", "needs 1 to %d steps", maxSteps)
	}
	c, earlier := checker{ids: map[string]bool{}}, protocol.Chosen{}
	for i, step := range q.Steps {
		where := fmt.Sprintf("Step %d", i+1)
		err := cmp.Or(
			c.checkID(where, step.ID),
			fault.CheckText(where+"'s title", step.Title, maxLabel),
			fault.CheckText(where+"'s description", step.Description, maxHint),
			checkCondition(where, step.ShowIf, earlier),
		)
		if err != nil {
			return err
		}
		if err := c.checkQuestions(where, where+", question ", step.Questions, earlier, 0); err != nil {
			return err
		}
	}
	if document, err := json.Marshal(q); err != nil || len(document) > maxBytes {
		return fault.New(fault.TooLarge, "bad_questionnaire", "The questionnaire is larger than %d MiB.", maxBytes>>20).Because("size", nil)
	}
	return nil
}

type checker struct {
	ids       map[string]bool
	questions int
}

func (c *checker) checkID(where, id string) error {
	if !idPattern.MatchString(id) || c.ids[id] {
		return invalid(where, "id", "needs an id of its own, of up to 64 letters, digits, - or _")
	}
	c.ids[id] = true
	return nil
}

func (c *checker) checkQuestions(parent, prefix string, questions []wire.Question, earlier protocol.Chosen, nesting int) error {
	if len(questions) == 0 {
		return invalid(parent, "empty", "has no questions")
	}
	if nesting > maxNesting {
		return invalid(parent, "nesting", "nests groups more than %d deep", maxNesting)
	}
	for i, question := range questions {
		where := fmt.Sprint(prefix, i+1)
		if c.questions++; c.questions > maxQuestions {
			return invalid(where, "limit", "is past the limit of %d questions", maxQuestions)
		}
		if err := cmp.Or(c.checkID(where, question.ID), checkQuestion(where, question), checkCondition(where, question.ShowIf, earlier)); err != nil {
			return err
		}
		offer(earlier, question)
		if question.Type == wire.Group {
			if err := c.checkQuestions(where, where+".", question.Questions, earlier.InEntry(question.Repeatable), nesting+1); err != nil {
				return err
			}
		}
	}
	return nil
}

func checkQuestion(where string, q wire.Question) error {
	switch {
	case !slices.Contains(types, q.Type):
		return invalid(where, "type", "has an unknown type")
	case q.MinLength < 0 || q.MaxLength < 0 || q.MaxLength > longAnswer || q.MinLength > cmp.Or(q.MaxLength, longestAnswer(q)):
		return invalid(where, "length", "needs a minimum length that is no more than its maximum, which can be up to %d", longAnswer)
	case hasOptions(q.Type) && (len(q.Options) == 0 || len(q.Options) > maxOptions):
		return invalid(where, "options", "needs 1 to %d options", maxOptions)
	case !hasOptions(q.Type) && len(q.Options) > 0:
		return invalid(where, "type", "has options but is not a choice")
	case q.Type != wire.Group && (len(q.Questions) > 0 || q.Repeatable):
		return invalid(where, "type", "has questions or repeats but is not a group")
	}
	options := checker{ids: map[string]bool{}}
	for i, option := range q.Options {
		where := fmt.Sprintf("%s, option %d", where, i+1)
		if err := cmp.Or(options.checkID(where, option.ID), fault.CheckRequiredText(where, option.Label, maxLabel)); err != nil {
			return invalid(where, "text", "needs a label of up to %d characters, and an id of its own", maxLabel)
		}
	}
	if err := cmp.Or(fault.CheckRequiredText(where+"'s label", q.Label, maxLabel), fault.CheckText(where+"'s hint", q.Hint, maxHint)); err != nil {
		return fault.New(fault.Invalid, "bad_questionnaire", "%v", err).Because(locate(where, "text"))
	}
	return nil
}

func checkCondition(where string, condition *wire.Condition, earlier protocol.Chosen) error {
	if condition == nil {
		return nil
	}
	if len(condition.Choices) == 0 || slices.ContainsFunc(condition.Choices, func(c wire.Choice) bool { return !earlier[protocol.Choice(c)] }) {
		return invalid(where, "condition", "depends on an answer that does not come before it")
	}
	return nil
}
