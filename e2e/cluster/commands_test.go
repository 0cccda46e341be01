package cluster_test

import (
	"path/filepath"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"

	"letterlock/e2e/process"
)

func TestTheCommandsMoveASiteToADirectoryAndBack(t *testing.T) {
	old, moved := newCluster(t), newCluster(t)
	old.start()
	old.addRecipient("editor")
	content := fileOf(2)
	sent := Must(old.Submit(old.ctx, draftWith(content)))

	says := func(on *process.Server, want string, args ...string) {
		t.Helper()
		output, _ := on.Run(args...)
		old.require(strings.Contains(output, want) && !strings.Contains(output, "secret"), "%s did not say %q:\n%s", args[0], want, output)
	}
	first, second := filepath.Join(t.TempDir(), "backup"), filepath.Join(t.TempDir(), "backup")
	directory, target := process.New(t, "--data", t.TempDir()), moved.servers[0]
	says(process.New(t, "--database", old.database), "give --data DIR, or both", "check")
	says(process.New(t, "--database", "postgres://a:secret@127.0.0.1:x/b", "--blobs", old.blobs), "not an address such as", "check")
	says(target, "no site can be read from the database", "site", "list")
	says(process.New(t, "--database", old.database, "--blobs", moved.blobs), "another blob store", "site", "list")

	says(old.servers[0], "Backed up. Sites: 1. Reports: 1.", "backup", first)
	says(directory, "Restored", "restore", first)
	says(directory, "Created a new site", "site", "add", "tips.example.org")
	says(directory, "Backed up. Sites: 2.", "backup", second)
	says(target, "Restored", "restore", second)
	says(target, "already holds a site", "restore", second)
	says(target, "tips.example.org", "site", "list")
	for _, server := range moved.servers {
		Must(server.Start())
	}
	moved.reads(Must(moved.SignIn(moved.ctx, "editor", password)), sent, content)
	Must(moved.SignInByReceipt(moved.ctx, sent.Receipt))
	moved.stopWithoutErrors()
}
