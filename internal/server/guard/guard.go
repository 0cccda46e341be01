// Package guard gives every HTTP server and reply its time limits and security headers, and keeps visitors' addresses
// out of errors and logs.
package guard

import (
	"errors"
	"fmt"
	"io"
	"log"
	"log/slog"
	"net/http"
	"runtime/debug"
	"time"

	"letterlock/internal/throttle/budget"
)

// A slow transfer may take as long as it needs. One that stops, or that only drips, is ended.
const (
	headerLimit = time.Minute
	stallLimit  = 2 * time.Minute
	// slowestRate is in bytes a second, and applies after the first stallLimit.
	slowestRate = 128
)

// NewServer returns an HTTP server with the limits on connections.
func NewServer(handler http.Handler) *http.Server {
	server := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: headerLimit,
		IdleTimeout:       stallLimit,
		MaxHeaderBytes:    32 << 10,
		HTTP2:             &http.HTTP2Config{MaxConcurrentStreams: 100, MaxReadFrameSize: 16 << 10, WriteByteTimeout: stallLimit},
		// net/http's own messages name the visitor's address.
		ErrorLog: log.New(io.Discard, "", 0),
	}
	budget.Watch(server)
	return server
}

var securityHeaders = map[string]string{
	"Content-Security-Policy": "default-src 'none'; script-src 'self'; worker-src 'self'; style-src 'self'; " +
		"img-src 'self' blob:; media-src blob:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; " +
		"require-trusted-types-for 'script'; trusted-types letterlock-worker",
	"Cache-Control":                "no-store",
	"Cross-Origin-Opener-Policy":   "same-origin",
	"Cross-Origin-Resource-Policy": "same-origin",
	"Permissions-Policy":           "camera=(), microphone=(), geolocation=()",
	"Referrer-Policy":              "no-referrer",
	"X-Content-Type-Options":       "nosniff",
	"X-Dns-Prefetch-Control":       "off",
	"X-Frame-Options":              "DENY",
}

// ErrConnection stands in for network errors, whose text names the visitor's
// address and which libraries would print.
var ErrConnection = errors.New("the connection ended")

// Handler sets the headers of every reply, and keeps addresses away from whatever logs.
func Handler(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// A panic is a bug. net/http would log it with the visitor's address, so it is logged here instead.
		defer func() {
			if cause := recover(); cause != nil {
				if err, _ := cause.(error); !errors.Is(err, http.ErrAbortHandler) {
					slog.Error("handler panicked", "cause", fmt.Sprint(cause), "stack", string(debug.Stack()))
				}
				panic(http.ErrAbortHandler)
			}
		}()
		for name, value := range securityHeaders {
			w.Header().Set(name, value)
		}
		control := http.NewResponseController(w)
		_ = control.SetWriteDeadline(time.Time{})
		if r.Body != http.NoBody {
			// Also covers a body that the handler never reads.
			_ = control.SetReadDeadline(time.Now().Add(stallLimit))
			guarded := *r
			guarded.Body = &guardedBody{r.Body, control, time.Now().Add(stallLimit)}
			r = &guarded
		}
		next.ServeHTTP(guardedWriter{w, control, r}, r)
	})
}

type guardedBody struct {
	io.ReadCloser
	control *http.ResponseController
	// due is when the next byte is late, at the slowest rate.
	due time.Time
}

func (b *guardedBody) Read(p []byte) (int, error) {
	_ = b.control.SetReadDeadline(time.Now().Add(min(stallLimit, time.Until(b.due))))
	n, err := b.ReadCloser.Read(p)
	b.due = b.due.Add(time.Duration(n) * time.Second / slowestRate)
	if errors.Is(err, io.EOF) {
		_ = b.control.SetReadDeadline(time.Time{})
	} else if err != nil {
		err = ErrConnection
	}
	return n, err
}

// guardedWriter has no Unwrap, so that nothing inside can lift its deadlines.
type guardedWriter struct {
	http.ResponseWriter
	control *http.ResponseController
	request *http.Request
}

func (w guardedWriter) Write(p []byte) (written int, err error) {
	if w.request.ProtoMajor == 2 {
		// HTTP/2 would keep what nobody read of the request in memory for as long as the reply takes.
		_ = w.request.Body.Close()
	}
	for written < len(p) {
		_ = w.control.SetWriteDeadline(time.Now().Add(stallLimit))
		n, err := w.ResponseWriter.Write(p[written:min(len(p), written+slowestRate*int(stallLimit/time.Second))])
		written += n
		if err != nil {
			return written, ErrConnection
		}
	}
	return written, nil
}
