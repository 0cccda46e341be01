package compat_test

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"
)

// oasdiff-levels.txt makes every removal an error, and lets a reply's enum gain values.
func TestNoRouteOrFieldIsGoneOrTighter(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release version) {
		document := func(v version) string { return writeFile(t, "openapi.json", []byte(run(t, v.binary, "openapi"))) }
		run(t, built(t, "oasdiff"), "breaking", document(release), document(today()),
			"--fail-on", "WARN", "--severity-levels", "oasdiff-levels.txt", "--allow-external-refs=false", "--format", "singleline")
	})
}

func TestNoExportedGoNameIsGoneOrChanged(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release version) {
		apidiff := built(t, "apidiff")
		export := func(v version, name string) string {
			file := filepath.Join(t.TempDir(), name)
			command := exec.CommandContext(t.Context(), apidiff, "-w", file, "letterlock/"+name)
			command.Dir = v.source
			output(t, command)
			return file
		}
		for _, name := range []string{"protocol", "wire", "client"} {
			if changes := run(t, apidiff, "-incompatible", export(release, name), export(today(), name)); changes != "" {
				t.Errorf("package %s:\n%s", name, changes)
			}
		}
	})
}

func TestNoCommandFlagOrVariableIsGone(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release version) {
		before, now := release.commands(t), today().commands(t)
		for name, old := range before {
			current, kept := now[name]
			if !kept {
				t.Errorf("the command %s is gone", name)
				continue
			}
			for _, offer := range without(old.takes, current.takes) {
				t.Errorf("%s no longer takes %s", name, offer)
			}
			for _, need := range without(current.needs, old.needs) {
				t.Errorf("%s now needs %s", name, need)
			}
		}
	})
}

// The help shows neither the variables that belong to no flag nor the values that a flag allows, so these come from the source.
func TestNoOtherVariableOrValueOfAFlagIsGone(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release version) {
		before, now := release.code("cmd"), today().code("cmd")+today().code("internal")
		variables := regexp.MustCompile(`os\.(?:Getenv|LookupEnv)\(("\w+")\)`).FindAllStringSubmatch(before, -1)
		if len(variables) == 0 || len(allowedValues(before)) == 0 {
			t.Fatal("found no variables or no values in the release's source")
		}
		for _, variable := range variables {
			if !strings.Contains(now, variable[1]) {
				t.Errorf("the variable %s is gone", variable[1])
			}
		}
		for _, value := range without(allowedValues(before), allowedValues(today().code("cmd"))) {
			t.Errorf("%s is gone", value)
		}
	})
}

// command is what a command's help says.
type command struct {
	// takes and needs hold flags, variables and arguments, in words that fit an error message.
	takes, needs []string
}

var (
	commandLine = regexp.MustCompile(`(?m)^  ((?:[a-z][a-z0-9-]* )+)`)
	flagLine    = regexp.MustCompile(`(?m)^  (?:(-\w), | {4})(--[a-z0-9-]+=?)(\S*)`)
	variable    = regexp.MustCompile(`\$LETTERLOCK_\w+`)
)

func (v version) commands(t *testing.T) map[string]command {
	_, list, _ := strings.Cut(run(t, v.binary, "--help"), "\nCommands:\n")
	commands := map[string]command{}
	for _, match := range commandLine.FindAllStringSubmatch(list, -1) {
		name := strings.TrimSpace(match[1])
		commands[name] = parseHelp(run(t, v.binary, append(strings.Fields(name), "--help")...))
	}
	// A help in another layout must not pass for one that promises nothing.
	if fetch := commands["fetch"]; len(without([]string{"--help", "--user=", "$LETTERLOCK_USER", "argument 1"}, fetch.takes)) > 0 {
		t.Fatalf("the help of %s was not understood: fetch takes %q", v.binary, fetch.takes)
	}
	return commands
}

func parseHelp(help string) (c command) {
	c.takes = variable.FindAllString(help, -1)
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		short, long, placeholder := match[1], match[2], match[3]
		c.takes = append(c.takes, long)
		if short != "" {
			c.takes = append(c.takes, short)
		}
		if strings.HasSuffix(placeholder, ",...") {
			c.takes = append(c.takes, "a list for "+long)
		}
	}
	usage, _, _ := strings.Cut(help, "\n")
	arguments := 0
	for _, word := range strings.Fields(usage) {
		switch {
		case strings.HasPrefix(word, "--"):
			flag, _, _ := strings.Cut(word, "=")
			c.needs = append(c.needs, flag)
		case strings.Contains(word, "<"):
			arguments++
			argument := fmt.Sprint("argument ", arguments)
			c.takes = append(c.takes, argument)
			if word[0] != '[' {
				c.needs = append(c.needs, argument)
			}
		case strings.HasPrefix(word, "..."):
			c.takes = append(c.takes, "any number of arguments")
		}
	}
	return c
}

// code returns the Go files under a folder, without the tests.
func (v version) code(folder string) string {
	var code strings.Builder
	Check(filepath.WalkDir(filepath.Join(v.source, folder), func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
			code.Write(Must(os.ReadFile(path)))
		}
		return err
	}))
	return code.String()
}

func allowedValues(code string) (values []string) {
	for _, field := range regexp.MustCompile(`(?m)^\t+(\w+) .*enum:"([^"]*)"`).FindAllStringSubmatch(code, -1) {
		for value := range strings.SplitSeq(field[2], ",") {
			values = append(values, fmt.Sprintf("the value %q of %s", value, field[1]))
		}
	}
	return values
}

func without(all, others []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(one string) bool { return slices.Contains(others, one) })
}
