package fetch

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"letterlock/internal/printable"
)

// quote marks other people's text, so that it cannot pass for a heading or for someone else's words.
const quote = "    "

// writeJSON also escapes the control characters that JSON allows, since the file may be shown in a terminal.
func (r *record) writeJSON(w io.Writer) error {
	var encoded strings.Builder
	encoder := json.NewEncoder(&encoded)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(r); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	for _, character := range encoded.String() {
		if character != '\n' && printable.IsControl(character) {
			fmt.Fprintf(out, `\u%04x`, character)
		} else {
			_, _ = out.WriteRune(character)
		}
	}
	return out.Flush()
}

func (r *record) writeText(w io.Writer) error {
	out := bufio.NewWriter(w)
	line := func(format string, args ...any) { fmt.Fprintln(out, printable.Line(fmt.Sprintf(format, args...))) }
	entry := func(heading, text string) {
		fmt.Fprintf(out, "\n%s\n%s\n", printable.Line(heading), printable.Block(quote, text))
	}
	line("Report %d: %s", r.Number, r.Title)
	for _, field := range [][2]string{
		{"Id", string(r.ID)}, {"Channel", r.Channel}, {"Status", r.Status}, {"Received", stamp(r.CreatedAt)}, {"Entered by", r.EnteredBy},
		{"Recipients", strings.Join(r.Recipients, ", ")}, {"Added later", strings.Join(r.AddedLater, ", ")}, {"Labels", strings.Join(r.Labels, ", ")},
	} {
		if field[1] != "" {
			line("%s: %s", field[0], field[1])
		}
	}
	if r.Legacy {
		line("This report was imported and is not encrypted yet. Nothing in it is signed.")
	} else if r.Imported {
		line("This report was imported. What it held then was signed by whoever encrypted it, and not by its authors.")
	}
	if r.hasIdentity {
		line("The whistleblower gave an identity. It is not saved here.")
	}
	for _, problem := range r.problems() {
		line("NOT SAVED: %s", problem)
	}
	for _, doubt := range r.doubts() {
		line("WARNING: %s", doubt)
	}
	for _, answer := range r.Answers {
		entry("Question: "+answer.Label, answer.Text)
	}
	for _, section := range r.conversation() {
		for _, item := range section.items {
			if item.Problem == "" {
				entry(item.heading(section.kind), item.Text)
			}
		}
	}
	for _, file := range r.Files {
		if file.Problem == "" {
			entry(file.heading("file"), fmt.Sprintf("%s (%d bytes)", file.Path, file.Size))
		}
	}
	return out.Flush()
}

func (o origin) heading(kind string) string {
	return fmt.Sprintf("%s, %s from %s", stamp(o.CreatedAt), kind, o.Author)
}

func stamp(t time.Time) string { return t.UTC().Format("2006-01-02 15:04 UTC") }
