// Package terminal asks a person questions.
package terminal

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/term"

	"letterlock/internal/textfile"
	"letterlock/internal/typed"
)

const (
	// maxTypedLine is in bytes. A terminal drops what comes after them without a word.
	maxTypedLine = 4095
	maxPipedLine = 1 << 20
)

// ErrBadLine marks a line that is worth asking for again.
var ErrBadLine = errors.New("that line was not taken")

// Prompter asks on Out and reads the replies from a terminal or a pipe.
type Prompter struct {
	Out   io.Writer
	fd    int
	lines *bufio.Scanner
}

// NewPrompter returns a prompter that reads in.
func NewPrompter(in *os.File, out io.Writer) *Prompter {
	lines := bufio.NewScanner(textfile.NewReader(in))
	lines.Buffer(nil, maxPipedLine)
	return &Prompter{Out: out, fd: int(in.Fd()), lines: lines}
}

// Ask returns the next line, without its ending.
func (p *Prompter) Ask(ctx context.Context, prompt string) (string, error) {
	fmt.Fprint(p.Out, prompt)
	line, err := unlessCancelled(ctx, func() (string, error) {
		if !p.lines.Scan() {
			return "", fmt.Errorf("the input ended before an answer: %w", cmp.Or(p.lines.Err(), io.EOF))
		}
		return p.lines.Text(), nil
	})
	switch {
	case len(line) >= maxTypedLine && term.IsTerminal(p.fd):
		return "", fmt.Errorf("%w: a terminal cuts lines at %d bytes, so break it into shorter ones", ErrBadLine, maxTypedLine)
	case !utf8.ValidString(line) || strings.ContainsRune(line, 0):
		return "", fmt.Errorf("%w: it is not UTF-8", ErrBadLine)
	}
	return line, err
}

// AskSecret is [Prompter.Ask] without showing what is typed.
func (p *Prompter) AskSecret(ctx context.Context, prompt string) (string, error) {
	defer fmt.Fprintln(p.Out)
	if !term.IsTerminal(p.fd) {
		return p.Ask(ctx, prompt)
	}
	state, err := term.GetState(p.fd)
	if err != nil {
		return "", err
	}
	// After Ctrl-C, ReadPassword is still waiting and would leave the echo off.
	defer func() { _ = term.Restore(p.fd, state) }()
	fmt.Fprint(p.Out, prompt)
	return unlessCancelled(ctx, func() (string, error) {
		secret, err := term.ReadPassword(p.fd)
		return string(secret), err
	})
}

// Confirm asks until it gets a yes or a no.
func (p *Prompter) Confirm(ctx context.Context, question string) (bool, error) {
	for {
		line, err := p.Ask(ctx, question+" (y/n) ")
		if err != nil && !errors.Is(err, ErrBadLine) {
			return false, err
		}
		switch typed.Fold(line) {
		case "y", "yes":
			return true, nil
		case "n", "no":
			return false, nil
		}
	}
}

// unlessCancelled leaves read running if ctx ends first, since a read cannot be interrupted.
func unlessCancelled(ctx context.Context, read func() (string, error)) (string, error) {
	if ctx.Err() != nil {
		return "", context.Cause(ctx)
	}
	var line string
	done := make(chan error, 1)
	go func() {
		var err error
		line, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return line, err
	case <-ctx.Done():
		return "", context.Cause(ctx)
	}
}
