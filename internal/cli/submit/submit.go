// Package submit sends a report from the command line. It writes nothing to disk.
package submit

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"path/filepath"

	"letterlock/client"
	"letterlock/internal/cli/terminal"
	"letterlock/internal/printable"
	"letterlock/internal/questionnaire"
	"letterlock/internal/textfile"
	"letterlock/wire"
)

const maxAnswersFile = 4 << 20

// Options say what to send, and where to talk.
type Options struct {
	// Channel and Recipients are ids or names.
	Channel    string
	Recipients []string
	// LinkedChannel is the id from the site's link. It counts if Channel is empty.
	LinkedChannel string
	// AnswersFile is empty if the person is to be asked.
	AnswersFile string
	Files       []string
	KeepNames   bool
	Prompter    *terminal.Prompter
	// Out gets the receipt and nothing else.
	Out io.Writer
}

type submission struct {
	Options
	client  *client.Client
	channel wire.Channel
	// leftOut are the channel's recipients whom the person did not choose.
	leftOut []wire.UserID
	answers map[string]any
	files   attachments
	// sealed is kept while the site may have the report, so that another try cannot store a second.
	sealed *client.Sealed
}

// Run gathers a report, sends it and prints its receipt. It prints the receipt with
// an error too, if the site may have the report without having said so.
func Run(ctx context.Context, c *client.Client, options Options) error {
	s := &submission{Options: options, client: c, files: attachments{keepNames: options.KeepNames}}
	defer s.files.close()
	if err := s.gather(ctx); errors.Is(err, client.ErrUnverified) {
		return err
	} else if err != nil {
		return fmt.Errorf("nothing was sent: %w", err)
	}
	err := s.send(ctx)
	for err != nil && s.wantsAnotherTry(ctx, err) {
		err = s.send(ctx)
	}
	if s.sealed == nil {
		return fmt.Errorf("the report was not sent: %w", err)
	}
	s.printReceipt()
	if err != nil {
		return fmt.Errorf("the site did not confirm the report, but may have it. Try this receipt on the site before you send again: %w", err)
	}
	s.say("The site has your report. Keep the receipt: it is the only way back to the report and to replies.")
	return nil
}

func (s *submission) interactive() bool { return s.AnswersFile == "" }

func (s *submission) say(format string, args ...any) {
	fmt.Fprintf(s.Prompter.Out, format+"\n", args...)
}

func (s *submission) gather(ctx context.Context) (err error) {
	if s.files.unclaimed, err = s.files.open(s.Files); err != nil {
		return err
	}
	site, err := s.client.Site(ctx)
	if err != nil {
		return err
	}
	if site.OnionOnly && !site.OverTor {
		return fmt.Errorf("this site takes reports only at its onion address; use http://%s/ with --socks", site.OnionAddress)
	}
	if err := s.chooseChannel(ctx, site); err != nil {
		return err
	}
	if err := s.client.CheckChannel(site, s.channel); err != nil {
		return err
	}
	if s.interactive() {
		s.answers, err = questionnaire.Fill(s.channel.Questionnaire, interview{ctx, s})
	} else {
		s.answers, err = s.readAnswers()
	}
	if err != nil {
		return err
	}
	if len(s.answers) == 0 && len(s.files.all) == 0 {
		return errors.New("the report is empty")
	}
	s.summarize()
	if !s.interactive() {
		return nil
	}
	if agreed, err := s.Prompter.Confirm(ctx, "Send the report?"); err != nil || agreed {
		return err
	}
	return errors.New("you chose not to")
}

func (s *submission) readAnswers() (map[string]any, error) {
	file, err := textfile.Read(s.AnswersFile, maxAnswersFile)
	if err != nil {
		return nil, err
	}
	answers, err := questionnaire.ReadAnswers(s.channel.Questionnaire, file, func(paths []string) ([]string, error) {
		for i, path := range paths {
			if !filepath.IsAbs(path) {
				paths[i] = filepath.Join(filepath.Dir(s.AnswersFile), path)
			}
		}
		return s.files.answer(paths)
	})
	if err != nil {
		return nil, fmt.Errorf("%s (--questions lists what is asked):\n%w", s.AnswersFile, err)
	}
	return answers, nil
}

func (s *submission) summarize() {
	s.say("\nChannel: %s", printable.Line(s.channel.Name.String()))
	for _, recipient := range s.channel.Recipients {
		s.say("To: %s", printable.Line(recipient.Name))
	}
	for _, file := range s.files.all {
		s.say("File: %s, sent as %s", printable.Line(file.content.Name()), printable.Line(file.name))
	}
	if len(s.files.all) > 0 {
		s.say("Warning: files go as they are. The command line does not remove metadata inside them, such as an author or a place.")
	}
}

func (s *submission) send(ctx context.Context) (err error) {
	if s.sealed == nil {
		if s.sealed, err = s.seal(ctx); err != nil {
			return err
		}
	}
	err = s.client.Send(ctx, s.sealed)
	// The server recognises a repeat before it checks anything else, so its own refusal means that it has nothing.
	if problem, ok := errors.AsType[*wire.Problem](err); ok && problem.Code != "" && problem.Status < http.StatusInternalServerError {
		s.sealed = nil
	}
	return err
}

func (s *submission) seal(ctx context.Context) (*client.Sealed, error) {
	draft := client.Draft{ChannelID: s.channel.ID, Asked: &s.channel, Answers: s.answers, Files: s.files.fromTheStart()}
	// Only those who were shown get the report, even if the channel has changed since.
	for _, recipient := range s.channel.Recipients {
		draft.RecipientIDs = append(draft.RecipientIDs, recipient.ID)
	}
	s.say("Encrypting and sending...")
	return s.client.Seal(ctx, draft)
}

// wantsAnotherTry spares a person typing everything again.
func (s *submission) wantsAnotherTry(ctx context.Context, cause error) bool {
	if !s.interactive() || ctx.Err() != nil {
		return false
	}
	s.say("Sending failed: %s", printable.Line(cause.Error()))
	if s.sealed == nil && s.refreshRecipients(ctx) {
		s.summarize()
	}
	again, _ := s.Prompter.Confirm(ctx, "Try again?")
	return again
}

func (s *submission) printReceipt() {
	r := s.sealed.Receipt
	line := fmt.Sprintf("Receipt: %s %s %s %s", r[:4], r[4:8], r[8:12], r[12:])
	if _, err := fmt.Fprintln(s.Out, line); err != nil {
		s.say("%s", line)
	}
}
