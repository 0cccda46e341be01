package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"letterlock/internal/server/onion"
)

func TestTorsPasswordIsReadAsEditorsSaveIt(t *testing.T) {
	for content, refusal := range map[string]string{
		"p ü\n":                                  "",
		"\xef\xbb\xbfp ü\r\n":                    "",
		"\xff\xfep\x00 \x00\xfc\x00\r\x00\n\x00": "",
		"\x00p\x00 \x00\xfc":                     "",
		"p \xfc":                                 "not UTF-8",
		"one\ntwo\n":                             "exactly one line",
		"\n":                                     "exactly one line",
	} {
		flags := onionFlags{TorControl: "unix:absent", TorPasswordFile: filepath.Join(t.TempDir(), "password")}
		if err := os.WriteFile(flags.TorPasswordFile, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		tor, err := flags.tor("")
		if refusal == "" && tor != (onion.RunningTor{Control: flags.TorControl, Password: "p ü"}) {
			t.Errorf("%q gave %v, %v", content, tor, err)
		}
		if refusal != "" && (err == nil || !strings.Contains(err.Error(), refusal)) {
			t.Errorf("%q gave the error %v", content, err)
		}
	}
}
