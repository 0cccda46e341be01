package questionnaire

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"letterlock/wire"
)

func everyKind(t *testing.T) (q wire.Questionnaire) {
	err := json.Unmarshal([]byte(`{"steps": [{"questions": [
		{"id": "what", "type": "long_text", "label": {"en": "What"}, "required": true, "max_length": 12},
		{"id": "sum", "type": "number"}, {"id": "day", "type": "date"}, {"id": "mail", "type": "email"}, {"id": "ok", "type": "consent"},
		{"id": "kinds", "type": "multiple_choice", "label": {"en": "Kinds"}, "options": [{"id": "a", "label": {"en": "Fraud", "de": "Betrug"}}, {"id": "b"}]},
		{"id": "people", "type": "group", "label": {"en": "Person"}, "repeatable": true, "questions": [
			{"id": "known", "type": "consent", "label": {"en": "Known"}},
			{"id": "name", "type": "short_text", "label": {"en": "Name"}, "required": true, "show_if": {"choices": [{"question": "known"}]}}]}]},
		{"show_if": {"all": true, "choices": [{"question": "kinds", "option": "a"}, {"question": "ok"}]},
			"questions": [{"id": "proof", "type": "files", "required": true}]}]}`), &q)
	if err != nil {
		t.Fatal(err)
	}
	return q
}

func TestReadAnswers(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("{\r\n\"what\": \"Ж😀\"}\r\n")
	for file, want := range map[string]string{
		utf16:                           `{"what":"Ж😀"}`,
		"\ufeff" + `{"what":" a\r\nb"}`: `{"what":"a\nb"}`,
		`{"what":"x","sum":1.50,"ok":false,"day":"","mail":null,"proof":[]}`: `{"sum":"1.50","what":"x"}`,
		`{"what":"x","kinds":"betrug","ok":"Yes","proof":"p"}`:               `{"kinds":["a"],"ok":true,"proof":["p"],"what":"x"}`,
		`{"what":"x","people":[{"known":true,"name":"N"},{}]}`:               `{"people":[{"known":true,"name":"N"}],"what":"x"}`,
		`{"whom":"x"}`:                           `"what" needs an answer` + "\n" + `"whom" is not a question here`,
		`{"what":"x","what":"y"}`:                `"what" is answered a second time at line 1`,
		`{"what":"thirteen long"}`:               `up to 12 characters, not 13`,
		`{"what":["x","y"]}`:                     `only one answer`,
		`{"what":{"a":1}}`:                       `takes text`,
		`{"what":"x","day":"01/02/2024"}`:        `YYYY-MM-DD`,
		`{"what":"x","sum":"many"}`:              `takes a number`,
		`{"what":"x","mail":"a@b"}`:              `takes an email address`,
		`{"what":"x","kinds":["c"]}`:             `takes one of a, b, not "c"`,
		`{"what":"x","kinds":"a","ok":true}`:     `"proof" needs an answer`,
		`{"what":"x","kinds":"a","proof":["p"]}`: `"proof" is not a question here, or is not asked`,
		`{"what":"x","people":[{"known":true}]}`: `"people/1/name" needs an answer`,
		`{"what":"x","people":["N"]}`:            `up to 50 objects`,
		"{\"what\":\"caf\xe9\"}":                 `Save it as UTF-8`,
		`{"what":"x"`:                            `cut short`,
		`[]`:                                     `must be a JSON object`,
	} {
		answers, err := ReadAnswers(everyKind(t), []byte(file), func(paths []string) ([]string, error) { return paths, nil })
		got, _ := json.Marshal(answers)
		if (err == nil && string(got) != want) || (err != nil && !strings.Contains(err.Error(), want)) {
			t.Errorf("%q gave %s, %v", file, got, err)
		}
	}
}

func TestDescribeHidesNoAnswer(t *testing.T) {
	var answers map[string]any
	_ = json.Unmarshal([]byte(`{"stray":1,"people":[{"known":true},"odd"],"kinds":["a",{"x":1}],"what":["list"]}`), &answers)
	want := `[{What ["list"]} {Kinds Fraud` + "\n" + `{"x":1}} {Person 1 › Known Agreed} {Person 2 odd} {stray 1}]`
	if got := fmt.Sprint(Describe(everyKind(t), answers)); got != want {
		t.Error(got)
	}
}
