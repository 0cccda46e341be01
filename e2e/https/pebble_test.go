package https_test

import (
	"encoding/json"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"

	. "letterlock/internal/sitetest/must"

	"golang.org/x/net/dns/dnsmessage"
)

const unresolvedName = "nowhere.localhost"

// loopbackDNS gives every name but unresolvedName the address 127.0.0.1, and returns where it listens.
// While wrongDNS is set, it gives a loopback address at which nothing listens.
func (w *world) loopbackDNS() string {
	conn := Must(net.ListenPacket("udp", "127.0.0.1:0"))
	w.Cleanup(func() { _ = conn.Close() })
	go func() {
		packet := make([]byte, 1500)
		for {
			size, from, err := conn.ReadFrom(packet)
			if err != nil {
				return
			}
			var message dnsmessage.Message
			Check(message.Unpack(packet[:size]))
			message.Response, message.Authoritative, message.Additionals = true, true, nil
			if question := message.Questions[0]; question.Type == dnsmessage.TypeA && question.Name.String() != unresolvedName+"." {
				address := [4]byte{127, 0, 0, 1}
				if w.wrongDNS.Load() {
					address[3] = 78
				}
				message.Answers = []dnsmessage.Resource{{
					Header: dnsmessage.ResourceHeader{Name: question.Name, Class: question.Class},
					Body:   &dnsmessage.AResource{A: address},
				}}
			}
			_, _ = conn.WriteTo(Must(message.Pack()), from)
		}
	}()
	return conn.LocalAddr().String()
}

// pebble starts a CA that looks for TLS challenges at tlsPort, and returns the flags that get firstName a certificate from it.
func (w *world) pebble(validSeconds int, tlsPort string) (program, []string) {
	stem, address, management := filepath.Join(w.TempDir(), "pebble"), "127.0.0.1:"+freePort(), "127.0.0.1:"+freePort()
	w.roots.AddCert(selfSigned(stem, "localhost", 30))
	Check(os.WriteFile(stem+".json", Must(json.Marshal(map[string]any{"pebble": map[string]any{
		"listenAddress": address, "managementListenAddress": management, "certificate": stem + ".crt", "privateKey": stem + ".key",
		"httpPort": Must(strconv.Atoi(w.httpPort)), "tlsPort": Must(strconv.Atoi(tlsPort)), "certificateValidityPeriod": validSeconds,
	}})), 0o600))
	command := exec.Command("pebble", "-config", stem+".json", "-dnsserver", w.loopbackDNS())
	command.Env = []string{"PEBBLE_VA_NOSLEEP=1", "PEBBLE_WFE_NONCEREJECT=0"}
	ca := launch(w.T, command, "ACME directory available")
	for _, listening := range []string{address, management} {
		eventually(w.T, "Pebble listens", func() bool {
			conn, err := net.Dial("tcp", listening)
			return err == nil && conn.Close() == nil
		})
	}
	w.roots.AppendCertsFromPEM([]byte(w.ask(http.MethodGet, "https://"+management+"/roots/0").body))
	return ca, []string{"--domain", firstName, "--acme-directory", "https://" + address + "/dir", "--acme-root", stem + ".crt"}
}
