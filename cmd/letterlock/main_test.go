package main

import (
	"context"
	"net/http/httptest"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"
	"github.com/rogpeppe/go-internal/testscript"

	"letterlock/client"
	"letterlock/internal/cli/demo"
	"letterlock/internal/server"
	"letterlock/internal/site"
	"letterlock/internal/storage/datadir"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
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
	app, err := server.Open(ctx, datadir.Storage{Dir: script.MkAbs("site")}, time.Now)
	script.Check(err)
	running := httptest.NewServer(app.Handler())
	script.Defer(func() {
		running.Close()
		_ = app.Close()
	})
	password, err := app.Sites.Create(ctx, store.FirstSite, site.Choices{Profile: protocol.Modern})
	script.Check(err)
	details, err := demo.Fill(ctx, client.New(running.URL, nil), password)
	script.Check(err)
	script.Check(os.WriteFile(script.MkAbs("password"), []byte(details.Password+"\n"), 0o600))
	script.Setenv("URL", running.URL)
}

// secondFactor USER gives a user of the demo site a second factor, and writes its next code to the file "code".
func secondFactor(script *testscript.TestScript, _ bool, args []string) {
	ctx, c, password := context.Background(), client.New(script.Getenv("URL"), nil), strings.TrimSpace(script.ReadFile("password"))
	session, err := c.SignIn(ctx, args[0], password)
	script.Check(err)
	var salt wire.Salt
	script.Check(c.Call(ctx, "POST /auth/salt", wire.SaltRequest{Username: args[0]}, &salt))
	secret, err := protocol.Derive(password, salt.UserSalt, salt.KDFLogN)
	script.Check(err)
	var setup wire.TOTPSetup
	script.Check(session.Call(ctx, "POST /me/totp", wire.PasswordProof{AuthTokenHash: secret.Hash}, &setup))
	codeIn := func(wait time.Duration) string {
		code, err := totp.GenerateCode(setup.Secret, time.Now().Add(wait))
		script.Check(err)
		return code
	}
	script.Check(session.Call(ctx, "PUT /me/totp", wire.TOTPCode{Code: codeIn(0)}, nil))
	script.Check(os.WriteFile(script.MkAbs("code"), []byte(codeIn(30*time.Second)+"\r\n"), 0o600))
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"await": await, "demosite": demoSite, "secondfactor": secondFactor},
	})
}
