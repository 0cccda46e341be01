package guard

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// pipeListener hands out one end of an in-memory connection, whose deadlines run on the test's own clock.
type pipeListener struct {
	net.Listener
	connections chan net.Conn
}

func (l pipeListener) Accept() (net.Conn, error) {
	if connection, open := <-l.connections; open {
		return connection, nil
	}
	return nil, net.ErrClosed
}

func (l pipeListener) Close() error {
	close(l.connections)
	return nil
}

// outlasts reports whether a visitor who behaves like this gets the whole reply to one more request.
func outlasts(t *testing.T, before func(visitor net.Conn), readPause time.Duration) (served bool) {
	const replySize = 64 << 10
	synctest.Test(t, func(*testing.T) {
		server := NewServer(Handler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if _, err := io.Copy(io.Discard, r.Body); err != nil {
				panic(http.ErrAbortHandler)
			}
			if r.Method == http.MethodGet {
				w.Header().Set("Content-Length", fmt.Sprint(replySize))
				_, _ = w.Write(make([]byte, replySize))
			}
		})))
		visitor, ours := net.Pipe()
		listener := pipeListener{connections: make(chan net.Conn, 1)}
		listener.connections <- ours
		go func() { _ = server.Serve(listener) }()
		defer server.Close()
		before(visitor)
		fmt.Fprint(visitor, "GET / HTTP/1.1\r\nHost: x\r\n\r\n")
		received := 0
		for piece := make([]byte, 1024); received < replySize; time.Sleep(readPause) {
			n, err := visitor.Read(piece)
			if received += n; err != nil {
				return
			}
		}
		served = true
	})
	return served
}

// posting sends a body in pieces with pauses between them, and reads the reply.
func posting(pieces, size int, pause time.Duration) func(net.Conn) {
	return func(visitor net.Conn) {
		fmt.Fprintf(visitor, "POST / HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n", pieces*size)
		for range pieces {
			time.Sleep(pause)
			fmt.Fprint(visitor, strings.Repeat("x", size))
		}
		if reply, err := http.ReadResponse(bufio.NewReader(visitor), nil); err == nil {
			_ = reply.Body.Close()
		}
	}
}

func TestIdleConnectionsEndAndSlowOnesDoNot(t *testing.T) {
	silent := func(d time.Duration) func(net.Conn) { return func(net.Conn) { time.Sleep(d) } }
	idle := func(d time.Duration) func(net.Conn) {
		return func(visitor net.Conn) {
			posting(0, 0, 0)(visitor)
			time.Sleep(d)
		}
	}
	for _, test := range []struct {
		name      string
		before    func(net.Conn)
		readPause time.Duration
		served    bool
	}{
		{"headers within a minute", silent(59 * time.Second), 0, true},
		{"no headers for a minute", silent(61 * time.Second), 0, false},
		{"idle for under two minutes", idle(119 * time.Second), 0, true},
		{"idle for two minutes", idle(121 * time.Second), 0, false},
		{"a body with long pauses", posting(10, 100_000, 119*time.Second), 0, true},
		{"a body that stalls", posting(2, 100_000, 121*time.Second), 0, false},
		{"a segment that takes over two hours", posting(8192, 128, time.Second), 0, true},
		{"a body that drips", posting(8192, 120, time.Second), 0, false},
		{"a slow reader", silent(0), 5 * time.Second, true},
		{"a reader that drips", silent(0), 15 * time.Second, false},
	} {
		if got := outlasts(t, test.before, test.readPause); got != test.served {
			t.Errorf("%s: served is %v", test.name, got)
		}
	}
}
