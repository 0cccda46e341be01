package faults_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"letterlock/internal/imported/globaleaks2/oldsite"
	"letterlock/internal/storage/datadir"
)

// killWhileStaging kills a command once it has begun to build a database. Its input never ends.
func (p *machine) killWhileStaging(input []byte, args ...string) {
	command := p.Command(args...)
	stdin := Must(command.StdinPipe())
	Check(command.Start())
	Must(stdin.Write(input))
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		if _, err := os.Stat(filepath.Join(p.dir, datadir.StagingFolder, datadir.DatabaseFile)); err == nil {
			break
		}
	}
	Check(command.Process.Kill())
	_ = command.Wait()
}

// refusesToServeUntil checks that serve leaves the directory alone, and starts on the site that the command then makes.
func (p *machine) refusesToServeUntil(command ...string) {
	if _, err := p.Start(); err == nil || !strings.Contains(err.Error(), "was cut off") {
		p.t.Fatalf("serve answered %v", err)
	}
	if output, err := p.Run(command...); err != nil {
		p.t.Fatalf("%v: %s", err, output)
	}
	if printed := Must(p.Start()); strings.Contains(printed, "password") {
		p.t.Errorf("serve made a new site: %s", printed)
	}
	p.Check()
}

func TestServeAfterAKilledRestore(t *testing.T) {
	original, p := newMachine(t), newMachine(t)
	original.start()
	file := filepath.Join(t.TempDir(), "site.tar")
	Must(original.Run("backup", file))
	archive := Must(os.ReadFile(file))
	p.killWhileStaging(archive[:len(archive)/2], "restore", "-")
	p.refusesToServeUntil("restore", file)
}

func TestServeAfterAKilledImport(t *testing.T) {
	old, p := filepath.Join(t.TempDir(), "old"), newMachine(t)
	Check(oldsite.Write(t.Context(), old, 38, 2000))
	p.killWhileStaging(nil, "import", "globaleaks", old)
	p.refusesToServeUntil("import", "globaleaks", old)
}
