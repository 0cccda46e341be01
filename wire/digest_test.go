package wire_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func TestQuestionnaireDigestVectors(t *testing.T) {
	var vectors struct {
		Questionnaire wire.Questionnaire
		Digests       map[string]string
	}
	Check(json.Unmarshal(Must(os.ReadFile("../protocol/testdata/questionnaire-digests.json")), &vectors))
	if len(vectors.Digests) == 0 {
		t.Fatal("no vectors")
	}
	if long := strings.Repeat("en,", 22); vectors.Questionnaire.Matches(protocol.Sent{ShownSHA256: vectors.Digests["en"], ShownLanguages: long}) {
		t.Error("a list of languages past the limit was gone through")
	}
	for languages, want := range vectors.Digests {
		if got := vectors.Questionnaire.SHA256(languages); got != want {
			t.Errorf("in %q: got %s, want %s", languages, got, want)
		}
	}
}
