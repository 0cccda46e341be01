package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"golang.org/x/term"

	"letterlock/internal/cli/terminal"
	"letterlock/internal/storage/backup"
	"letterlock/internal/textfile"
)

type restoreCommand struct {
	File string `arg:"" help:"The backup, or - for standard input."`
	storageFlags
	Key            string `placeholder:"FILE" help:"The OpenPGP private key that the backup is encrypted to."`
	PassphraseFile string `placeholder:"FILE" help:"Read the key's passphrase from this file instead of asking."`
	AllowDamage    bool   `help:"Restore a whole backup of a site that was already damaged."`
}

func (c *restoreCommand) Run(ctx context.Context) (err error) {
	in := os.Stdin
	switch {
	case c.File != "-":
		if in, err = os.Open(c.File); err != nil {
			return err
		}
		defer in.Close()
	case c.Key == "-" || c.PassphraseFile == "-":
		return errors.New("standard input is the backup, so the key and its passphrase need files")
	case term.IsTerminal(int(in.Fd())):
		return errors.New("standard input is a terminal: pipe the backup in, or name its file")
	}
	target := backup.Target{AllowDamage: c.AllowDamage, Progress: slowWorkProgress()}
	if target.Storage, err = c.storage(ctx); err != nil {
		return err
	}
	if c.Key != "" {
		if target.Keys, err = backup.ReadKeys(c.Key, func() (string, error) { return c.passphrase(ctx) }); err != nil {
			return err
		}
	}
	restored, err := backup.Restore(ctx, in, target)
	if err != nil {
		return fmt.Errorf("nothing was restored: %w", err)
	}
	fmt.Printf("Restored the backup of %s. Sites: %d. Reports: %d. Files: %.1f MiB. Problems: %d.\n",
		restored.Created.UTC().Format("2006-01-02 15:04 MST"), restored.Sites, restored.Reports, float64(restored.Bytes)/(1<<20), restored.Problems)
	fmt.Println("Reports, passwords and access are as they were then: repeat any deletion or revocation made since.")
	return nil
}

func (c *restoreCommand) passphrase(ctx context.Context) (_ string, err error) {
	if c.PassphraseFile != "" {
		return textfile.ReadSecret(c.PassphraseFile)
	}
	keyboard := os.Stdin
	if c.File == "-" || c.Key == "-" {
		if keyboard, err = os.Open("/dev/tty"); err != nil {
			return "", errors.New("the key is locked, and there is no terminal to ask on: give --passphrase-file")
		}
		defer keyboard.Close()
	}
	return terminal.NewPrompter(keyboard, os.Stderr).AskSecret(ctx, "Passphrase of the key: ")
}
