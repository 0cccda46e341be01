package blob

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"letterlock/internal/fault"
	"letterlock/protocol"
)

// expectFailure also checks that err is no missing blob, and gives away neither a name nor a secret.
func expectFailure(t *testing.T, err error, unavailable bool, saying string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), saying) || strings.Contains(strings.ToLower(err.Error()), "hidden") ||
		errors.Is(err, fault.ErrUnavailable) != unavailable || errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v, want %q with unavailable = %v", err, saying, unavailable)
	}
}

func expectAllToFail(t *testing.T, s *S3, unavailable bool, saying string) {
	var calls sync.WaitGroup
	for _, call := range []func() error{
		func() error { return s.Put("1-hidden", "hidden", []byte("other")) },
		func() error { _, err := s.Get("1-hidden", "hidden"); return err },
		func() error { _, err := s.List("1-hidden"); return err },
		func() error { return s.Delete("1-hidden", "hidden") },
		func() error { return s.DeleteFolder("1-hidden") },
		func() (err error) {
			for _, err = range s.Folders("1-hidden") { //nolint:revive // the last error is the result
			}
			return err
		},
	} {
		calls.Go(func() { expectFailure(t, call(), unavailable, saying) })
	}
	calls.Wait()
}

// gateway stands before the S3 server, and passes requests on until it is given a handler.
type gateway struct {
	store *S3
	// address leads through the gateway to the bucket, whose files are in dir.
	address, dir string
	forward      http.Handler
	handler      atomic.Pointer[http.HandlerFunc]
}

func newGateway(t *testing.T) *gateway {
	address, dir := newBucket()
	bucket, endpoint, _ := strings.Cut(address, "endpoint=")
	g := &gateway{forward: httputil.NewSingleHostReverseProxy(Must(url.Parse(endpoint)))}
	g.answer(g.forward.ServeHTTP)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { (*g.handler.Load())(w, r) }))
	t.Cleanup(server.Close)
	g.address, g.dir = bucket+"endpoint="+server.URL, dir
	g.store = openS3(t, g.address)
	Check(g.store.Put("1-hidden", "hidden", []byte("kept")))
	return g
}

func (g *gateway) answer(handler http.HandlerFunc) { g.handler.Store(&handler) }

func TestS3RefusesABadAddress(t *testing.T) {
	address, _ := newBucket()
	_, endpoint, _ := strings.Cut(address, "?")
	for bad, saying := range map[string]string{
		"":                                         "write s3://",
		"s4://key:hidden@bucket?" + endpoint:       "write s3://",
		"s3://key:hidden/x@bucket?" + endpoint:     "percent-encoded",
		"s3://key:1/hidden@bucket?" + endpoint:     "percent-encoded",
		"s3://key:1?hidden@bucket?" + endpoint:     "percent-encoded",
		"s3://key:hidden@Bucket?" + endpoint:       "bucket's name",
		"s3://key:hidden@bucket/..?" + endpoint:    "prefix",
		"s3://key:hidden@bucket":                   "no default server",
		"s3://hidden@bucket?" + endpoint:           "a key and a secret",
		"s3://bucket?" + endpoint:                  "a key and a secret",
		address + "&secret=hidden":                 "only options",
		address + "&" + endpoint:                   "only options",
		address + "&region=hidden/":                "region",
		address + "/hidden":                        "nothing after it",
		strings.Replace(address, "http://", "", 1): "the endpoint is",
	} {
		_, err := OpenS3(t.Context(), bad, Credentials{})
		expectFailure(t, err, false, saying)
	}
}

func TestS3SaysWhyItCannotOpen(t *testing.T) {
	address, _ := newBucket()
	u := Must(url.Parse(address))
	key := u.User.Username()
	secret, _ := u.User.Password()
	u.User = nil
	open := func(address string, fallback Credentials) error {
		_, err := OpenS3(t.Context(), address, fallback)
		return err
	}
	Check(open(u.String(), Credentials{AccessKey: key, Secret: secret}))
	Check(open(address, Credentials{AccessKey: "overruled", Secret: "by the address", File: "never read"}))
	expectFailure(t, open(u.String(), Credentials{AccessKey: key, Secret: "hidden"}), false, "secret is wrong")
	expectFailure(t, open(u.String(), Credentials{AccessKey: "hidden", Secret: secret}), false, "key is unknown")
	expectFailure(t, open(strings.Replace(address, "?", "x?", 1), Credentials{}), false, "bucket does not exist")
	expectFailure(t, open(address+"&region=elsewhere", Credentials{}), false, "check the region")

	website := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<html></html>") }))
	defer website.Close()
	expectFailure(t, open("s3://key:hidden@bucket?endpoint="+website.URL, Credentials{}), false, "not an S3 server")

	untrusted := httptest.NewUnstartedServer(http.NotFoundHandler())
	untrusted.Config.ErrorLog = log.New(io.Discard, "", 0)
	untrusted.StartTLS()
	defer untrusted.Close()
	expectFailure(t, open("s3://key:hidden@bucket?endpoint="+untrusted.URL, Credentials{}), true, "not trusted")
}

