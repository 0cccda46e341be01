package onion

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"
)

func TestTorWorksInAnyDirectory(t *testing.T) {
	t.Parallel()
	for name, folder := range map[string]string{
		"punctuation":  `St Mary's "tips" #1 \new\x41\\ 100%s ~a=b;$HOME `,
		"non-ASCII":    "Hinweise für 通报 \xe9",
		"line breaks":  "a\tb\r\nc",
		"a field name": "a METHODS=NULL COOKIEFILE=b",
		"long":         strings.Repeat(strings.Repeat("é", 100)+"/", 12),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tor := offlineTor(t, "")
			tor.Dir = filepath.Join(t.TempDir(), folder, "tor")
			err := tor.use(t.Context(), func(c *control) error {
				_, err := c.ask("ADD_ONION %s Port=80,127.0.0.1:1", newKey)
				return err
			})
			if err != nil {
				t.Error(err)
			}
		})
	}
}

func TestATorrcFromWindowsIsRead(t *testing.T) {
	t.Parallel()
	tor := offlineTor(t, "")
	Check(os.WriteFile(tor.Torrc, []byte("\ufeffDisableNetwork 1\r\n"), 0o600))
	Check(tor.use(t.Context(), func(*control) error { return nil }))
}
