package protocol

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"
)

// The same file drives web/src/crypto/vectors.test.ts. Its secrets and proofs
// were computed with OpenSSL; -update rewrites the keys, items and files.
const vectorsFile = "testdata/vectors.json"

type vectors struct {
	Secrets []struct {
		Text       string `json:"text"`
		Salt       string `json:"salt"`
		LogN       int    `json:"log_n"`
		Passphrase string `json:"passphrase"`
		Hash       string `json:"hash"`
	} `json:"secrets"`
	Receipts []struct {
		Typed   string `json:"typed"`
		Receipt string `json:"receipt"`
	} `json:"receipts"`
	Proofs []struct {
		Challenge  string `json:"challenge"`
		Difficulty int    `json:"difficulty"`
		Proof      string `json:"proof"`
	} `json:"proofs"`
	// Keys are locked with the first secret's passphrase.
	Keys  map[string]keyVector `json:"keys"`
	Items []itemVector         `json:"items"`
	Files []fileVector         `json:"files"`
}

type keyVector struct {
	Public string `json:"public"`
	Locked string `json:"locked"`
}

type itemVector struct {
	Name    string `json:"name"`
	Outcome string `json:"outcome"`
	Reader  string `json:"reader"`
	Author  string `json:"author"`
	Place   Place  `json:"place"`
	Message string `json:"message"`
	Body    string `json:"body,omitempty"`
}

type fileVector struct {
	Name    string `json:"name"`
	Outcome string `json:"outcome"`
	Place   Place  `json:"place"`
	Message string `json:"message"`
	Segment []byte `json:"segment"`
	Content []byte `json:"content"`
}

func readVectors(t testing.TB) (v vectors) {
	if err := json.Unmarshal(Must(os.ReadFile(vectorsFile)), &v); err != nil {
		t.Fatal(err)
	}
	return v
}

func (v vectors) key(name string) *PrivateKey {
	return Must(UnlockKey(v.Keys[name].Locked, v.Secrets[0].Passphrase))
}

var outcomes = map[string]error{"ok": nil, "damaged": ErrDamaged, "not_genuine": ErrNotGenuine}

func TestSecretVectors(t *testing.T) {
	v := readVectors(t)
	if !strings.HasPrefix(v.Secrets[0].Hash, "07d1e43f88d75f0a") {
		t.Error("the first vector is not the one in docs/protocol.md")
	}
	for _, want := range v.Secrets {
		if got := Must(Derive(want.Text, want.Salt, want.LogN)); got != (Secret{want.Passphrase, want.Hash}) {
			t.Errorf("Derive(%q) = %v", want.Text, got)
		}
	}
	for _, logN := range []int{0, MinLogN - 1, MaxLogN + 1} {
		if _, err := Derive("a", "b", logN); err == nil {
			t.Errorf("kdf_log_n %d was accepted", logN)
		}
	}
}

func TestReceiptVectors(t *testing.T) {
	for _, want := range readVectors(t).Receipts {
		if got, err := ParseReceipt(want.Typed); got != want.Receipt || (err == nil) != (got != "") {
			t.Errorf("ParseReceipt(%q) = %q, %v", want.Typed, got, err)
		}
	}
}

func TestProofVectors(t *testing.T) {
	for _, want := range readVectors(t).Proofs {
		if got := Must(SolveProof(t.Context(), want.Challenge, want.Difficulty)); got != want.Proof {
			t.Errorf("got proof %q, want %q", got, want.Proof)
		}
	}
}

func TestItemVectors(t *testing.T) {
	v := readVectors(t)
	for _, item := range v.Items {
		t.Run(item.Name, func(t *testing.T) {
			var body string
			_, err := v.key(item.Reader).Open(item.Message, item.Place, Must(ParsePublicKey(v.Keys[item.Author].Public)), &body)
			if !errors.Is(err, outcomes[item.Outcome]) || body != item.Body {
				t.Errorf("got %q, %v; want %s", body, err, item.Outcome)
			}
		})
	}
}

func TestFileVectors(t *testing.T) {
	v := readVectors(t)
	for _, vector := range v.Files {
		t.Run(vector.Name, func(t *testing.T) {
			var file File
			session := Must(v.key("reader").Open(vector.Message, vector.Place, v.key("author").Public(), &file))
			content, err := file.OpenSegment(session, 0, vector.Segment)
			if err = errors.Join(file.Check(), err); !errors.Is(err, outcomes[vector.Outcome]) {
				t.Fatalf("got %v, want %s", err, vector.Outcome)
			}
			if err == nil && !bytes.Equal(content, vector.Content) {
				t.Errorf("got %q", content)
			}
		})
	}
}