func TestS3OutlastsAnOutage(t *testing.T) {
	address, _ := newBucket()
	s := openS3(t, address)
	Check(s.Put("1-hidden", "hidden", []byte("kept")))
	s3Server.Stop()
	expectAllToFail(t, s, true, "S3 server")
	_, err := OpenS3(t.Context(), address, Credentials{})
	expectFailure(t, err, true, "connection refused")
	Check(s3Server.Start())
	if got := Must(s.Get("1-hidden", "hidden")); string(got) != "kept" {
		t.Errorf("got %q", got)
	}
}

func TestS3TakesNoMissingBucketForAMissingBlob(t *testing.T) {
	address, dir := newBucket()
	s := openS3(t, address)
	Check(os.RemoveAll(dir))
	expectAllToFail(t, s, false, "bucket does not exist")
}

func TestS3BehindAFailingGateway(t *testing.T) {
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("another host was contacted") }))
	t.Cleanup(elsewhere.Close)
	_, err := (&http.Client{Transport: newOneHost("the endpoint")}).Get(elsewhere.URL + "/hidden") //nolint:bodyclose // there is none
	expectFailure(t, s3Failure("get", err), false, "not contacted")

	status := func(status int) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Location", elsewhere.URL)
			http.Error(w, r.URL.String(), status)
		}
	}
	for name, test := range map[string]struct {
		answer      http.HandlerFunc
		unavailable bool
		saying      string
	}{
		"error":     {status(http.StatusBadGateway), true, "502"},
		"throttle":  {status(http.StatusTooManyRequests), true, "429"},
		"not found": {status(http.StatusNotFound), false, "404"},
		"redirect":  {status(http.StatusTemporaryRedirect), false, "307"},
		"hang-up":   {func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }, true, "S3 server"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g := newGateway(t)
			g.answer(test.answer)
			expectAllToFail(t, g.store, test.unavailable, test.saying)
		})
	}
}

func TestS3GivesUpOnASilentServer(t *testing.T) {
	g := newGateway(t)
	g.store.timeLimit = 50 * time.Millisecond
	g.answer(func(http.ResponseWriter, *http.Request) { <-t.Context().Done() })
	expectAllToFail(t, g.store, true, "in time")
}

func TestS3ReturnsNoPartOfABlobOrListing(t *testing.T) {
	g := newGateway(t)
	Check(g.store.Put("1-hidden", "a", nil))
	Check(g.store.Put("1-hidden", "b", nil))
	g.answer(func(w http.ResponseWriter, r *http.Request) {
		switch query := r.URL.Query(); {
		case query.Has("continuation-token"):
			w.WriteHeader(http.StatusNotImplemented)
		case query.Has("list-type"):
			g.forward.ServeHTTP(w, r)
		default:
			w.Header().Set("Last-Modified", time.Now().UTC().Format(http.TimeFormat))
			w.Header().Set("Content-Length", "4")
			_, _ = io.WriteString(w, "ke")
		}
	})
	_, err := g.store.Get("1-hidden", "hidden")
	expectFailure(t, err, true, "hung up")
	_, err = g.store.List("1-hidden")
	expectFailure(t, err, true, "501")
}

func TestS3StoresNothingThatChangedOnTheWay(t *testing.T) {
	g := newGateway(t)
	g.answer(func(w http.ResponseWriter, r *http.Request) {
		r.Body = io.NopCloser(bytes.NewReader(bytes.ToUpper(Must(io.ReadAll(r.Body)))))
		g.forward.ServeHTTP(w, r)
	})
	expectFailure(t, g.store.Put("1-hidden", "hidden", []byte("other")), false, "400")
	if got := Must(g.store.Get("1-hidden", "hidden")); string(got) != "kept" {
		t.Errorf("got %q", got)
	}
}

func TestS3RefusesMoreThanASegment(t *testing.T) {
	address, dir := newBucket()
	s, large := openS3(t, address), make([]byte, protocol.MaxSegmentSize+1)
	expectFailure(t, s.Put("1-hidden", "hidden", large), false, "at most")
	Check(s.Put("1-hidden", "hidden", nil))
	Check(os.WriteFile(filepath.Join(dir, "1-hidden", "hidden"), large, 0o600))
	_, err := s.Get("1-hidden", "hidden")
	expectFailure(t, err, false, "at most")
}
