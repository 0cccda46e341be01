package remote

import (
	"context"
	"crypto/rand"
	"errors"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"letterlock/internal/typed"
)

// MaxReply bounds one reply, in bytes.
const MaxReply = 128 << 20

// Site is the way to one site. As an [http.RoundTripper] it follows no redirect,
// keeps no cookie and sends no User-Agent.
type Site struct {
	Address
	transport *http.Transport
}

// Open prepares the way to a site, without connecting. socks is the HOST:PORT of a
// SOCKS5 proxy, which then resolves names too, or empty. No other proxy is ever used.
func Open(link, socks string) (*Site, error) {
	address, err := ParseAddress(link)
	if err != nil {
		return nil, err
	}
	transport := &http.Transport{DialContext: dial, IdleConnTimeout: time.Minute, MaxResponseHeaderBytes: 64 << 10}
	if socks != "" {
		socks = typed.Plain(socks)
		host, port, err := net.SplitHostPort(socks)
		if _, badPort := strconv.ParseUint(port, 10, 16); err != nil || badPort != nil || host == "" || isOnion(host) {
			return nil, errors.New("--socks takes HOST:PORT, such as 127.0.0.1:9050")
		}
		// Tor keeps streams with different credentials on different circuits.
		transport.Proxy = http.ProxyURL(&url.URL{Scheme: "socks5h", Host: socks, User: url.UserPassword(rand.Text(), rand.Text())})
	} else if address.onion {
		return nil, errors.New("an .onion address needs Tor: add --socks 127.0.0.1:9050, or 127.0.0.1:9150 while Tor Browser runs")
	}
	return &Site{address, transport}, nil
}

// RoundTrip makes one request.
func (s *Site) RoundTrip(request *http.Request) (*http.Response, error) {
	request = request.Clone(request.Context())
	request.Header.Set("User-Agent", "")
	return s.transport.RoundTrip(request)
}

func dial(ctx context.Context, network, address string) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: stallLimit}).DialContext(ctx, network, address)
	if err != nil {
		return nil, err
	}
	return &watchedConn{Conn: conn, limit: stallLimit}, nil
}
