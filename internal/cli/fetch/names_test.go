package fetch

import (
	"strings"
	"testing"
)

func TestNamesAreSafeAndDistinct(t *testing.T) {
	taken := names{}
	for _, c := range [][2]string{
		{"Отчёт.pdf", "Отчёт.pdf"}, {"ОТЧЕ\u0308Т.pdf", "ОТЧЕ\u0308Т (2).pdf"}, {"تقرير.txt", "تقرير.txt"}, {"👩‍💻", "👩‍💻"},
		{"a.txt", "a.txt"}, {"a (2).txt", "a (2).txt"}, {"a.txt", "a (3).txt"},
		{"CON", "_CON"}, {"lpt1 .txt", "_lpt1 .txt"}, {"console", "console"}, {"-rf", "_-rf"},
		{"../x", "_x"}, {`C:\y`, "C__y"}, {"..", "file"}, {"", "file (2)"}, {".bashrc ", "bashrc"},
		{"a\u202efdp.exe", "a_fdp.exe"}, {"\x1b[2J\x00", "_[2J_"},
		{strings.Repeat("я", 300) + ".docx", strings.Repeat("я", 35) + "…" + strings.Repeat("я", 7) + ".docx"},
	} {
		if got := taken.claim(c[0]); got != c[1] {
			t.Errorf("%q became %q", c[0], got)
		}
	}
}
