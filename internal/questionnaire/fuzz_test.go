package questionnaire

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"regexp"
	"testing"

	"letterlock/internal/fault"
)

func FuzzRead(f *testing.F) {
	f.Add(defaultJSON)
	f.Add(must(os.ReadFile("testdata/globaleaks.json")))
	f.Add([]byte(`{"steps":[null]}`))
	f.Add(bytes.Repeat([]byte(`{"steps":[`), 6000))
	f.Fuzz(func(t *testing.T, file []byte) {
		q, _, err := Read(file)
		if err == nil {
			err = Check(q)
		}
		if err != nil {
			if _, explained := errors.AsType[*fault.Error](err); !explained {
				t.Errorf("refused without a reason for the admin: %v", err)
			}
			return
		}
		exported := must(json.Marshal(q))
		again, omissions, err := Read(exported)
		if err != nil || len(omissions) > 0 || Check(again) != nil || !bytes.Equal(must(json.Marshal(again)), exported) {
			t.Errorf("what was accepted changes when it is exported and imported again: %v %v", err, omissions)
		}
	})
}

var tooMuchOrNothing = regexp.MustCompile(`needs 1 to|past the limit|larger than|more than 200 languages`)

// FuzzConvert requires that conversion mends everything but a questionnaire's size.
func FuzzConvert(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/globaleaks.json")))
	f.Add([]byte(`{"steps":[{"children":[{"type":"inputbox","attrs":{"max_len":{"value":"NaN"}}}]}]}`))
	f.Add([]byte(`{"name":"a\u0000b","steps":[{"children":[{}]}]}`))
	f.Fuzz(func(t *testing.T, file []byte) {
		var foreign GlobaLeaks
		if json.Unmarshal(file, &foreign) != nil {
			return
		}
		q, omissions := foreign.Convert()
		if err := Check(q); err != nil && !tooMuchOrNothing.MatchString(err.Error()) {
			t.Errorf("converted into something that is refused: %v", err)
		}
		for _, omission := range omissions {
			if omission.Detail == "" {
				t.Errorf("%s is not explained", omission.Code)
			}
		}
	})
}
