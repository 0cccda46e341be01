package submit

import (
	"context"
	"fmt"
	"io"
	"strings"

	"letterlock/client"
	"letterlock/internal/printable"
	"letterlock/wire"
)

// List prints a site's open channels, with their recipients and questions.
func List(ctx context.Context, c *client.Client, w io.Writer) error {
	site, err := c.Site(ctx)
	if err != nil {
		return err
	}
	channels := openChannels(site)
	if len(channels) == 0 {
		return errClosed
	}
	out := outline{w, ""}
	for _, channel := range channels {
		out.line("Channel: %s (%s)", channel.Name, channel.ID)
		listChannel(out.indented(), channel)
	}
	return nil
}

// outline prints the site's text, a line at a time.
type outline struct {
	w      io.Writer
	indent string
}

func (o outline) indented() outline { return outline{o.w, o.indent + "  "} }

func (o outline) line(format string, args ...any) {
	if text := printable.Line(fmt.Sprintf(format, args...)); text != "" {
		fmt.Fprintln(o.w, o.indent+text)
	}
}

func listChannel(out outline, channel wire.Channel) {
	out.line("%s", channel.Description)
	if channel.ChooseRecipients {
		out.line("Recipients, to choose from with --to:")
	} else {
		out.line("Recipients, who all get the report:")
	}
	for _, recipient := range channel.Recipients {
		out.indented().line("%s (%s)", recipient.Name, recipient.ID)
	}
	for _, step := range channel.Questionnaire.Steps {
		out.line("Step: %s %s", step.Title, condition(step.ShowIf))
		listQuestions(out.indented(), step.Questions)
	}
}

func listQuestions(out outline, questions []wire.Question) {
	for _, q := range questions {
		kind := strings.ReplaceAll(string(q.Type), "_", " ")
		if q.Repeatable {
			kind = "repeatable " + kind
		}
		out.line("%q: %s (%s, %s) %s", q.ID, q.Label, kind, necessity(q), condition(q.ShowIf))
		out.indented().line("%s", q.Hint)
		for _, option := range q.Options {
			out.indented().line("- %q: %s", option.ID, option.Label)
		}
		listQuestions(out.indented(), q.Questions)
	}
}

func necessity(q wire.Question) string {
	if q.Required {
		return "required"
	}
	return "optional"
}

func condition(c *wire.Condition) string {
	if c == nil {
		return ""
	}
	var parts []string
	for _, choice := range c.Choices {
		if choice.Option == "" {
			parts = append(parts, fmt.Sprintf("%q is agreed to", choice.Question))
		} else {
			parts = append(parts, fmt.Sprintf("%q has %q", choice.Question, choice.Option))
		}
	}
	joiner := " or "
	if c.All {
		joiner = " and "
	}
	return "[only if " + strings.Join(parts, joiner) + "]"
}
