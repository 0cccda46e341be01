package connect

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"letterlock/internal/cli/remote"
)

const local = "127.0.0.1:8082"

// visit makes one request through connect, without a socket, to a site that answers with hostile.
func visit(t *testing.T, hostile http.HandlerFunc, path string, headers ...string) *httptest.ResponseRecorder {
	server := httptest.NewServer(hostile)
	defer server.Close()
	site, err := remote.Open(server.URL+"/tips/", "")
	if err != nil {
		t.Fatal(err)
	}
	request := httptest.NewRequest(http.MethodPost, "http://"+local+path, strings.NewReader("sent"))
	for pair := range slices.Chunk(headers, 2) {
		if request.Header.Set(pair[0], pair[1]); pair[0] == "Host" {
			request.Host = pair[1]
		}
	}
	reply := httptest.NewRecorder()
	own := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "own client") })
	Handler(site, own, local, func(error) {}).ServeHTTP(reply, request)
	return reply
}

func TestWhatNeverReachesTheSite(t *testing.T) {
	const call = "/api/v1/site"
	refused := map[int][][]string{
		http.StatusOK: {{"/"}, {"/staff.js"}, {"/healthz"}},
		http.StatusNotFound: {
			{"/api/v2/site"}, {"/api/v1/"}, {"/api/v1/../../staff.js"}, {"/api/v1/%2e%2e/x"}, {"/api/v1//x"}, {"/api/v1/a%2fb"}, {"/api/v1/..;/x"},
		},
		http.StatusForbidden: {
			{call, "Host", "rebound.example:8082"}, {"/", "Host", "rebound.example:8082"},
			{call, "Origin", "http://127.0.0.1:1"}, {call, "Origin", "null"},
			{call, "Sec-Fetch-Site", "same-site"}, {"/", "Sec-Fetch-Site", "cross-site"},
			{call, "Sec-Fetch-Mode", "navigate"}, {call, "Service-Worker", "script"}, {"/api/v1/logo", "Sec-Fetch-Dest", "document"},
		},
	}
	for _, destination := range strings.Fields("document iframe script worker serviceworker style object json image") {
		refused[http.StatusForbidden] = append(refused[http.StatusForbidden], []string{call, "Sec-Fetch-Dest", destination})
	}
	for status, requests := range refused {
		for _, request := range requests {
			reply := visit(t, func(http.ResponseWriter, *http.Request) { t.Errorf("%q reached the site", request) }, request[0], request[1:]...)
			if reply.Code != status {
				t.Errorf("%q gave %d", request, reply.Code)
			}
		}
	}
}

func TestTheSiteGetsOnlyTheCall(t *testing.T) {
	reply := visit(t, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		fmt.Fprintf(w, "%s %s %s %s", r.Method, r.RequestURI, body, slices.Sorted(maps.Keys(r.Header)))
	}, "/api/v1/reports?cursor=a", "Authorization", "Bearer x", "Letterlock-Proof", "p", "Origin", "http://"+local, "Sec-Fetch-Site", "same-origin",
		"Cookie", "a=b", "User-Agent", "Browser", "Accept-Language", "eu", "Referer", "http://"+local)
	if want := "POST /tips/api/v1/reports?cursor=a sent [Accept-Encoding Authorization Content-Length Letterlock-Proof]"; reply.Body.String() != want {
		t.Errorf("the site got %s", reply.Body)
	}
}

func TestRepliesAreOnlyData(t *testing.T) {
	const script, binary, refusal = "<svg><script>alert(1)</script></svg>", "application/octet-stream", "text/plain; charset=utf-8"
	for _, c := range []struct {
		path, claimed, body string
		status, wantStatus  int
		wantType            string
	}{
		{"site", "text/html", script, 200, 200, binary},
		{"x.js", "text/javascript", script, 200, 200, binary},
		{"site", "application/json, text/html", script, 404, 404, binary},
		{"site", "application/json; charset=utf-7", "{}", 401, 401, "application/json"},
		{"site", "text/html", script, 302, 502, refusal},
		{"logo", "image/png", script, 200, 502, refusal},
		{"logo", "image/svg+xml", script, 500, 500, binary},
		{"logo", "text/html", "GIF89a" + script, 200, 200, "image/gif"},
	} {
		reply := visit(t, func(w http.ResponseWriter, _ *http.Request) {
			for _, name := range strings.Fields("Set-Cookie Location Refresh Link Www-Authenticate Content-Security-Policy Access-Control-Allow-Origin Cache-Control") {
				w.Header().Set(name, "/hostile")
			}
			w.Header().Set("Content-Type", c.claimed)
			w.WriteHeader(c.status)
			fmt.Fprint(w, c.body)
		}, "/api/v1/"+c.path)
		header := reply.Header()
		if reply.Code != c.wantStatus || header.Get("Content-Type") != c.wantType || strings.Contains(fmt.Sprint(header), "hostile") ||
			header.Get("X-Content-Type-Options") != "nosniff" || !strings.HasPrefix(header.Get("Content-Security-Policy"), "sandbox;") {
			t.Errorf("%+v gave %d %v", c, reply.Code, header)
		}
	}
}

func TestACutReplyIsNotPassedOffAsWhole(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("the reply ended normally")
		}
	}()
	visit(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", "100")
		fmt.Fprint(w, "cut")
	}, "/api/v1/site")
}
