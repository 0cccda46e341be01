package printable

import (
	"strings"
	"testing"
)

func TestNoControlCharacterGetsThrough(t *testing.T) {
	const hostile = "a\x1b[2J\u009b\u202e\x7f\xff\r\nب\u200f\rc"
	if got := Line(hostile); got != "a�[2J���� ب\u200f c" {
		t.Errorf("Line gave %q", got)
	}
	if got := Block("> ", hostile); got != "> a�[2J����\n> ب\u200f\n> c" {
		t.Errorf("Block gave %q", got)
	}
	if got := Message(strings.Repeat("я", 2*maxLine)); got != strings.Repeat("я", maxLine)+"…" {
		t.Errorf("Message gave %d bytes", len(got))
	}
}
