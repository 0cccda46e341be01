package main

import (
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/alecthomas/kong"
)

func TestTheReferenceListsExactlyTheFlagsOfServe(t *testing.T) {
	page, err := os.ReadFile("../../docs/configuration.md")
	if err != nil {
		t.Fatal(err)
	}
	var documented, actual []string
	for _, row := range regexp.MustCompile("(?m)^\\| `--([a-z-]+)").FindAllSubmatch(page, -1) {
		documented = append(documented, string(row[1]))
	}
	for _, flag := range kong.Must(&serveCommand{}, kong.NoDefaultHelp()).Model.Flags {
		actual = append(actual, flag.Name)
	}
	slices.Sort(documented)
	if slices.Sort(actual); !slices.Equal(documented, actual) {
		t.Errorf("the page has\n%q\nbut serve has\n%q", documented, actual)
	}
}
