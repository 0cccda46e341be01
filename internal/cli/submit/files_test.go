package submit

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEndingsAndMediaTypesAreTheBrowserClients(t *testing.T) {
	var vectors struct {
		MediaTypes   map[string]string `json:"media_types"`
		KnownEndings string            `json:"known_endings"`
	}
	file, err := os.ReadFile("../../../protocol/testdata/typed.json")
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(file, &vectors); err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(knownEndings, " "); got != vectors.KnownEndings {
		t.Errorf("the known endings are %s", got)
	}
	for ending, want := range vectors.MediaTypes {
		if got := mediaType("a." + strings.ToUpper(ending)); got != want {
			t.Errorf("%s gave %s, want %s", ending, got, want)
		}
	}
}

func TestANeutralNameKeepsOnlyAKnownEnding(t *testing.T) {
	for _, test := range []struct{ original, content, want string }{
		{"Anna's notes.PDF", "", "file-3.pdf"},
		{"notes.anna", "", "file-3"},
		{"mail.anna.tar.gz", "", "file-3.tar.gz"},
		{"IMG_20240506.JPEG", "\xff\xd8\xff\xe0", "file-3.jpg"},
		{"pdf", "", "file-3"},
	} {
		if got := neutralName(3, test.original, strings.NewReader(test.content)); got != test.want {
			t.Errorf("%s became %s", test.original, got)
		}
	}
}

func TestAPathIsFoundAsPeopleGiveIt(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	want := filepath.Join(home, "a (é).txt")
	for _, path := range []string{want, want + " "} {
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, given := range []string{want, "'" + want + "' ", `"` + want + `"`, home + `/a\ \(é\).txt `, "~/a (é).txt", home + "/a (e\u0301).txt"} {
		if got := locate(given); got != want {
			t.Errorf("%q gave %q", given, got)
		}
	}
	if got := locate(want + " "); got != want+" " {
		t.Errorf("a file that exists lost to %q", got)
	}
}
