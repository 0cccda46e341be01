package https_test

import (
	"bytes"
	"crypto/x509"
	"database/sql"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	. "letterlock/internal/sitetest/must"

	_ "modernc.org/sqlite"

	"letterlock/internal/cli/demo"
	"letterlock/wire"
)

const ninetyDays = 90 * 24 * 60 * 60

// sql runs a statement behind the servers' backs, and returns its one column.
func (w *world) sql(statement string, args ...any) (values []string) {
	db := Must(sql.Open("sqlite", filepath.Join(w.data, "letterlock.db")+"?_pragma=busy_timeout(30000)"))
	defer db.Close()
	rows, err := db.Query(statement, args...)
	Check(err)
	defer rows.Close()
	for rows.Next() {
		var value string
		Check(rows.Scan(&value))
		values = append(values, value)
	}
	Check(rows.Err())
	return values
}

// stored returns the private keys that are kept for a name.
func (w *world) stored(name string) []string {
	return w.sql(`SELECT content FROM certificate_files WHERE name = $1`, name+".key")
}

// checkFrontDoor looks at firstName's headers and at the plain port.
func (w *world) checkFrontDoor() {
	secure, plain := "https://"+firstName+":"+w.port, "http://"+firstName+":"+w.httpPort
	got := w.ask(http.MethodGet, secure+"/api/v1/site")
	if got.status != 200 || got.proto != "HTTP/2.0" || got.Get("Strict-Transport-Security") != "max-age=63072000" || got.Get("Content-Security-Policy") == "" {
		w.Errorf("the site answers %d over %s with %v", got.status, got.proto, got.Header)
	}
	for _, c := range []struct {
		method, url string
		status      int
		location    string
	}{
		{"GET", plain + "/staff?next=x", 301, secure + "/staff"},
		{"GET", plain + "//other.localhost/", 301, secure + "//other.localhost/"},
		{"GET", plain + "/.well-known/acme-challenge/none", 301, secure + "/.well-known/acme-challenge/none"},
		{"GET", "http://other.localhost:" + w.httpPort + "/", 421, ""},
		{"POST", plain + "/api/v1/auth/salt", 403, ""},
		{"GET", "http://" + firstName + ":" + w.port + "/", 400, ""},
	} {
		if got := w.ask(c.method, c.url); got.status != c.status || got.Get("Location") != c.location || got.Get("Strict-Transport-Security") != "" {
			w.Errorf("%s %s: %d with %v", c.method, c.url, got.status, got.Header)
		}
	}

	log := w.server.log()
	if strings.Contains(log, visitorAddress.String()) || strings.Contains(log, "remote") || strings.Contains(log, "other.localhost") {
		w.Error("the log tells of a visitor")
	}
}

func TestACMEServesASiteAndKeepsItsCertificate(t *testing.T) {
	w := newWorld(t)
	ca, flags := w.pebble(ninetyDays, w.port)
	// With no plain port, only the TLS challenge can succeed.
	w.serve(append(flags, "--http-port", "0")...)
	w.server.await(t, "at https://first.localhost:"+w.port+"/staff")
	leaf := w.awaitCertificate(firstName)

	w.server.stop()
	ca.stop()
	backup := filepath.Join(t.TempDir(), "backup")
	Check(w.command("backup", backup).Run())
	w.data = filepath.Join(t.TempDir(), "restored")
	Check(w.command("restore", backup).Run())
	w.serve(flags...)
	if !w.awaitCertificate(firstName).Equal(leaf) {
		t.Error("a restored site has another certificate")
	}
	visitor := w.client(firstName)
	details := Must(demo.Fill(t.Context(), visitor, defaultPassword))
	editor := Must(visitor.SignIn(t.Context(), "editor", details.Password))
	if inbox := Must(editor.Inbox(t.Context())); len(inbox) == 0 || len(Must(editor.Report(t.Context(), inbox[0].ID)).Answers.Body) == 0 {
		t.Error("no report can be read")
	}
	if w.shown("other.localhost") != nil {
		t.Error("a name that no site has got a certificate")
	}
	w.checkFrontDoor()
}

func TestACMEFollowsTheSitesNames(t *testing.T) {
	w := newWorld(t)
	ca, flags := w.pebble(ninetyDays, w.port)
	w.serve(flags...)
	w.awaitCertificate(firstName)
	w.shown("other.localhost")
	Check(w.command("site", "add", secondName).Run())
	Check(w.command("site", "add", unresolvedName, "--to", "first").Run())
	leaf := w.awaitCertificate(secondName)
	if len(leaf.DNSNames) != 1 {
		t.Errorf("one site's certificate names %v", leaf.DNSNames)
	}
	health := certificateHealth(w.claimAdmin(secondName))
	if len(health) != 1 || health[0].State != wire.Healthy || health[0].Detail != secondName || !health[0].ExpiresAt.Equal(leaf.NotAfter) {
		t.Errorf("the second admin sees %+v", health)
	}
	admin := w.claimAdmin(firstName)
	eventually(t, "the first admin sees the failure", func() bool { health = certificateHealth(admin); return health[1].State == wire.Failing })
	if len(health) != 2 || health[0].State != wire.Healthy || !strings.Contains(health[1].Detail, "the certificate authority says: ") {
		t.Errorf("the first admin sees %+v", health)
	}
	if len(w.stored(secondName)) != 1 || len(w.stored("other.localhost")) != 0 || strings.Contains(ca.log(), "other.localhost") {
		t.Error("the certificates asked for and stored are not those of the sites' names")
	}
	w.checkFrontDoor()
	key := w.stored(secondName)[0]
	Check(w.command("site", "remove", secondName).Run())
	eventually(t, "the removed site's certificate is gone", func() bool { return w.shown(secondName) == nil && len(w.stored(secondName)) == 0 })
	w.server.stop()
	if bytes.Contains(Must(os.ReadFile(filepath.Join(w.data, "letterlock.db"))), []byte(key)) {
		t.Error("the removed site's key is still in the database's file")
	}
}

