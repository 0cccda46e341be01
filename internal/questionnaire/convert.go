package questionnaire

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"letterlock/protocol"
	"letterlock/wire"
)

var foreignTypes = map[string]wire.QuestionType{
	"inputbox": wire.ShortText, "textarea": wire.LongText, "number": wire.Number, "email": wire.Email, "date": wire.Date,
	"selectbox": wire.SingleChoice, "multichoice": wire.SingleChoice, "checkbox": wire.MultipleChoice,
	"tos": wire.Consent, "fileupload": wire.Files, "voice": wire.Files, "fieldgroup": wire.Group, "daterange": wire.Group,
}

// NearestType returns the type that is most like the field's, or "" if it is unknown.
func (f Field) NearestType() wire.QuestionType { return foreignTypes[f.Type] }

type converter struct {
	omissions []wire.Omission
	noted     map[wire.Omission]bool
	usedIDs   map[string]bool
	// renamed finds a converted option by its ids in the file.
	renamed map[wire.Choice]wire.Choice
}

// Convert returns the nearest Letterlock questionnaire, and every way in which it differs.
func (g GlobaLeaks) Convert() (wire.Questionnaire, []wire.Omission) {
	c := &converter{omissions: []wire.Omission{}, noted: map[wire.Omission]bool{}, usedIDs: map[string]bool{}, renamed: map[wire.Choice]wire.Choice{}}
	isGap := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }
	name := strings.Join(strings.FieldsFunc(c.text(Field{}, maxName, g.Name).String(), isGap), " ")
	q := wire.Questionnaire{Name: cmp.Or(name, "Imported questionnaire")}
	earlier := protocol.Chosen{}
	for _, foreign := range InDisplayOrder(g.Steps) {
		step := wire.Step{
			ID: freeID(c.usedIDs, foreign.ID), ShowIf: c.condition(foreign, earlier),
			Title: c.text(foreign, maxLabel, foreign.Label), Description: c.text(foreign, maxHint, foreign.Description),
		}
		if step.Questions = c.questions(foreign.Children, earlier, 0); len(step.Questions) == 0 {
			c.omit(foreign, "empty")
			continue
		}
		q.Steps = append(q.Steps, step)
	}
	return q, c.omissions
}

func (c *converter) omit(field Field, code string) {
	label, _ := ForeignText(field.Label)
	if noted := omission(cmp.Or(label.String(), field.ID), code); !c.noted[noted] {
		c.noted[noted] = true
		c.omissions = append(c.omissions, noted)
	}
}

// freeID keeps an id if it can. A template that is used twice repeats its questions' ids.
func freeID(used map[string]bool, id string) string {
	for n := len(used); !idPattern.MatchString(id) || used[id]; n++ {
		id = fmt.Sprint("imported-", n)
	}
	used[id] = true
	return id
}

// text joins the parts, language by language.
func (c *converter) text(field Field, limit int, parts ...any) wire.Text {
	joined := wire.Text{}
	for _, part := range parts {
		text, whole := ForeignText(part)
		if !whole {
			c.omit(field, "language")
		}
		for language, words := range text {
			joined[language] = strings.TrimSpace(joined[language] + "\n" + words)
		}
	}
	for language, words := range joined {
		if runes := []rune(words); len(runes) > limit {
			joined[language] = string(runes[:limit])
			c.omit(field, "shortened")
		}
	}
	return joined
}

func (c *converter) label(field Field, value any) wire.Text {
	label := c.text(field, maxLabel, value)
	if len(label) == 0 {
		c.omit(field, "no_label")
		return wire.Text{"en": "…"}
	}
	return label
}

func (c *converter) condition(field Field, earlier protocol.Chosen) *wire.Condition {
	if IsSet(field.TriggeredByScore) {
		c.omit(field, "score")
	}
	// If any trigger is sufficient, the others can never be what reveals the field.
	triggers := slices.DeleteFunc(slices.Clone(field.TriggeredByOptions), func(t Trigger) bool { return !IsSet(t.Sufficient) })
	condition := &wire.Condition{}
	if len(triggers) == 0 {
		triggers, condition.All = field.TriggeredByOptions, len(field.TriggeredByOptions) > 1
	}
	for _, trigger := range triggers {
		choice := c.renamed[wire.Choice{Question: trigger.Field, Option: trigger.Option}]
		if !earlier[protocol.Choice(choice)] {
			c.omit(field, "condition")
			return nil
		}
		condition.Choices = append(condition.Choices, choice)
	}
	if len(triggers) == 0 {
		return nil
	}
	return condition
}

