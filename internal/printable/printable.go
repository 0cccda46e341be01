// Package printable makes other people's text safe to print on a terminal.
package printable

import (
	"strings"
	"unicode"
)

// maxLine is in characters.
const maxLine = 4000

var lineBreaks = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u2029", "\n")

// IsControl reports whether r can steer a terminal or reorder the text around it.
// The marks that right-to-left writing needs do neither.
func IsControl(r rune) bool {
	return unicode.IsControl(r) || (r >= '\u202a' && r <= '\u202e') || (r >= '\u2066' && r <= '\u2069')
}

func clean(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\n' && r != '\t' && IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, lineBreaks.Replace(text))
}

// Line returns untrusted text as one line of bounded length, without control characters.
func Line(text string) string { return strings.Join(strings.Fields(clean(shorten(text))), " ") }

// Message returns an error's text at a bounded length, with any further lines indented.
func Message(text string) string { return strings.TrimSpace(Block("  ", shorten(text))) }

func shorten(text string) string {
	count := 0
	for at := range text {
		if count++; count > maxLine {
			return text[:at] + "…"
		}
	}
	return text
}

// Block returns untrusted text without control characters. Each line starts with
// indent, so that none can pass for one of ours.
func Block(indent, text string) string {
	return indent + strings.ReplaceAll(clean(text), "\n", "\n"+indent)
}
