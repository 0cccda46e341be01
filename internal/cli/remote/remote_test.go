package remote

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

func TestAddresses(t *testing.T) {
	for typed, want := range map[string]string{
		"https://example.org":                       "https://example.org/",
		"Example.ORG/tips/":                         "https://example.org/tips/",
		"https://example.org/tips/staff#key=AB12":   "https://example.org/tips/#key=AB12",
		"https://example.org/staff/?from=mail":      "https://example.org/",
		"https://example.org/a%20b/index.html":      "https://example.org/a%20b/",
		"https://bücher.example:8443":               "https://xn--bcher-kva.example:8443/",
		"abc.onion":                                 "http://abc.onion/",
		"http://[::1]:8080":                         "http://[::1]:8080/",
		"\u200e<https://example.org/#key=ab>\u200f": "https://example.org/#key=ab",
		"localhost:8080":                            "http://localhost:8080/",
	} {
		if got, err := ParseAddress(" " + typed + "\n"); err != nil || got.Link() != want {
			t.Errorf("%q gave %q, %v", typed, got.Link(), err)
		}
	}
}

func TestALinkToAChannelOrPageKeepsOnlyItsKey(t *testing.T) {
	for _, c := range []struct{ fragment, key, channel string }{
		{"#channel=c1", "", "c1"},
		{"#key=ab&channel=c1", "#key=ab", "c1"},
		{"#channel=c1&key=ab", "#key=ab", "c1"},
		{"#key=ab&at=inbox/r1", "#key=ab", ""},
		{"#ke&channel=c1", "#ke", "c1"},
		{"#channel=c1key=ab", "#channel=c1key=ab", ""},
	} {
		got, err := ParseAddress("https://example.org/" + c.fragment)
		if err != nil || got.Fragment != c.key || got.Channel != c.channel {
			t.Errorf("%s gave %+v, %v", c.fragment, got, err)
		}
	}
}

func TestRefusedBeforeConnecting(t *testing.T) {
	for _, c := range []struct{ url, socks, want string }{
		{"http://example.org", "", "plain http"},
		{"http://127.0.0.1.example.org", "", "plain http"},
		{"http://abc.onion.example.org", "", "plain http"},
		{"ftp://example.org", "", "must look like"},
		{"", "", "must look like"},
		{"https://name:secret@example.org", "", "username or password"},
		{"http://abc.onion", "", "needs Tor"},
		{"https://ABC.Onion.:443", "", "needs Tor"},
		{"https://abc。ｏｎｉｏｎ", "", "needs Tor"},
		{"http://abc.onion", "1080", "HOST:PORT"},
	} {
		if _, err := Open(c.url, c.socks); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gave %v", c.url, err)
		}
	}
}

func get(transport http.RoundTripper, url string) (string, error) {
	response, err := (&http.Client{Transport: transport}).Post(url, "text/plain", strings.NewReader("sent"))
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return string(body), err
}

// socksListener does a SOCKS5 handshake on each connection, and reports the name that was asked for.
type socksListener struct {
	net.Listener
	names chan string
}

func (l socksListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	read := func(n byte) []byte {
		data := make([]byte, n)
		_, _ = io.ReadFull(conn, data)
		return data
	}
	read(read(2)[1])
	_, _ = conn.Write([]byte{5, 0})
	const byName = 3
	if read(4)[3] != byName {
		return nil, errors.New("the name was resolved before the proxy")
	}
	l.names <- string(read(read(1)[0]))
	read(2)
	_, err = conn.Write([]byte{5, 0, 0, 1, 0, 0, 0, 0, 0, 0})
	return conn, err
}

func TestTheProxyResolvesAndTheSiteLearnsNothing(t *testing.T) {
	proxy := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, r.Host, r.RequestURI, r.Header["User-Agent"])
	}))
	names := make(chan string, 1)
	proxy.Listener = socksListener{proxy.Listener, names}
	proxy.Start()
	defer proxy.Close()
	site, err := Open("abc.onion/tips/#key=AB", proxy.Listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	if got, err := get(site, site.Link()); err != nil || got != "abc.onion/tips/[]" || <-names != "abc.onion" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestNoProxyUnlessAskedFor(t *testing.T) {
	if site, err := Open("https://example.org", ""); err != nil || site.transport.Proxy != nil {
		t.Errorf("a proxy is set, or %v", err)
	}
}

func TestRetriesOnceTheSiteHasAnswered(t *testing.T) {
	var calls atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		switch calls.Add(1) {
		case 2, 5:
			_, _ = w.Write(body)
		case 3:
			w.WriteHeader(http.StatusBadGateway)
		default:
			w.Header().Set("Content-Length", "100")
			_, _ = w.Write([]byte("cut"))
		}
	}))
	defer server.Close()
	site, _ := Open(server.URL, "")
	transport := &retrier{next: site, pauses: []time.Duration{0, 0}}
	for i, want := range []struct {
		body  string
		err   error
		calls int32
	}{{"", ErrUnreachable, 1}, {"sent", nil, 2}, {"sent", nil, 5}, {"", ErrUnreachable, 8}} {
		if body, err := get(transport, server.URL); body != want.body || !errors.Is(err, want.err) || calls.Load() != want.calls {
			t.Errorf("request %d: %q, %v after %d calls", i, body, err, calls.Load())
		}
	}
}

func TestOnlyAStallEndsATransfer(t *testing.T) {
	near, far := net.Pipe()
	defer far.Close()
	go func() {
		for range 8 {
			time.Sleep(100 * time.Millisecond)
			_, _ = far.Write([]byte("x"))
		}
	}()
	got, err := io.ReadAll(&watchedConn{Conn: near, limit: 500 * time.Millisecond})
	if len(got) != 8 || !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("got %q, %v", got, err)
	}
}
