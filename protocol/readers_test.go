package protocol

import (
	"encoding/json"
	"os"
	"testing"

	. "letterlock/internal/sitetest/must"
)

func TestReadersVectors(t *testing.T) {
	var vectors []struct {
		Kind              Kind
		Guarded, Shared   bool
		FromWhistleblower Readers `json:"from_whistleblower"`
		FromRecipient     Readers `json:"from_recipient"`
	}
	Check(json.Unmarshal(Must(os.ReadFile("testdata/readers.json")), &vectors))
	if len(vectors) != 2*len(kinds) {
		t.Errorf("%d vectors for %d kinds, each guarded and not", len(vectors), len(kinds))
	}
	for _, vector := range vectors {
		for side, want := range map[Side]Readers{FromWhistleblower: vector.FromWhistleblower, FromRecipient: vector.FromRecipient} {
			if got, mayWrite := vector.Kind.Readers(side, vector.Guarded); got != want || mayWrite != (want != Readers{}) {
				t.Errorf("%+v from side %d: got %+v, %v", vector, side, got, mayWrite)
			}
		}
		if vector.Kind.IsShared(vector.Guarded) != vector.Shared {
			t.Errorf("%+v: IsShared differs", vector)
		}
	}
}
