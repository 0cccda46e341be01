package protocol_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	goTest = regexp.MustCompile("`(Test\\w+)`")
	// A TypeScript test is named by its file and the start of its title.
	scriptTest = regexp.MustCompile("`([\\w/]+\\.(?:spec|test)\\.ts)` \"([^\"]+)\"")
)

// read joins the files that match patterns from the repository's root.
func read(t *testing.T, patterns ...string) string {
	var all strings.Builder
	for _, pattern := range patterns {
		paths, _ := filepath.Glob("../" + pattern)
		for _, path := range paths {
			content, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			all.Write(content)
		}
	}
	return all.String()
}

func TestEveryRequirementNamesTestsThatExist(t *testing.T) {
	_, section, _ := strings.Cut(read(t, "docs/specification-2016.md"), "\n## Requirements and their tests\n")
	section, _, _ = strings.Cut(section, "\n## ")
	rows := regexp.MustCompile(`(?m)^\|(.*)\|(.*)\|$`).FindAllStringSubmatch(section, -1)
	if len(rows) == 0 {
		t.Fatal("specification-2016.md has no table of requirements")
	}
	goTests := read(t, "*/*_test.go", "*/*/*_test.go", "*/*/*/*_test.go")
	for _, row := range rows {
		requirement, shownBy := strings.TrimSpace(row[1]), strings.TrimSpace(row[2])
		if requirement == "Requirement" || strings.HasPrefix(requirement, "-") {
			continue
		}
		inGo, inScripts := goTest.FindAllStringSubmatch(shownBy, -1), scriptTest.FindAllStringSubmatch(shownBy, -1)
		if len(inGo)+len(inScripts) == 0 && !strings.HasPrefix(shownBy, "**No test") {
			t.Errorf("%q names no test, and does not say so", requirement)
		}
		if len(inScripts) != strings.Count(shownBy, ".spec.ts`")+strings.Count(shownBy, ".test.ts`") {
			t.Errorf("%q names a file without a title", requirement)
		}
		for _, name := range inGo {
			if !strings.Contains(goTests, "\nfunc "+name[1]+"(") {
				t.Errorf("there is no %s", name[1])
			}
		}
		for _, name := range inScripts {
			declaration := regexp.MustCompile(`\btest(\.each\(.*\))?\(\s*["` + "`]" + regexp.QuoteMeta(name[2]))
			if !declaration.MatchString(read(t, "e2e/"+name[1], "web/src/"+name[1])) {
				t.Errorf("%s has no test whose title starts %q", name[1], name[2])
			}
		}
	}
}