func TestTwoServersGetOneCertificateThoughTheOtherIsChallenged(t *testing.T) {
	t.Parallel()
	for _, challenge := range []string{"tls-alpn-01", "http-01"} {
		t.Run(challenge, func(t *testing.T) {
			challenged := newWorld(t)
			ordering := *challenged
			ordering.port, ordering.httpPort = freePort(), "0"
			tlsPort := challenged.port
			if challenge == "http-01" {
				ordering.httpPort, tlsPort = freePort(), challenged.httpPort
			}
			ca, flags := challenged.pebble(ninetyDays, tlsPort)

			// The CA stands still until both want the certificate.
			Check(ca.command.Process.Signal(syscall.SIGSTOP))
			t.Cleanup(func() { _ = ca.command.Process.Signal(syscall.SIGCONT) })
			ordering.serve(flags...)
			// The servers rely on this name to tell a damaged certificate from one that is being renewed.
			eventually(t, "the lock", func() bool {
				return len(ordering.sql(`SELECT name FROM certificate_leases WHERE name = $1`, "issue_cert_"+firstName)) == 1
			})
			challenged.serve(flags...)
			Check(ca.command.Process.Signal(syscall.SIGCONT))

			if !ordering.awaitCertificate(firstName).Equal(challenged.awaitCertificate(firstName)) {
				t.Error("the servers show different certificates")
			}
			if issued := strings.Count(ca.log(), "Issued certificate"); issued != 1 || strings.Contains(challenged.server.log(), "got a certificate") {
				t.Errorf("%d certificates were issued, or the wrong server ordered", issued)
			}
		})
	}
}

func TestACMERenewsWhileRunningAndAfterABreak(t *testing.T) {
	w := newWorld(t)
	_, flags := w.pebble(4, w.port)
	w.serve(append(flags, "--renewal-check", "200ms")...)
	leaf := w.awaitCertificate(firstName)
	eventually(t, "a renewal", func() bool { return w.awaitCertificate(firstName).NotAfter.After(leaf.NotAfter) })

	w.server.stop()
	before := w.stored(firstName)[0]
	w.serve(flags...)
	w.server.await(t, "got a certificate")
	if w.stored(firstName)[0] == before {
		t.Error("a certificate that was due at the start is still the stored one")
	}
}

func TestACMEByThePlainPortReplacesADamagedCertificate(t *testing.T) {
	w := newWorld(t)
	// The CA's TLS challenge meets the plain port, and fails.
	_, flags := w.pebble(ninetyDays, w.httpPort)
	w.serve(flags...)
	leaf := w.awaitCertificate(firstName)
	w.server.stop()
	w.sql(`UPDATE certificate_files SET content = $1 WHERE name = $2`, []byte("damaged"), firstName+".crt")
	w.serve(flags...)
	if w.awaitCertificate(firstName).Equal(leaf) {
		t.Error("the certificate is the old one")
	}
}

func TestSuppliedFilesAreChosenByNameAndReloaded(t *testing.T) {
	w := newWorld(t)
	first, second := filepath.Join(t.TempDir(), "first"), filepath.Join(t.TempDir(), "second")
	old, other := selfSigned(first, firstName, 3), selfSigned(second, secondName, 60)
	w.roots.AddCert(old)
	for reason, flags := range map[string][]string{
		"private key does not match":    {"--tls-key", second + ".key"},
		"no --tls-cert is for the name": {"--tls-key", first + ".key", "--domain", secondName},
	} {
		output, err := w.command(append([]string{"serve", "--listen", "127.0.0.1:0", "--tls-cert", first + ".crt"}, flags...)...).CombinedOutput()
		if err == nil || !strings.Contains(string(output), reason) {
			t.Errorf("%v gave: %s", flags, output)
		}
	}
	w.serve("--tls-cert", first+".crt", "--tls-key", first+".key", "--tls-cert", second+".crt", "--tls-key", second+".key")
	admin := w.claimAdmin(firstName)
	expect := func(leaf *x509.Certificate, state, detail string) {
		t.Helper()
		eventually(t, state+" "+detail, func() bool {
			health := certificateHealth(admin)[0]
			return health.State == state && strings.HasSuffix(health.Detail, detail) && health.ExpiresAt.Equal(leaf.NotAfter)
		})
		if !w.shown(firstName).Equal(leaf) || !w.shown(secondName).Equal(other) {
			t.Error("a name has the wrong certificate")
		}
	}
	expect(old, wire.Worrying, firstName)
	w.checkFrontDoor()

	Check(os.WriteFile(first+".key", nil, 0o600))
	expect(old, wire.Worrying, "the server's log says why")
	expect(selfSigned(first, firstName, -1), wire.Failing, firstName)
	expect(selfSigned(first, firstName, 80), wire.Healthy, firstName)
}