func (c *converter) questions(fields []Field, earlier protocol.Chosen, nesting int) (questions []wire.Question) {
	for _, field := range InDisplayOrder(fields) {
		field.Type = strings.ToLower(strings.TrimSpace(field.Type))
		isGroup := foreignTypes[field.Type] == wire.Group
		switch {
		case field.IsIdentity():
			c.omit(field, "identity")
		case isGroup && nesting == maxNesting:
			c.omit(field, "nesting")
			questions = append(questions, c.questions(groupMembers(field), earlier, nesting)...)
		case !isGroup && IsSet(field.MultiEntry) && foreignTypes[field.Type] != wire.Files:
			// Here only groups repeat, so the question gets one of its own.
			group := Field{Type: "fieldgroup", Label: field.Label, MultiEntry: true, TriggeredByOptions: field.TriggeredByOptions}
			field.MultiEntry, field.TriggeredByOptions = false, nil
			group.Children = []Field{field}
			questions = append(questions, c.questions([]Field{group}, earlier, nesting)...)
		default:
			if question, ok := c.question(field, earlier, nesting); ok {
				questions = append(questions, question)
			} else {
				c.omit(field, "empty")
			}
		}
	}
	return questions
}

func groupMembers(field Field) []Field {
	if field.Type != "daterange" {
		return field.Children
	}
	return []Field{{Type: "date", Label: "From", Required: field.Required}, {Type: "date", Label: "To", Required: field.Required}}
}

func (c *converter) question(field Field, earlier protocol.Chosen, nesting int) (q wire.Question, ok bool) {
	q = wire.Question{
		ID: freeID(c.usedIDs, field.ID), Type: c.questionType(field), Required: IsSet(field.Required),
		Hint: c.text(field, maxHint, field.Description, field.Hint), ShowIf: c.condition(field, earlier),
	}
	label := field.Label
	switch q.Type {
	case wire.ShortText, wire.LongText:
		q.MaxLength = number(field.Attrs["max_len"].Value)
		q.MinLength = min(number(field.Attrs["min_len"].Value), cmp.Or(q.MaxLength, shortAnswer))
	case wire.Consent:
		terms := []any{field.Description, field.Hint, field.Attrs["text"].Value, field.Attrs["clause"].Value}
		for _, name := range []string{"checkbox_label", "agreement_statement"} {
			if statement := field.Attrs[name].Value; IsSet(statement) {
				terms, label = append([]any{label}, terms...), statement
			}
		}
		q.Hint = c.text(field, maxHint, terms...)
	case wire.SingleChoice, wire.MultipleChoice:
		if q.Options = c.options(field, q.ID); len(q.Options) == 0 {
			return q, false
		}
	case wire.Group:
		q.Required, q.Repeatable = false, IsSet(field.MultiEntry)
		if q.Questions = c.questions(groupMembers(field), earlier.InEntry(q.Repeatable), nesting+1); len(q.Questions) == 0 {
			return q, false
		}
	}
	q.Label = c.label(field, label)
	offer(earlier, q)
	return q, true
}

// questionType also notes the settings that no type here has.
func (c *converter) questionType(field Field) wire.QuestionType {
	isSet := func(names ...string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return IsSet(field.Attrs[name].Value) })
	}
	questionType, known := foreignTypes[field.Type]
	validation := fmt.Sprint(field.Attrs["input_validation"].Value)
	validated := field.Type == "inputbox" && (validation == "email" || validation == "number")
	if validated {
		questionType = foreignTypes[validation]
	}
	for _, check := range []struct {
		code    string
		applies bool
	}{
		{"unknown_type", !known},
		{"voice", field.Type == "voice"},
		{"date_range", field.Type == "daterange"},
		{"date_limits", isSet("min_date", "max_date")},
		{"pattern", !validated && isSet("input_validation", "regexp")},
		{"attachment", isSet("attachment_url", "multimedia_url")},
	} {
		if check.applies {
			c.omit(field, check.code)
		}
	}
	return cmp.Or(questionType, wire.LongText)
}

func (c *converter) options(field Field, questionID string) (options []wire.Option) {
	used := map[string]bool{}
	for _, foreign := range InDisplayOrder(field.Options) {
		option := wire.Option{ID: freeID(used, foreign.ID), Label: c.label(field, foreign.Label)}
		options = append(options, option)
		c.renamed[wire.Choice{Question: field.ID, Option: foreign.ID}] = wire.Choice{Question: questionID, Option: option.ID}
		for _, extra := range []struct {
			code  string
			value any
		}{
			{"score", foreign.ScorePoints}, {"blocking", foreign.BlockSubmission}, {"routing", foreign.TriggerReceiver},
			{"option_hint", foreign.Hint1}, {"option_hint", foreign.Hint2},
		} {
			if IsSet(extra.value) {
				c.omit(field, extra.code)
			}
		}
	}
	return options
}
