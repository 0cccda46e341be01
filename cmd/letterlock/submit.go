package main

import (
	"context"
	"fmt"
	"os"

	"letterlock/internal/cli/remote"
	"letterlock/internal/cli/submit"
	"letterlock/internal/cli/terminal"
)

type submitCommand struct {
	siteFlags
	Questions bool     `help:"List the channels, recipients and questions, and send nothing."`
	Channel   string   `placeholder:"NAME" help:"The channel's name or id, if the site has several."`
	To        []string `sep:"none" placeholder:"NAME" help:"A recipient's name or id, if the channel lets you choose. Repeat it for more. With --answers, all by default."`
	Answers   string   `placeholder:"FILE" help:"Take the answers from a JSON file (- for standard input) instead of asking."`
	File      []string `sep:"none" placeholder:"FILE" help:"Attach a file, with any metadata that is inside it. Repeat it for more."`
	KeepNames bool     `help:"Send the files' own names instead of file-1, file-2 and so on."`
}

func (c *submitCommand) Run(ctx context.Context) error {
	site, err := c.client()
	if err != nil {
		return err
	}
	if c.Questions {
		return submit.List(ctx, site, os.Stdout)
	}
	if !site.Pinned() {
		fmt.Fprintln(os.Stderr, "Warning: this address has no #key=, so you take the server's word for the recipients' keys. "+
			"If the site published a link with one, use that.")
	}
	address, err := remote.ParseAddress(c.URL)
	if err != nil {
		return err
	}
	return submit.Run(ctx, site, submit.Options{
		Channel: c.Channel, LinkedChannel: address.Channel,
		Recipients: c.To, AnswersFile: c.Answers, Files: c.File, KeepNames: c.KeepNames,
		Prompter: terminal.NewPrompter(os.Stdin, os.Stderr), Out: os.Stdout,
	})
}
