// Package compat_test holds today's code to two promises: what a release stored opens whole, and what was written
// against a release keeps working. `make test-compat` builds the releases and tools that it needs.
package compat_test

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"

	"letterlock/e2e/process"
)

const defaultPassword = "the default password"

func TestMain(m *testing.M) { process.Main(m) }

// version is a release, or today's code.
type version struct {
	source string
	binary string
}

func today() version { return version{source: Must(filepath.Abs("../..")), binary: process.Binary()} }

// forEachRelease runs test beside the other tests, for each line of releases.txt.
func forEachRelease(t *testing.T, test func(*testing.T, version)) {
	t.Parallel()
	tested := 0
	for line := range strings.Lines(string(Must(os.ReadFile("releases.txt")))) {
		commit, name, _ := strings.Cut(strings.TrimSpace(line), " ")
		if commit == "" || commit[0] == '#' {
			continue
		}
		source := built(t, filepath.Join("releases", commit))
		t.Run(name, func(t *testing.T) { test(t, version{source, filepath.Join(source, "bin", "letterlock")}) })
		tested++
	}
	if tested == 0 {
		t.Fatal("releases.txt lists no release")
	}
}

// built returns the path of something that make puts in .tools.
func built(t *testing.T, name string) string {
	path := filepath.Join(today().source, ".tools", name)
	if _, err := os.Stat(path); err != nil {
		t.Fatalf("%v: run `make compat-tools`", err)
	}
	return path
}

// user is the program in ./user, compiled against one version's packages.
type user string

func (v version) user(t *testing.T) user {
	// The overlay shows the compiler today's files, and no others, in the version's module.
	folder := filepath.Join(Must(filepath.EvalSymlinks(v.source)), "e2e", "compat-user")
	files := map[string]string{}
	for _, file := range Must(filepath.Glob("user/*.go")) {
		files[filepath.Join(folder, filepath.Base(file))] = Must(filepath.Abs(file))
	}
	overlay := writeFile(t, "overlay.json", Must(json.Marshal(map[string]any{"Replace": files})))
	program := filepath.Join(t.TempDir(), "user")
	run(t, "go", "build", "-C", v.source, "-buildvcs=false", "-overlay", overlay, "-o", program, folder)
	return user(program)
}

func (u user) run(t *testing.T, address string, notes []byte, args ...string) []byte {
	t.Helper()
	command := exec.CommandContext(t.Context(), string(u), append([]string{address}, args...)...)
	command.Stdin = bytes.NewReader(notes)
	return output(t, command)
}

func (v version) serve(t *testing.T, storage []string, flags ...string) *process.Server {
	t.Helper()
	server := process.New(t, storage...)
	server.Binary = v.binary
	if _, err := server.Start(flags...); err != nil {
		t.Fatal(err)
	}
	return server
}

func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	return string(output(t, exec.CommandContext(t.Context(), program, args...)))
}

// output returns the standard output of a command that must succeed.
func output(t *testing.T, command *exec.Cmd) []byte {
	t.Helper()
	var complaints bytes.Buffer
	command.Stderr = &complaints
	printed, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", command, err, printed, &complaints)
	}
	return printed
}

func writeFile(t *testing.T, name string, content []byte) string {
	path := filepath.Join(t.TempDir(), name)
	Check(os.WriteFile(path, content, 0o600))
	return path
}
