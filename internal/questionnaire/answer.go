package questionnaire

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"letterlock/wire"
)

// A number stays text as it was typed, since 1.234 means different things in different countries.
var (
	numberForm = regexp.MustCompile(`^[-+−]?\p{Nd}[\p{Nd}\s\p{Zs}.,'’٫٬]*$`)
	emailForm  = regexp.MustCompile(`^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$`)
	lineBreaks = strings.NewReplacer("\r\n", "\n", "\r", "\n")
)

// Answer checks what was given for a question that is not a group, and returns it
// in the shape that a browser sends, or nil if it is no answer. The values are a
// text, the ids or labels of options, yes or no, or the ids of files.
func Answer(q wire.Question, values []string) (any, error) {
	var given []string
	for _, value := range values {
		if value = strings.TrimSpace(lineBreaks.Replace(value)); value != "" {
			given = append(given, value)
		}
	}
	switch {
	case len(given) == 0 && q.Required:
		return nil, errors.New("needs an answer")
	case len(given) == 0:
		return nil, nil
	case q.Type == wire.Files:
		return given, nil
	case q.Type == wire.MultipleChoice:
		return chosen(q, given)
	case len(given) > 1:
		return nil, errors.New("takes only one answer")
	case q.Type == wire.SingleChoice:
		return optionID(q, given[0])
	case q.Type == wire.Consent:
		return consent(q, given[0])
	}
	return given[0], checkText(q, given[0])
}

func chosen(q wire.Question, given []string) ([]string, error) {
	var ids []string
	for _, value := range given {
		id, err := optionID(q, value)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids, nil
}

func optionID(q wire.Question, value string) (string, error) {
	var ids, labelled []string
	for _, option := range q.Options {
		if option.ID == value {
			return value, nil
		}
		ids = append(ids, option.ID)
		if strings.EqualFold(option.ID, value) || HasText(option.Label, value) {
			labelled = append(labelled, option.ID)
		}
	}
	if len(labelled) != 1 {
		return "", fmt.Errorf("takes one of %s, not %q", strings.Join(ids, ", "), value)
	}
	return labelled[0], nil
}

// HasText reports whether text is wanted in any of its languages and in any letter case.
func HasText(text wire.Text, wanted string) bool {
	for _, translation := range text {
		if strings.EqualFold(strings.TrimSpace(translation), wanted) {
			return true
		}
	}
	return false
}

func consent(q wire.Question, value string) (any, error) {
	switch strings.ToLower(value) {
	case "true", "yes", "y":
		return true, nil
	case "false", "no", "n":
		if q.Required {
			return nil, errors.New("must be agreed to")
		}
		return nil, nil
	}
	return nil, errors.New("takes yes or no")
}

func checkText(q wire.Question, text string) error {
	length, limit := utf8.RuneCountInString(text), cmp.Or(q.MaxLength, longestAnswer(q))
	switch {
	case length > limit:
		return fmt.Errorf("takes up to %d characters, not %d", limit, length)
	case length < q.MinLength:
		return fmt.Errorf("needs at least %d characters, not %d", q.MinLength, length)
	case q.Type == wire.Number && !numberForm.MatchString(text):
		return errors.New("takes a number")
	case q.Type == wire.Email && !emailForm.MatchString(text):
		return errors.New("takes an email address")
	case q.Type == wire.Date:
		if _, err := time.Parse(time.DateOnly, text); err != nil {
			return errors.New("takes a date as YYYY-MM-DD")
		}
	}
	return nil
}

func longestAnswer(q wire.Question) int {
	if q.Type == wire.LongText {
		return longAnswer
	}
	return shortAnswer
}
