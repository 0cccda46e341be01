package mail

import (
	"bufio"
	"context"
	"crypto/tls"
	"errors"
	"net"
	"os"
	"time"
)

// silenceLimit is how long a relay may say nothing before it is asked whether it waits for TLS.
const silenceLimit = 4 * time.Second

// peekedConn is a connection whose first bytes are already in a buffer.
type peekedConn struct {
	net.Conn
	buffer *bufio.Reader
}

func (c peekedConn) Read(p []byte) (int, error) { return c.buffer.Read(p) }

// awaitGreeting fails with errNeedsTLS if the port starts with TLS, where each side would wait for
// the other. Some relays delay their greeting on purpose, so silence alone is no failure.
func (r Relay) awaitGreeting(ctx context.Context, socket net.Conn) (net.Conn, error) {
	if err := socket.SetReadDeadline(time.Now().Add(silenceLimit)); err != nil {
		return nil, err
	}
	buffer := bufio.NewReader(socket)
	if _, err := buffer.Peek(1); errors.Is(err, os.ErrDeadlineExceeded) && r.startsWithTLS(ctx) {
		return nil, errNeedsTLS
	}
	return peekedConn{socket, buffer}, socket.SetReadDeadline(time.Time{})
}

// startsWithTLS tries a handshake on a connection of its own.
func (r Relay) startsWithTLS(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, silenceLimit)
	defer cancel()
	socket, err := (&tls.Dialer{Config: r.tlsConfig()}).DialContext(ctx, "tcp", r.address())
	if err != nil {
		return errors.As(err, new(*tls.CertificateVerificationError))
	}
	_ = socket.Close()
	return true
}
