// Command packages tries an installed Letterlock. Its arguments are the binary, and then the command that serves.
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"letterlock/client"
	"letterlock/wire"
)

const (
	defaultPassword = "the default password"
	password        = "a password of their own"
	marker          = "sent through the installed binary"
)

func main() {
	if err := try(os.Args[1], os.Args[2:]); err != nil {
		log.Fatal(err)
	}
	fmt.Println(os.Args[1], "served its client, took a report and gave it back")
}

func try(binary string, serve []string) error {
	ctx, stop := context.WithTimeout(context.Background(), 2*time.Minute)
	defer stop()
	server := exec.CommandContext(ctx, serve[0], serve[1:]...)
	server.Env = append(os.Environ(), "LETTERLOCK_LISTEN=127.0.0.1:0", "LETTERLOCK_DEFAULT_PASSWORD="+defaultPassword)
	server.Stderr = os.Stderr
	output, err := server.StdoutPipe()
	if err != nil {
		return err
	}
	if err := server.Start(); err != nil {
		return err
	}
	defer func() { _, _ = server.Process.Kill(), server.Wait() }()
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if url, found := strings.CutPrefix(lines.Text(), "Listening on "); found {
			if err := addRecipient(ctx, client.New(url, nil)); err != nil {
				return err
			}
			return sendAndRead(ctx, binary, url)
		}
	}
	return errors.New("the server did not start")
}

func addRecipient(ctx context.Context, site *client.Client) error {
	for _, username := range []string{"admin", "editor"} {
		session, err := site.SignIn(ctx, username, defaultPassword)
		if err == nil {
			err = session.SetPassword(ctx, password)
		}
		if err == nil && username == "admin" {
			_, err = session.CreateUser(ctx, wire.UserDetails{Username: "editor", Name: "Editor", Role: wire.RoleRecipient})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func sendAndRead(ctx context.Context, binary, url string) error {
	dir, err := os.MkdirTemp("", "letterlock-try-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := os.WriteFile(filepath.Join(dir, "password"), []byte(password), 0o600); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(dir, "answers.json"), fmt.Appendf(nil, `{"summary": "A title", "description": %q}`, marker), 0o600); err != nil {
		return err
	}
	for _, args := range [][]string{
		{"verify", url},
		{"submit", url, "--answers", "answers.json"},
		{"fetch", url, "--user", "editor", "--password-file", "password", "--out", "reports"},
	} {
		command := exec.CommandContext(ctx, binary, args...)
		command.Dir = dir
		if said, failure := command.CombinedOutput(); failure != nil {
			return fmt.Errorf("%s: %w: %s", args[0], failure, said)
		}
	}
	reports := os.DirFS(filepath.Join(dir, "reports"))
	names, _ := fs.Glob(reports, "*/report.json")
	for _, name := range names {
		if content, _ := fs.ReadFile(reports, name); strings.Contains(string(content), marker) {
			return nil
		}
	}
	return errors.New("the fetched reports do not hold what was sent")
}
