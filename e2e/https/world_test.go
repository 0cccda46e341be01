// Package https_test runs the real binary with certificates from Pebble and from files, all on loopback.
package https_test

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"letterlock/client"
	"letterlock/wire"
)

const (
	defaultPassword = "the default password"
	firstName       = "first.localhost"
	secondName      = "second.localhost"
)

var (
	binary string
	// visitorAddress is used by nothing else, so that it can be looked for in a log.
	visitorAddress = net.IPv4(127, 0, 0, 77)
	lastPort       atomic.Int32
)

func TestMain(m *testing.M) {
	binary = filepath.Join(Must(os.MkdirTemp("", "letterlock-https-")), "letterlock")
	defer os.RemoveAll(filepath.Dir(binary))
	build := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", binary, "letterlock/cmd/letterlock")
	build.Stderr = os.Stderr
	Check(build.Run())
	m.Run()
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("never happened:", what)
		}
	}
}

// freePort picks from below the range that the system hands out, so that no other test takes the port meanwhile.
func freePort() string {
	for range 1000 {
		port := strconv.Itoa(20000 + os.Getpid()%100*100 + int(lastPort.Add(1)))
		if listener, err := net.Listen("tcp", "127.0.0.1:"+port); err == nil {
			Check(listener.Close())
			return port
		}
	}
	panic("no free port")
}

type program struct {
	command *exec.Cmd
	logFile string
}

// launch starts a program and waits until it prints a match of ready.
func launch(t *testing.T, command *exec.Cmd, ready string) program {
	t.Helper()
	log := Must(os.CreateTemp(t.TempDir(), "log"))
	defer log.Close()
	command.Stdout, command.Stderr = log, log
	Check(command.Start())
	p := program{command, log.Name()}
	t.Cleanup(func() {
		p.stop()
		if t.Failed() {
			t.Logf("%s said:\n%s", command.Path, p.log())
		}
	})
	p.await(t, ready)
	return p
}

func (p program) log() string { return string(Must(os.ReadFile(p.logFile))) }

func (p program) await(t *testing.T, pattern string) {
	t.Helper()
	eventually(t, pattern, func() bool { return regexp.MustCompile(pattern).MatchString(p.log()) })
}

func (p program) stop() {
	_ = p.command.Process.Signal(os.Interrupt)
	_ = p.command.Wait()
}

// world is one data directory, its two ports and a visitor.
type world struct {
	*testing.T
	data, port, httpPort string
	roots                *x509.CertPool
	server               program
	wrongDNS             *atomic.Bool
}

func newWorld(t *testing.T) *world {
	t.Parallel()
	return &world{T: t, data: t.TempDir(), port: freePort(), httpPort: freePort(), roots: x509.NewCertPool(), wrongDNS: new(atomic.Bool)}
}

func (w *world) command(args ...string) *exec.Cmd {
	command := exec.Command(binary, append(args, "--data", w.data)...)
	// No test may reach the default CA, whatever flags it forgets.
	command.Env = []string{"LETTERLOCK_ACME_DIRECTORY=https://127.0.0.1:0/", "LETTERLOCK_DEFAULT_PASSWORD=" + defaultPassword}
	return command
}

func (w *world) serve(flags ...string) {
	args := slices.Concat([]string{"serve", "--listen", "127.0.0.1:" + w.port, "--http-port", w.httpPort}, flags)
	w.server = launch(w.T, w.command(args...), "Listening on https://")
}

func dial(ctx context.Context, _, address string) (net.Conn, error) {
	_, port, _ := net.SplitHostPort(address)
	return (&net.Dialer{LocalAddr: &net.TCPAddr{IP: visitorAddress}}).DialContext(ctx, "tcp", "127.0.0.1:"+port)
}

func (w *world) transport() *http.Transport {
	return &http.Transport{DialContext: dial, ForceAttemptHTTP2: true, TLSClientConfig: &tls.Config{RootCAs: w.roots}}
}

func (w *world) client(name string) *client.Client {
	transport := w.transport()
	w.Cleanup(transport.CloseIdleConnections)
	return client.New("https://"+name+":"+w.port, transport)
}

// shown returns the certificate that the server shows for a name, trusted or not, or nil.
func (w *world) shown(name string) *x509.Certificate {
	conn := tls.Client(Must(dial(w.Context(), "tcp", ":"+w.port)), &tls.Config{ServerName: name, InsecureSkipVerify: true})
	defer conn.Close()
	if conn.Handshake() != nil {
		return nil
	}
	return conn.ConnectionState().PeerCertificates[0]
}

func (w *world) awaitCertificate(name string) (leaf *x509.Certificate) {
	w.Helper()
	eventually(w.T, "a certificate for "+name, func() bool { leaf = w.shown(name); return leaf != nil })
	return leaf
}

type reply struct {
	http.Header
	status      int
	proto, body string
}

// ask follows no redirect.
func (w *world) ask(method, url string) reply {
	transport := w.transport()
	defer transport.CloseIdleConnections()
	response, err := transport.RoundTrip(Must(http.NewRequest(method, url, nil)))
	Check(err)
	defer response.Body.Close()
	return reply{response.Header, response.StatusCode, response.Proto, string(Must(io.ReadAll(response.Body)))}
}

func (w *world) claimAdmin(name string) *client.Session {
	admin := Must(w.client(name).SignIn(w.Context(), "admin", defaultPassword))
	Check(admin.SetPassword(w.Context(), "quiet otter maps the harbour"))
	return admin
}

func certificateHealth(admin *client.Session) []wire.PartHealth {
	var health wire.Health
	Check(admin.Call(context.Background(), "GET /admin/health", nil, &health))
	return slices.DeleteFunc(health.Parts, func(p wire.PartHealth) bool { return p.Part != "certificate" })
}

// selfSigned writes a certificate for a name and for 127.0.0.1 to stem.crt, and its key to stem.key.
func selfSigned(stem, name string, daysLeft int) *x509.Certificate {
	key := Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		DNSNames: []string{name}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().AddDate(0, 0, daysLeft-90), NotAfter: time.Now().AddDate(0, 0, daysLeft),
	}
	der := Must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))
	Check(os.WriteFile(stem+".crt", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), 0o600))
	Check(os.WriteFile(stem+".key", pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: Must(x509.MarshalPKCS8PrivateKey(key))}), 0o600))
	return Must(x509.ParseCertificate(der))
}
