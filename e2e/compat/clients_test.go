package compat_test

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	. "letterlock/internal/sitetest/must"

	"letterlock/e2e/process"
)

// lowRate leaves about two requests of each kind free, and ten segments. A lower one would make each proof take many seconds.
const lowRate = "--rate-factor=0.0025"

func TestReleasedClientsWorkWithTodaysServer(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release version) {
		program := release.user(t)
		for _, profile := range []string{"classic", "modern"} {
			t.Run(profile, func(t *testing.T) {
				t.Parallel()
				server := today().serve(t, newData(t), "--profile", profile, "--default-password", defaultPassword)
				notes := program.run(t, server.Address(), nil, "fill", "tips.example")
				program.run(t, server.Address(), notes, "read")
				program.run(t, server.Address(), notes, "carry-on")
				release.submitAndFetch(t, "http://"+server.Address(), notes)
			})
		}
	})
}

func TestReleasedClientsGetThroughABusyServer(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release version) {
		program, storage := release.user(t), newData(t)
		server := today().serve(t, storage, "--default-password", defaultPassword)
		notes := program.run(t, server.Address(), nil, "fill", "tips.example")
		server.End(os.Interrupt)
		t.Run("Go client", func(t *testing.T) {
			t.Parallel()
			proxy := watchProofs(t, today().serve(t, copyOf(t, storage[1]), lowRate))
			program.run(t, proxy.Listener.Addr().String(), notes, "hurry")
			proxy.mustHaveAsked(t, "POST /auth/receipt", "POST /uploads", "PUT /uploads/*/segments/*", "POST /reports",
				"GET /reports/*", "POST /reports/*/comments")
		})
		t.Run("submit and fetch", func(t *testing.T) {
			t.Parallel()
			proxy := watchProofs(t, today().serve(t, copyOf(t, storage[1]), lowRate))
			release.submitAndFetch(t, proxy.URL, notes)
			proxy.mustHaveAsked(t, "PUT /uploads/*/segments/*", "POST /reports")
		})
	})
}

// submitAndFetch sends a report by the verified link of a filled site, and finds it whole among the editor's.
func (v version) submitAndFetch(t *testing.T, address string, notes []byte) {
	var site struct {
		SiteKey   string
		Passwords map[string]string
	}
	Check(json.Unmarshal(notes, &site))
	link := address + "/#key=" + site.SiteKey
	const summary = "Отчёт from the command line"
	content := make([]byte, 12<<20+1000)
	rand.Read(content)
	printed := run(t, v.binary, "submit", link, "--keep-names", "--file", writeFile(t, "ledger.bin", content),
		"--answers", writeFile(t, "answers.json", []byte(`{"summary": "`+summary+`"}`)))
	if !strings.HasPrefix(printed, "Receipt: ") {
		t.Errorf("submit printed %q", printed)
	}

	out := filepath.Join(t.TempDir(), "reports")
	run(t, v.binary, "fetch", link, "--user", "editor", "--out", out, "--password-file", writeFile(t, "password", []byte(site.Passwords["editor"])))
	files := Must(filepath.Glob(filepath.Join(out, "*", "files", "ledger.bin")))
	if len(files) != 1 || !bytes.Equal(Must(os.ReadFile(files[0])), content) {
		t.Fatalf("fetch did not save the file once and whole: %q", files)
	}
	if text := Must(os.ReadFile(filepath.Join(files[0], "../../report.txt"))); !bytes.Contains(text, []byte(summary)) {
		t.Errorf("fetch saved the report as:\n%s", text)
	}
}

// proofWatcher is a proxy that notes the routes on which the server took a proof of work.
type proofWatcher struct {
	*httptest.Server
	mutex  sync.Mutex
	routes []string
}

var pathParameter = regexp.MustCompile(`/[0-9a-f]+\b`)

func watchProofs(t *testing.T, server *process.Server) *proofWatcher {
	watcher := &proofWatcher{}
	proxy := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: server.Address()})
	proxy.ModifyResponse = func(response *http.Response) error {
		if request := response.Request; request.Header.Get("Letterlock-Proof") != "" && response.StatusCode/100 == 2 {
			path := pathParameter.ReplaceAllString(strings.TrimPrefix(request.URL.Path, "/api/v1"), "/*")
			watcher.mutex.Lock()
			defer watcher.mutex.Unlock()
			watcher.routes = append(watcher.routes, request.Method+" "+path)
		}
		return nil
	}
	watcher.Server = httptest.NewServer(proxy)
	t.Cleanup(watcher.Close)
	return watcher
}

func (w *proofWatcher) mustHaveAsked(t *testing.T, routes ...string) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for _, route := range routes {
		if !slices.Contains(w.routes, route) {
			t.Errorf("%s needed no proof, so this shows nothing about it; these did: %q", route, w.routes)
		}
	}
}
