package onion

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"letterlock/internal/textfile"
)

const maxTorrc = 1 << 20

const (
	startLimit = time.Minute
	stopLimit  = 5 * time.Second
	// maxDataDirectory is the longest path, in bytes, that tor takes for its data directory.
	maxDataDirectory = 384
)

// Tor is a way to get hold of a tor.
type Tor interface {
	// use runs work with a connection, and ends whatever it opened or started before it returns.
	use(ctx context.Context, work func(*control) error) error
}

// RunningTor is a tor that somebody else runs.
type RunningTor struct {
	// Control is HOST:PORT or unix:PATH.
	Control string
	// Password is empty for cookie authentication.
	Password string
}

func (t RunningTor) use(ctx context.Context, work func(*control) error) error {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	c, err := dial(ctx, t.Control, t.Password)
	if err != nil {
		return err
	}
	return work(c)
}

// OwnTor is a tor that starts and ends with the server.
type OwnTor struct {
	Program string
	// Dir is an absolute path. It holds tor's state, and none of the sites' keys.
	Dir string
	// Torrc is the only configuration that it reads, if any.
	Torrc string
}

func (t OwnTor) use(ctx context.Context, work func(*control) error) error {
	portFile := filepath.Join(t.Dir, "control-port")
	if err := os.Remove(portFile); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	command, log, err := t.start(ctx, portFile)
	if err != nil {
		return fmt.Errorf("start tor: %w", err)
	}
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		relayLog(log)
		_ = command.Wait()
		stop(fmt.Errorf("tor ended (%s); the server's log has its warnings", command.ProcessState))
	}()
	address, err := awaitPort(ctx, portFile)
	if err == nil {
		err = RunningTor{Control: address}.use(ctx, func(c *control) error {
			if _, err := c.ask("TAKEOWNERSHIP"); err != nil {
				return err
			}
			return work(c)
		})
	}
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	stop(nil)
	<-ended
	return err
}

func (t OwnTor) start(ctx context.Context, portFile string) (*exec.Cmd, io.Reader, error) {
	empty := filepath.Join(t.Dir, "empty-torrc")
	if err := os.MkdirAll(t.Dir, 0o700); err != nil {
		return nil, nil, err
	}
	if err := os.WriteFile(empty, nil, 0o600); err != nil {
		return nil, nil, err
	}
	torrc, err := t.readableTorrc()
	if err != nil {
		return nil, nil, err
	}
	workingDir, dataDir := "", t.Dir
	if len(t.Dir) > maxDataDirectory {
		workingDir, dataDir = filepath.Split(t.Dir)
	}
	// What is given here overrides the torrc.
	command := exec.CommandContext(ctx, t.Program, "--hush", "--defaults-torrc", empty, "-f", cmp.Or(torrc, empty),
		"--DataDirectory", dataDir, "--SocksPort", "0", "--RunAsDaemon", "0", "--Log", "warn stdout",
		"--ControlPort", "auto", "--ControlPortWriteToFile", portFile, "--CookieAuthentication", "1",
		"--__OwningControllerProcess", strconv.Itoa(os.Getpid()))
	command.Dir = workingDir
	command.Cancel = func() error { return command.Process.Signal(syscall.SIGTERM) }
	command.WaitDelay = stopLimit
	log, err := command.StdoutPipe()
	if err != nil {
		return nil, nil, err
	}
	command.Stderr = command.Stdout
	return command, log, command.Start()
}

// readableTorrc returns the path of Torrc, or of a copy in plain UTF-8 if tor could not read that.
func (t OwnTor) readableTorrc() (string, error) {
	if t.Torrc == "" {
		return "", nil
	}
	file, err := textfile.Read(t.Torrc, maxTorrc)
	if err != nil {
		return "", err
	}
	// tor does not mind a comment in a legacy code page.
	text, err := textfile.Decode(file)
	if err != nil || bytes.Equal(text, file) {
		return filepath.Abs(t.Torrc)
	}
	path := filepath.Join(t.Dir, "utf8-torrc")
	return path, os.WriteFile(path, text, 0o600)
}

func relayLog(log io.Reader) {
	lines := bufio.NewScanner(log)
	for lines.Scan() {
		slog.Warn("tor says", "line", lines.Text())
	}
	_, _ = io.Copy(io.Discard, log)
}

func awaitPort(ctx context.Context, portFile string) (string, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, startLimit, errors.New("tor did not open its control port in time"))
	defer cancel()
	for {
		// tor writes the file whole, by renaming.
		if text, err := os.ReadFile(portFile); err == nil {
			return reply(strings.TrimSpace(string(text))).value("PORT"), nil
		}
		if !pause(ctx, 50*time.Millisecond) {
			return "", context.Cause(ctx)
		}
	}
}

// pause reports whether the time passed before ctx ended.
func pause(ctx context.Context, length time.Duration) bool {
	select {
	case <-time.After(length):
		return true
	case <-ctx.Done():
		return false
	}
}
