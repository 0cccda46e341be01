package verify

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/andybalholm/brotli"

	"letterlock/internal/cli/remote"
	"letterlock/internal/server/guard"
	"letterlock/web"
)

func compress[W io.WriteCloser](newWriter func(io.Writer) W, text string) []byte {
	var out bytes.Buffer
	w := newWriter(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.Bytes()
}

func TestNamesEachDifference(t *testing.T) {
	if !web.Built() {
		t.Skip(web.NotBuilt)
	}
	type reply = httptest.ResponseRecorder
	add := func(name, value string) func(*reply) { return func(r *reply) { r.Header().Add(name, value) } }
	only := func(encoding string, change func([]byte) []byte) func(*reply) {
		return func(r *reply) {
			if contentEncoding(r.Header()) == encoding {
				r.Body = bytes.NewBuffer(change(r.Body.Bytes()))
			}
		}
	}
	appended := func(extra []byte) func([]byte) []byte { return func(b []byte) []byte { return append(b, extra...) } }
	replaced := func(other []byte) func([]byte) []byte { return func([]byte) []byte { return other } }
	own := guard.Handler(web.Handler())
	for name, c := range map[string]struct {
		change func(*reply)
		want   string
	}{
		"nothing":          {func(*reply) {}, ""},
		"HSTS":             {add("Strict-Transport-Security", "max-age=1"), ""},
		"onion":            {add("Onion-Location", "http://abc.onion"), ""},
		"HTTP/3":           {add("Alt-Svc", `h3=":443"; ma=2592000`), ""},
		"another host":     {add("Alt-Svc", `h3=":443", h2="other.example:443"`), "Alt-Svc is unexpected"},
		"cookie":           {add("Set-Cookie", "a=b"), "Set-Cookie is unexpected"},
		"link":             {add("Link", "</x>; rel=preload"), "Link is unexpected"},
		"refresh":          {add("Refresh", "0"), "Refresh is unexpected"},
		"second policy":    {add("Content-Security-Policy", "report-uri /x"), "report-uri"},
		"no policy":        {func(r *reply) { r.Header().Del("Content-Security-Policy") }, "Content-Security-Policy is missing"},
		"redirect":         {func(r *reply) { r.Code = 302; r.Header().Set("Location", "/x") }, "status 302 instead of 200"},
		"plain":            {only("identity", appended([]byte(";"))), "content (identity) has SHA-256"},
		"gzip":             {only("gzip", replaced(compress(gzip.NewWriter, "x"))), "content (gzip) has SHA-256"},
		"Brotli":           {only("br", replaced(compress(brotli.NewWriter, "x"))), "content (br) has SHA-256"},
		"after gzip":       {only("gzip", appended(compress(gzip.NewWriter, ""))), "more data follows"},
		"after Brotli":     {only("br", appended([]byte("x"))), "content (br) cannot be checked"},
		"bomb":             {only("gzip", replaced(compress(gzip.NewWriter, strings.Repeat(" ", maxContent+1)))), "larger than 16 MiB"},
		"unknown encoding": {func(r *reply) { r.Header().Set("Content-Encoding", "zstd") }, "content (zstd) cannot be checked"},
	} {
		t.Run(name, func(t *testing.T) {
			server := httptest.NewServer(http.StripPrefix("/tips", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				honest := httptest.NewRecorder()
				own.ServeHTTP(honest, r)
				if r.URL.Path == "/crypto-worker.js" {
					c.change(honest)
				}
				maps.Copy(w.Header(), honest.Header())
				w.Header().Del("Content-Length")
				w.WriteHeader(honest.Code)
				_, _ = honest.Body.WriteTo(w)
			})))
			defer server.Close()
			site, _ := remote.Open(server.URL+"/tips/staff", "")
			found, err := Compare(t.Context(), site, own, web.Paths())
			if err != nil || (c.want == "") != (len(found) == 0) || !strings.Contains(fmt.Sprint(found), c.want) {
				t.Fatalf("found %v, %v", found, err)
			}
			for _, difference := range found {
				if difference.Path != "/crypto-worker.js" {
					t.Errorf("blamed %v", difference)
				}
			}
		})
	}
}
