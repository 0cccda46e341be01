package remote

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync/atomic"
	"time"
)

// ErrUnreachable means that no whole reply came. The site may still have acted on the request.
var ErrUnreachable = errors.New("no answer from the site")

var pauses = []time.Duration{300 * time.Millisecond, time.Second, 2 * time.Second, 4 * time.Second, 8 * time.Second, 15 * time.Second}

// Retrying returns a transport that rides out lost connections and gateway errors,
// for requests that are safe to repeat. Until the site has answered once it tries
// only once, so that a mistyped address fails at once.
func (s *Site) Retrying() http.RoundTripper { return &retrier{next: s, pauses: pauses} }

type retrier struct {
	next    http.RoundTripper
	pauses  []time.Duration
	reached atomic.Bool
}

func (r *retrier) RoundTrip(request *http.Request) (*http.Response, error) {
	for attempt := 0; ; attempt++ {
		response, err := r.once(request)
		if err == nil && (response.StatusCode < http.StatusBadGateway || response.StatusCode > http.StatusGatewayTimeout) {
			r.reached.Store(true)
			return response, nil
		}
		if attempt == len(r.pauses) || !r.reached.Load() {
			return response, err
		}
		select {
		case <-time.After(r.pauses[attempt]):
		case <-request.Context().Done():
			return nil, request.Context().Err()
		}
	}
}

// once reads the whole reply, so that one which is cut short counts as lost.
func (r *retrier) once(request *http.Request) (_ *http.Response, err error) {
	request = request.Clone(request.Context())
	if request.GetBody != nil {
		if request.Body, err = request.GetBody(); err != nil {
			return nil, err
		}
	}
	response, err := r.next.RoundTrip(request)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnreachable, err)
	}
	defer response.Body.Close()
	// The byte past the limit lets the caller see that the reply is too large.
	body, err := io.ReadAll(io.LimitReader(response.Body, MaxReply+1))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnreachable, err)
	}
	response.Body = io.NopCloser(bytes.NewReader(body))
	return response, nil
}
