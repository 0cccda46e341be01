package main

import (
	"context"
	"fmt"
	"os"
	"time"

	"letterlock/internal/cli/fetch"
	"letterlock/internal/cli/terminal"
	"letterlock/internal/printable"
	"letterlock/internal/textfile"

	"letterlock/protocol"
)

// signOutLimit keeps a dead link from holding up the exit.
const signOutLimit = 20 * time.Second

type fetchCommand struct {
	siteFlags
	Reports      []string `arg:"" optional:"" help:"The numbers or ids of the reports to save. All of them if none is given."`
	User         string   `required:"" placeholder:"NAME" help:"The recipient's username."`
	Out          string   `required:"" type:"path" placeholder:"DIR" help:"Where to put a folder for each report. Nothing in it is encrypted."`
	PasswordFile string   `placeholder:"FILE" help:"Read the password from a file (- for standard input) instead of asking."`
	CodeFile     string   `placeholder:"FILE" help:"Read the second factor's code from a file instead of asking."`
}

func (c *fetchCommand) Run(ctx context.Context) error {
	site, err := c.client()
	if err != nil {
		return err
	}
	prompter := terminal.NewPrompter(os.Stdin, os.Stderr)
	secret := func(ctx context.Context, file, prompt string) (string, error) {
		if file != "" {
			return textfile.ReadSecret(file)
		}
		return prompter.AskSecret(ctx, prompt)
	}
	password, err := secret(ctx, c.PasswordFile, "Password: ")
	if err != nil {
		return fmt.Errorf("read the password: %w", err)
	}
	site.AskCode = func(ctx context.Context) (string, error) {
		code, err := secret(ctx, c.CodeFile, "Code from your authenticator app: ")
		if err != nil {
			return "", err
		}
		return protocol.ParseTOTPCode(code)
	}
	session, err := site.SignIn(ctx, c.User, password)
	if err != nil {
		return fmt.Errorf("sign in: %w", err)
	}
	defer func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), signOutLimit)
		defer cancel()
		if err := session.SignOut(ctx); err != nil {
			fmt.Fprintln(os.Stderr, "Warning: could not sign out:", printable.Line(err.Error()))
		}
	}()
	return fetch.Run(ctx, session, fetch.Options{Folder: c.Out, Reports: c.Reports, Out: os.Stdout, Problems: os.Stderr})
}
