package cluster_test

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"

	"letterlock/client"
)

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(request *http.Request) (*http.Response, error) { return f(request) }

// pause is an empty reader that runs a function when it is reached.
type pause func()

func (p pause) Read([]byte) (int, error) {
	p()
	return 0, io.EOF
}

// The first server dies twice: with half of segment 1 sent to it, and when the bucket has segment 2
// but the database does not know of it. Each time, the request is repeated on the second server.
func TestAnUploadOutlivesItsServer(t *testing.T) {
	c := newCluster(t)
	killed := make(chan struct{}, 1)
	kill := func() {
		c.servers[0].End(os.Kill)
		killed <- struct{}{}
	}
	bucket, endpoint, _ := strings.Cut(c.blobs, "endpoint=")
	proxy := httputil.NewSingleHostReverseProxy(Must(url.Parse(endpoint)))
	proxy.ModifyResponse = func(response *http.Response) error {
		if r := response.Request; r.Method == http.MethodPut && response.StatusCode == http.StatusOK && strings.HasPrefix(path.Base(r.URL.Path), "2-") {
			kill()
		}
		return nil
	}
	gateway := httptest.NewServer(proxy)
	defer gateway.Close()
	c.servers[0] = c.newServer(bucket + "endpoint=" + gateway.URL)
	c.start()
	recipient, content := c.addRecipient("recipient"), fileOf(4)

	deaths := 0
	balancer := roundTripper(func(request *http.Request) (*http.Response, error) {
		if deaths == 2 {
			return c.servers[1].Transport.RoundTrip(request)
		}
		first := request.Clone(c.ctx)
		if strings.HasSuffix(request.URL.Path, "/segments/1") {
			body := Must(io.ReadAll(Must(request.GetBody())))
			first.Body = io.NopCloser(io.MultiReader(bytes.NewReader(body[:len(body)/2]), pause(kill), bytes.NewReader(body[len(body)/2:])))
		}
		if response, err := c.servers[0].Transport.RoundTrip(first); err == nil {
			return response, nil
		}
		c.eventually("the kill that explains a failed request", func() bool { return len(killed) > 0 })
		<-killed
		if deaths++; deaths == 1 {
			Must(c.servers[0].Start("--data", t.TempDir()))
		}
		request.Body = Must(request.GetBody())
		return c.servers[1].Transport.RoundTrip(request)
	})
	sent := Must(client.New(siteURL, balancer).Submit(c.ctx, draftWith(content)))
	c.require(deaths == 2, "the server died %d times", deaths)

	Must(c.servers[0].Start("--data", t.TempDir()))
	c.reads(recipient, sent, content)
	c.require(len(c.objects()) == 4, "the bucket holds %q", c.objects())
	c.holds(1, 4)
	c.stopWithoutErrors()
}
