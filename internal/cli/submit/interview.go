package submit

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"letterlock/internal/cli/terminal"
	"letterlock/internal/printable"
	"letterlock/internal/questionnaire"
	"letterlock/internal/typed"
	"letterlock/wire"
)

// interview puts questions to the person at the terminal.
type interview struct {
	ctx context.Context
	*submission
}

var instructions = map[wire.QuestionType]string{
	wire.LongText:       "End with a line that holds only a full stop.",
	wire.Date:           "Type it as YYYY-MM-DD.",
	wire.SingleChoice:   "Type one number.",
	wire.MultipleChoice: "Type one or more numbers.",
	wire.Consent:        "Type yes or no.",
	wire.Files:          "Type one path on each line, and end with an empty line.",
}

func (i interview) Begin(step wire.Step) {
	if title := step.Title.String(); title != "" {
		i.say("\n== %s ==", printable.Line(title))
	}
	i.explain(step.Description.String())
}

func (i interview) explain(text string) {
	if text != "" {
		i.say("%s", printable.Block("  ", text))
	}
}

func (i interview) introduce(q wire.Question) {
	i.say("\n%s (%s)", printable.Line(q.Label.String()), necessity(q))
	i.explain(q.Hint.String())
}

func (i interview) Answer(q wire.Question) (any, error) {
	i.introduce(q)
	for n, option := range q.Options {
		i.say("  %d. %s", n+1, printable.Line(option.Label.String()))
	}
	i.explain(instructions[q.Type])
	if q.Type == wire.Files && len(i.files.unclaimed) > 0 {
		i.explain("With no path, the files given with --file go here.")
	}
	for {
		values, err := i.read(q)
		if err != nil {
			return nil, err
		}
		if q.Type == wire.Files {
			if values, err = i.files.answer(values); err != nil {
				i.say("None of these was added: %s", printable.Line(err.Error()))
				continue
			}
		}
		answer, err := questionnaire.Answer(q, values)
		if err == nil {
			return answer, nil
		}
		i.say("This question %s.", printable.Line(err.Error()))
	}
}

func (i interview) read(q wire.Question) ([]string, error) {
	switch q.Type {
	case wire.LongText:
		lines, err := i.linesUntil(".")
		return []string{strings.Join(lines, "\n")}, err
	case wire.Files:
		return i.linesUntil("")
	}
	line, err := i.line()
	if len(q.Options) > 0 {
		return numberedOptions(q, line), err
	}
	return []string{line}, err
}

func (i interview) line() (string, error) {
	for {
		line, err := i.Prompter.Ask(i.ctx, "> ")
		if !errors.Is(err, terminal.ErrBadLine) {
			return line, err
		}
		i.say("Sorry, %v.", err)
	}
}

func (i interview) linesUntil(last string) (lines []string, err error) {
	for {
		line, err := i.line()
		// The full stop key of a Chinese or Japanese keyboard gives an ideographic one.
		if err != nil || strings.ReplaceAll(typed.Plain(line), "。", ".") == last {
			return lines, err
		}
		lines = append(lines, line)
	}
}

// numberedOptions turns a list of numbers into ids. Anything else may be an option's label.
func numberedOptions(q wire.Question, line string) (ids []string) {
	for _, field := range strings.FieldsFunc(typed.Plain(line), isListSeparator) {
		n, err := strconv.Atoi(field)
		if err != nil || n < 1 || n > len(q.Options) {
			return []string{line}
		}
		ids = append(ids, q.Options[n-1].ID)
	}
	return ids
}

func isListSeparator(r rune) bool { return strings.ContainsRune(",;،、", r) || unicode.IsSpace(r) }

func (i interview) Entry(group wire.Question, offered, filled int) (questionnaire.Respondent, error) {
	switch {
	case offered == 0:
		i.introduce(group)
	case group.Required && filled == 0:
		i.say("At least one of these questions needs an answer.")
	case !group.Repeatable || filled == questionnaire.MaxEntries:
		return nil, nil
	default:
		if more, err := i.Prompter.Confirm(i.ctx, fmt.Sprintf("\nAdd another to %q?", printable.Line(group.Label.String()))); !more {
			return nil, err
		}
	}
	return i, nil
}
