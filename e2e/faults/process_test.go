// Package faults_test kills the real binary, and gives it a database from a newer release.
package faults_test

import (
	"bufio"
	"context"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
)

const defaultPassword = "the default password"

var binary string

func TestMain(m *testing.M) {
	dir := must(os.MkdirTemp("", "letterlock-faults-"))
	defer os.RemoveAll(dir)
	binary = filepath.Join(dir, "letterlock")
	if output, err := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", binary, "letterlock/cmd/letterlock").CombinedOutput(); err != nil {
		panic(string(output))
	}
	m.Run()
}

// must and sure fail the test by panicking, which names the line.
func must[T any](value T, err error) T {
	sure(err)
	return value
}

func sure(err error) {
	if err != nil {
		panic(err)
	}
}

// process is `letterlock serve` on one data directory, through any number of starts.
type process struct {
	t         *testing.T
	dir       string
	command   *exec.Cmd
	log       strings.Builder
	address   atomic.Pointer[string]
	transport *http.Transport
}

func newProcess(t *testing.T) *process {
	p := &process{t: t, dir: t.TempDir()}
	// Each start has a port of its own, and a dead server's port may be somebody else's by now.
	p.transport = &http.Transport{DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
		address := p.address.Load()
		if address == nil {
			return nil, net.ErrClosed
		}
		return new(net.Dialer).DialContext(ctx, network, *address)
	}}
	t.Cleanup(func() { p.end(os.Kill) })
	return p
}

func (p *process) start() {
	p.command = exec.Command(binary, "serve", "--data", p.dir, "--listen", "127.0.0.1:0", "--default-password", defaultPassword)
	p.command.Env = append(os.Environ(), "LETTERLOCK_RATE_FACTOR=1000000")
	p.command.Stderr = &p.log
	lines := bufio.NewScanner(must(p.command.StdoutPipe()))
	sure(p.command.Start())
	for lines.Scan() {
		if address, found := strings.CutPrefix(lines.Text(), "Listening on http://"); found {
			p.address.Store(&address)
			return
		}
	}
	p.end(os.Kill)
	p.t.Fatalf("the server did not start:\n%s", &p.log)
}

func (p *process) end(signal os.Signal) {
	if p.command == nil {
		return
	}
	p.address.Store(nil)
	_ = p.command.Process.Signal(signal)
	_ = p.command.Wait()
	p.command = nil
	p.transport.CloseIdleConnections()
}

// run runs another command on the data directory.
func (p *process) run(args ...string) (string, error) {
	output, err := exec.CommandContext(p.t.Context(), binary, append(args, "--data", p.dir)...).CombinedOutput()
	return string(output), err
}

func (p *process) check() string {
	p.t.Helper()
	output, err := p.run("check")
	if err != nil || !strings.Contains(output, "No damage found.") {
		p.t.Fatalf("check: %v\n%s", err, output)
	}
	return output
}
