// Package testservers runs real PostgreSQL, PgBouncer and S3 servers on loopback, for tests
// and benchmarks on Linux. scripts/install-test-tools installs them.
package testservers

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
	"time"
)

const startTimeout = time.Minute

// daemon is a server with a directory and a port, which it keeps through any number of starts.
type daemon struct {
	dir, port string
	// reservation is a socket that is bound to the port and never listens. While
	// the server is stopped, it refuses connections and keeps others off the port.
	reservation int
	// command makes the server's command, which crash ends at once and for which ready fails until it serves.
	command func() *exec.Cmd
	crash   syscall.Signal
	ready   func() error

	process *os.Process
	ended   chan struct{}
}

func newDaemon(name string) (*daemon, error) {
	socket, err := syscall.Socket(syscall.AF_INET, syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	d := &daemon{reservation: socket}
	if d.port, err = reservePort(socket); err == nil {
		d.dir, err = os.MkdirTemp("", "letterlock-"+name+"-")
	}
	if err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

func reservePort(socket int) (string, error) {
	if err := syscall.SetsockoptInt(socket, syscall.SOL_SOCKET, syscall.SO_REUSEADDR, 1); err != nil {
		return "", err
	}
	if err := syscall.Bind(socket, &syscall.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}}); err != nil {
		return "", err
	}
	bound, err := syscall.Getsockname(socket)
	if err != nil {
		return "", err
	}
	return strconv.Itoa(bound.(*syscall.SockaddrInet4).Port), nil
}

func (d *daemon) address() string { return "127.0.0.1:" + d.port }

// Start brings a stopped server back with the same port and data, and waits until it serves.
func (d *daemon) Start() error {
	if d.process != nil {
		return nil
	}
	var log bytes.Buffer
	command := d.command()
	command.Stdout, command.Stderr = &log, &log
	if command.SysProcAttr == nil {
		command.SysProcAttr = new(syscall.SysProcAttr)
	}
	command.SysProcAttr.Pdeathsig = d.crash
	started, ended := make(chan error), make(chan struct{})
	go func() {
		// Linux sends Pdeathsig when the starting thread ends, so this one must outlast the server.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		defer close(ended)
		started <- command.Start()
		_ = command.Wait()
	}()
	if err := <-started; err != nil {
		return err
	}
	d.process, d.ended = command.Process, ended

	deadline := time.After(startTimeout)
	for {
		err := d.ready()
		if err == nil {
			return nil
		}
		select {
		case <-time.After(20 * time.Millisecond):
			continue
		case <-ended:
		case <-deadline:
		}
		d.Stop()
		return fmt.Errorf("%s did not start: %w\n%s", command.Path, err, &log)
	}
}

// Stop ends the server as a crash would.
func (d *daemon) Stop() {
	if d.process == nil {
		return
	}
	_ = d.process.Signal(d.crash)
	<-d.ended
	d.process = nil
}

// Close stops the server and removes its data. Call it once.
func (d *daemon) Close() {
	d.Stop()
	_ = syscall.Close(d.reservation)
	_ = os.RemoveAll(d.dir)
}

func notInstalled(name string) error {
	return fmt.Errorf("%s is not installed: run scripts/install-test-tools", name)
}

// findTool returns the program at a path below the repository, which must hold the working directory.
func findTool(path string) (program string, found bool) {
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if program, err := exec.LookPath(filepath.Join(dir, path)); err == nil {
			return program, true
		}
	}
	return "", false
}
