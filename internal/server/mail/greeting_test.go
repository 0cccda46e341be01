package mail

import (
	"io"
	"net"
	"testing"
)

// The relay greets only after it has been asked for TLS on a second connection.
func TestASlowGreetingIsWaitedFor(t *testing.T) {
	const greeting = "220 at last\r\n"
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	go func() {
		first, err := listener.Accept()
		if err != nil {
			return
		}
		defer first.Close()
		if second, err := listener.Accept(); err == nil {
			_ = second.Close()
		}
		_, _ = io.WriteString(first, greeting)
	}()
	var relay Relay
	relay.Host, relay.Port, _ = net.SplitHostPort(listener.Addr().String())
	socket, err := net.Dial("tcp", relay.address())
	if err != nil {
		t.Fatal(err)
	}
	defer socket.Close()
	greeted, err := relay.awaitGreeting(t.Context(), socket)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := io.ReadAll(greeted); string(got) != greeting {
		t.Errorf("got %q and %v", got, err)
	}
}
