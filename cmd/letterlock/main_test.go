package main

import (
	"context"
	"net/http/httptest"
	"os"
	"regexp"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"letterlock/client"
	"letterlock/internal/demo"
	"letterlock/internal/server"
	"letterlock/internal/store"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"letterlock": main})
}

// await FILE PATTERN waits until a background command has written a match.
func await(script *testscript.TestScript, _ bool, args []string) {
	pattern := regexp.MustCompile(args[1])
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if output, _ := os.ReadFile(script.MkAbs(args[0])); pattern.Match(output) {
			return
		}
	}
	script.Fatalf("%s never matched %s", args[0], args[1])
}

// demoSite serves the demo's accounts and reports at $URL, and writes their password to the file "password".
func demoSite(script *testscript.TestScript, _ bool, _ []string) {
	ctx := context.Background()
	app, err := server.Open(ctx, script.MkAbs("site"), time.Now)
	script.Check(err)
	site := httptest.NewServer(app.Handler())
	script.Defer(func() {
		site.Close()
		_ = app.Close()
	})
	password, err := app.Sites.Create(ctx, store.FirstSite, "")
	script.Check(err)
	details, err := demo.Fill(ctx, client.New(site.URL, nil), password)
	script.Check(err)
	script.Check(os.WriteFile(script.MkAbs("password"), []byte(details.Password+"\n"), 0o600))
	script.Setenv("URL", site.URL)
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"await": await, "demosite": demoSite},
	})
}
