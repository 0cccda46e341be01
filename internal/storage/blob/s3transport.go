package blob

import (
	"net/http"
	"time"
)

// oneHost refuses requests to any other host. The library follows no redirect,
// but it swaps an Amazon endpoint for one from a table of its own.
type oneHost struct {
	host string
	next http.RoundTripper
}

// newOneHost uses no proxy, whatever the environment says.
func newOneHost(host string) oneHost {
	return oneHost{host, &http.Transport{MaxIdleConnsPerHost: 64, IdleConnTimeout: time.Minute, TLSHandshakeTimeout: s3TimeLimit, DisableCompression: true}}
}

func (t oneHost) RoundTrip(request *http.Request) (*http.Response, error) {
	if request.URL.Host != t.host {
		if request.Body != nil {
			_ = request.Body.Close()
		}
		return nil, strayRequest{request.URL.Host}
	}
	return t.next.RoundTrip(request)
}

type strayRequest struct{ host string }

func (e strayRequest) Error() string {
	return "this endpoint and region lead to " + e.host + ", which was not contacted: if it is the right host, give it as the endpoint"
}
