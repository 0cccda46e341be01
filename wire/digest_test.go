package wire_test

import (
	"encoding/json"
	"os"
	"testing"

	. "letterlock/internal/sitetest/must"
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
	for languages, want := range vectors.Digests {
		if got := vectors.Questionnaire.SHA256(languages); got != want {
			t.Errorf("in %q: got %s, want %s", languages, got, want)
		}
	}
}
