package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/alecthomas/kong"
	"golang.org/x/term"

	"letterlock/internal/storage/backup"
)

func slowWorkProgress() backup.Progress {
	return backup.Progress{To: os.Stderr, Every: 3 * time.Second}
}

type backupCommand struct {
	File string `arg:"" help:"The file to create, or - for standard output."`
	storageFlags
	EncryptTo   string `placeholder:"KEYFILE" help:"Encrypt to this OpenPGP public key, armored or binary."`
	AllowDamage bool   `help:"Leave out segments of files that are lost or altered, instead of stopping."`
}

func (c *backupCommand) Run(ctx context.Context, command *kong.Context) (err error) {
	storage, err := c.existing(ctx)
	if err != nil {
		return err
	}
	source := backup.Source{Database: storage.Source(), Blobs: storage.BlobStore(), AllowDamage: c.AllowDamage, Progress: slowWorkProgress()}
	if c.EncryptTo != "" {
		if source.EncryptTo, err = backup.ReadRecipient(c.EncryptTo); err != nil {
			return err
		}
	} else if wasGiven(command, "encrypt-to") {
		// An unset shell variable must not turn encryption off.
		return errors.New("--encrypt-to is empty: give it a public key's file")
	}
	var counts backup.Counts
	write := func(out io.Writer) (err error) {
		counts, err = backup.Write(ctx, source, out)
		return err
	}
	switch {
	case c.File != "-":
		source.WorkDir = filepath.Dir(c.File)
		err = backup.CreateFile(c.File, write)
	case term.IsTerminal(int(os.Stdout.Fd())):
		err = errors.New("standard output is a terminal: redirect it, or name a file")
	default:
		source.WorkDir = backup.WorkDirIn(storage, source.Progress)
		err = write(os.Stdout)
	}
	if err != nil {
		return fmt.Errorf("no backup was made: %w", err)
	}
	fmt.Fprintf(os.Stderr, "Backed up. Sites: %d. Reports: %d. Files: %.1f MiB.\n", counts.Rows["sites"], counts.Rows["reports"], float64(counts.Bytes)/(1<<20))
	if source.EncryptTo != nil {
		fmt.Fprintf(os.Stderr, "It is encrypted to %s.\n", source.EncryptTo.Fingerprint())
	} else {
		fmt.Fprintln(os.Stderr, "It is not encrypted, and holds the default password and any onion and HTTPS keys. Guard it, or use --encrypt-to.")
	}
	fmt.Fprintln(os.Stderr, "What is deleted from the site later stays in this backup.")
	return nil
}

func wasGiven(command *kong.Context, flag string) bool {
	return slices.ContainsFunc(command.Path, func(step *kong.Path) bool { return step.Flag != nil && step.Flag.Name == flag })
}
