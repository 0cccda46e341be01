package main

import (
	"strings"
	"testing"
	"time"
)

func TestMailFlagsNameTheirFault(t *testing.T) {
	for i, test := range []struct {
		want   string
		change func(*mailFlags)
	}{
		{"--mail-relay", func(f *mailFlags) { f.MailRelay = "" }},
		{"--mail-relay", func(f *mailFlags) { f.MailRelay = "relay.example:587" }},
		{"--mail-relay", func(f *mailFlags) { f.MailRelay = "http://relay.example" }},
		{"--mail-relay", func(f *mailFlags) { f.MailRelay = "smtp://relay.example:70000" }},
		{"--mail-relay", func(f *mailFlags) { f.MailRelay = "smtp://me:hunter2@relay.example" }},
		{"--mail-from", func(f *mailFlags) { f.MailFrom = "" }},
		{"--mail-every", func(f *mailFlags) { f.MailEvery = time.Minute }},
		{"go together", func(f *mailFlags) { f.MailUser = "me" }},
		{"--mail-password-file:", func(f *mailFlags) { f.MailUser, f.MailPasswordFile = "me", t.TempDir()+"/missing" }},
		{"no PEM", func(f *mailFlags) { f.MailCA = "mail.go" }},
	} {
		flags := mailFlags{MailRelay: "smtp://relay.example", MailFrom: "notices@site.example", MailEvery: time.Hour}
		if relay, err := flags.relay(); err != nil || relay.Port != "587" {
			t.Fatalf("good flags gave port %q and %v", relay.Port, err)
		}
		test.change(&flags)
		if _, err := flags.relay(); err == nil || !strings.Contains(err.Error(), test.want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("case %d: got %v, want %s", i, err, test.want)
		}
	}
}
