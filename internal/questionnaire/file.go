package questionnaire

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"letterlock/internal/fault"
	"letterlock/wire"
)

// Read understands a file that Letterlock or GlobaLeaks 4 or 5 exported, and
// lists what it could not carry over. The result still needs [Check].
func Read(file []byte) (wire.Questionnaire, []wire.Omission, error) {
	var q wire.Questionnaire
	text, err := toUTF8(file)
	if err != nil {
		return q, nil, err
	}
	var outline struct {
		Steps []map[string]json.RawMessage `json:"steps"`
	}
	if err := decode(text, &outline); err != nil {
		return q, nil, err
	}
	if len(outline.Steps) == 0 {
		return q, nil, badFile(`The file has no "steps" at its top level, so it is not a questionnaire.`)
	}
	if slices.ContainsFunc(outline.Steps, func(step map[string]json.RawMessage) bool { return step["children"] != nil }) {
		var foreign GlobaLeaks
		if err := decode(text, &foreign); err != nil {
			return q, nil, err
		}
		q, omissions := foreign.Convert()
		return q, omissions, nil
	}
	if err := decode(text, &q); err != nil {
		return q, nil, err
	}
	omissions := []wire.Omission{}
	for i, step := range outline.Steps {
		if hasUnknownFields(step) {
			omissions = append(omissions, omission(fmt.Sprintf("%d. %s", i+1, q.Steps[i].Title), "unknown_field"))
		}
	}
	return q, omissions, nil
}

func hasUnknownFields(step map[string]json.RawMessage) bool {
	text, err := json.Marshal(step)
	strict := json.NewDecoder(bytes.NewReader(text))
	strict.DisallowUnknownFields()
	return err != nil || strict.Decode(new(wire.Step)) != nil
}

func badFile(format string, args ...any) error {
	return fault.New(fault.Invalid, "bad_questionnaire", format, args...)
}

// toUTF8 follows a byte-order mark, or the zero bytes that JSON's first character has in UTF-16.
func toUTF8(file []byte) ([]byte, error) {
	unmarked := encoding.Nop
	if len(file) > 1 && file[0] == 0 {
		unmarked = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	} else if len(file) > 1 && file[1] == 0 {
		unmarked = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(unmarked.NewDecoder()), file)
	if err != nil {
		return nil, badFile("The file is not text in UTF-8 or UTF-16.")
	}
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRune(text[at:])
		if r == 0 || (r == utf8.RuneError && size == 1) {
			// Which legacy code page it is cannot be told, and a wrong guess would garble the questions.
			return nil, badFile("The file is not UTF-8 or UTF-16 at %s. Save it as UTF-8.", position(text, at))
		}
		at += size
	}
	return text, nil
}

func decode(text []byte, into any) error {
	err := json.Unmarshal(text, into)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		if int(syntax.Offset) >= len(bytes.TrimRight(text, " \t\r\n")) && syntax.Error() == "unexpected end of JSON input" {
			return badFile("The file is cut short: its JSON stops at %s.", position(text, len(text)))
		}
		return badFile("The file is not valid JSON at %s.", position(text, int(syntax.Offset)-1))
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return badFile("The value that ends or opens at %s is of the wrong kind for a questionnaire.", position(text, int(mismatch.Offset)-1))
	}
	return err
}

func position(text []byte, offset int) string {
	before := bytes.ReplaceAll(text[:min(max(offset, 0), len(text))], []byte("\r\n"), []byte("\n"))
	lines := 1 + bytes.Count(before, []byte("\n")) + bytes.Count(before, []byte("\r"))
	return fmt.Sprintf("line %d, column %d", lines, 1+utf8.RuneCount(before[bytes.LastIndexAny(before, "\r\n")+1:]))
}
