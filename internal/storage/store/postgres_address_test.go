package store

import (
	"crypto/tls"
	"maps"
	"net"
	"strings"
	"syscall"
	"testing"
)

const someDatabase = "postgres://user:hidden@db.invalid/tips?"

func TestLibpqsOptionsAreNotSentToTheDatabase(t *testing.T) {
	config, err := parsePostgresAddress(someDatabase + "sslmode=require&ssl_min_protocol_version=TLSv1.3&gssencmode=prefer" +
		"&gsslib=gssapi&load_balance_hosts=disable&hostaddr=127.0.0.1&fallback_application_name=tips&search_path=own")
	if err != nil {
		t.Fatal(err)
	}
	if want := map[string]string{"application_name": "tips", "search_path": "own"}; !maps.Equal(config.RuntimeParams, want) {
		t.Errorf("the database gets %v", config.RuntimeParams)
	}
	if found, _ := config.LookupFunc(t.Context(), config.Host); len(found) != 1 || found[0] != "127.0.0.1" {
		t.Errorf("the host is at %v", found)
	}
	if config.TLSConfig.MinVersion != tls.VersionTLS13 {
		t.Errorf("the lowest TLS version is %x", config.TLSConfig.MinVersion)
	}
}

func TestKeepalivesReachTheSocket(t *testing.T) {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	for options, want := range map[string]struct{ level, option, value int }{
		"":                      {syscall.SOL_SOCKET, syscall.SO_KEEPALIVE, 1},
		"keepalives=0":          {syscall.SOL_SOCKET, syscall.SO_KEEPALIVE, 0},
		"keepalives_idle=31":    {syscall.IPPROTO_TCP, syscall.TCP_KEEPIDLE, 31},
		"keepalives_interval=7": {syscall.IPPROTO_TCP, syscall.TCP_KEEPINTVL, 7},
		"keepalives_count=2":    {syscall.IPPROTO_TCP, syscall.TCP_KEEPCNT, 2},
	} {
		config, err := parsePostgresAddress(someDatabase + options)
		if err != nil {
			t.Fatal(err)
		}
		conn, err := config.DialFunc(t.Context(), "tcp", listener.Addr().String())
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		socket, err := conn.(*net.TCPConn).File()
		if err != nil {
			t.Fatal(err)
		}
		defer socket.Close()
		if got, err := syscall.GetsockoptInt(int(socket.Fd()), want.level, want.option); err != nil || got != want.value {
			t.Errorf("%q gave %d, %v", options, got, err)
		}
	}
}

func TestAProtectionThatIsNotGivenIsRefusedByName(t *testing.T) {
	for _, option := range []string{
		"gssencmode=require", "requiressl=1", "sslcrl=hidden", "sslcrldir=hidden", "requirepeer=hidden", "hostaddr=hidden",
		"keepalives=hidden", "keepalives_idle=-1", "ssl_min_protocol_version=hidden", "ssl_max_protocol_version=TLSv1.1",
	} {
		name, _, _ := strings.Cut(option, "=")
		if _, err := Postgres(someDatabase + option); err == nil || !strings.Contains(err.Error(), name) || strings.Contains(err.Error(), "hidden") {
			t.Errorf("%s gave %v", option, err)
		}
	}
}
