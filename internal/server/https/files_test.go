package https

import (
	"context"
	"crypto/ed25519"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"log/slog"
	"net"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// makeCertificates has OpenSSL make root → upper → lower → leaf in the current folder, which is a new one.
func makeCertificates(t *testing.T) {
	t.Chdir(t.TempDir())
	shell(t, `new() { name=$1; shift; openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 90 \
			-keyout $name.key -out $name -subj /CN=$name "$@"; }
		new root
		new upper -CA root -CAkey root.key
		new lower -CA upper -CAkey upper.key
		new leaf -CA lower -CAkey lower.key -addext subjectAltName=DNS:tips.example.org
		new tips.example.org
		cat leaf lower upper > full`)
}

func shell(t *testing.T, script string) {
	t.Helper()
	if output, err := exec.Command("sh", "-ec", script).CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", script, err, output)
	}
}

// served returns the names in the chain that a visitor is sent.
func served(t *testing.T, files *Files) string {
	t.Helper()
	plain, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	listener := files.Listen(plain)
	defer listener.Close()
	go func() {
		if conn, err := listener.Accept(); err == nil {
			_ = conn.(*tls.Conn).Handshake()
			_ = conn.Close()
		}
	}()
	conn, err := tls.Dial("tcp", plain.Addr().String(), &tls.Config{InsecureSkipVerify: true})
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	var names []string
	for _, certificate := range conn.ConnectionState().PeerCertificates {
		names = append(names, certificate.Subject.CommonName)
	}
	return strings.Join(names, " ")
}

func TestAChainWithAnIssuerThatGoRefusesIsServed(t *testing.T) {
	makeCertificates(t)
	shell(t, `openssl req -x509 -key upper.key -subj /CN=odd -set_serial -5 | cat full - > cert`)
	if chain, _, err := readChain("cert", "leaf.key"); len(chain) != 4 {
		t.Errorf("got %d certificates, %v", len(chain), err)
	}
}

func TestARenewalThatIsNotValidYetWaits(t *testing.T) {
	key, _, _ := ed25519.GenerateKey(nil)
	current := &x509.Certificate{PublicKey: key, NotAfter: time.Now().Add(time.Hour)}
	future := &x509.Certificate{PublicKey: key, NotBefore: current.NotAfter, NotAfter: current.NotAfter.Add(time.Hour)}
	if chain, err := order([]*x509.Certificate{future, current}, key); err != nil || chain[0] != current {
		t.Errorf("the current certificate was not chosen: %v", err)
	}
}

func TestAChainIsServedWholeAndInOrder(t *testing.T) {
	makeCertificates(t)
	for _, test := range []struct{ name, script, want string }{
		{"a byte-order mark", `printf '\357\273\277' | cat - full > cert`, "leaf lower upper"},
		{"UTF-16 with CRLF", `sed 's/$/\r/' full | iconv -t UTF-16 > cert; iconv -t UTF-16 leaf.key > key`, "leaf lower upper"},
		{"the root first", `cat root upper lower leaf > cert`, "leaf lower upper root"},
		{"swapped intermediates", `cat leaf upper lower > cert`, "leaf lower upper"},
		{"no newline after the leaf", `head -c -1 leaf | cat - lower upper > cert`, "leaf lower upper"},
		{"the leaf twice", `cat leaf full > cert`, "leaf lower upper"},
		{"an old leaf for the same key", `openssl req -x509 -key leaf.key -subj /CN=old -days 1 | cat - full > cert`, "leaf lower upper"},
		{"one file for both", `cat leaf.key full > cert; cp cert key`, "leaf lower upper"},
		{"a cross-signed root", `openssl req -x509 -key upper.key -subj /CN=upper | cat root - full > cert`, "leaf lower upper root upper"},
		{"DER", `for c in leaf lower; do openssl x509 -in $c -outform DER; done > cert; openssl pkey -in leaf.key -outform DER > key`, "leaf lower"},
		{"curve parameters before the key", `cp full cert; (openssl ecparam -name prime256v1; openssl ec -in leaf.key) > key`, "leaf lower upper"},
	} {
		shell(t, "cp leaf.key key; "+test.script)
		files, err := LoadFiles([]string{"cert"}, []string{"key"})
		if err != nil {
			t.Errorf("%s: %v", test.name, err)
		} else if got := served(t, files); got != test.want {
			t.Errorf("%s: served %s", test.name, got)
		}
	}
}

// A case with a file in wayOut also runs the command that the refusal suggests, and expects that file to work.
func TestAFileThatCannotBeUsedIsNamedWithTheWayOut(t *testing.T) {
	makeCertificates(t)
	for _, test := range []struct{ script, cause, moreArguments, wayOut string }{
		{`openssl pkey -in leaf.key -aes256 -passout pass:word > key`, "locked with a passphrase", "-passin pass:word", "cp unlocked.pem key"},
		{`openssl ec -in leaf.key -aes256 -passout pass:word > key`, "locked with a passphrase", "-passin pass:word", "cp unlocked.pem key"},
		{`openssl pkcs8 -topk8 -in leaf.key -outform DER -passout pass:word > key`, "locked with a passphrase", "-passin pass:word", "cp unlocked.pem key"},
		{`openssl pkcs12 -export -in full -inkey leaf.key -passout pass:word > cert`, "PKCS #12", "-passin pass:word", "cp site.pem cert; cp site.pem key"},
		{`openssl crl2pkcs7 -nocrl -certfile full > cert`, "PKCS #7", "", "cp chain.pem cert"},
		{`openssl crl2pkcs7 -nocrl -certfile full -outform DER > cert`, "PKCS #7", "-inform DER", "cp chain.pem cert"},
		{`openssl req -new -key leaf.key -subj /CN=leaf > cert`, "a request for a certificate", "", ""},
		{`cp leaf.key cert; cp full key`, "only a private key", "", ""},
		{`cp lower.key key; cp leaf cert`, "does not match", "", ""},
		{`head -c -100 full > cert`, "block 3 (CERTIFICATE) is cut short", "", ""},
		{`for i in $(seq 11); do cat full; done > cert`, "more than 32 certificates", "", ""},
	} {
		shell(t, "cp full cert; cp leaf.key key; "+test.script)
		_, err := LoadFiles([]string{"cert"}, []string{"key"})
		if !strings.Contains(fmt.Sprint(err), test.cause) {
			t.Errorf("%s: got %v", test.script, err)
			continue
		}
		if test.wayOut == "" {
			continue
		}
		suggested := regexp.MustCompile("`(.*)`").FindStringSubmatch(err.Error())[1]
		shell(t, suggested+" "+test.moreArguments+"; "+test.wayOut)
		if files, err := LoadFiles([]string{"cert"}, []string{"key"}); err != nil || served(t, files) != "leaf lower upper" {
			t.Errorf("%s did not help: %v", suggested, err)
		}
	}
}

func TestWhatBrowsersWillRefuseIsNamedInTheLogAndToAdmins(t *testing.T) {
	makeCertificates(t)
	shell(t, "cat leaf root > gap")
	var log strings.Builder
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(slog.New(slog.NewTextHandler(&log, nil)))
	for _, test := range []struct{ chain, key, logged, cause string }{
		{"full", "leaf.key", "^$", ""},
		{"leaf", "leaf.key", `intermediate certificate is missing.*issuer="CN=lower"`, "certificate_chain"},
		{"gap", "leaf.key", "intermediate certificate is missing", "certificate_chain"},
		{"tips.example.org", "tips.example.org.key", "only as its Common Name.*subjectAltName", "certificate_missing"},
	} {
		log.Reset()
		files, err := LoadFiles([]string{test.chain}, []string{test.key})
		if err != nil {
			t.Fatal(err)
		}
		files.pairs[0].reloaded()
		if !regexp.MustCompile(test.logged).MatchString(log.String()) || strings.Count(log.String(), "\n") > 1 {
			t.Errorf("%s logged %q", test.chain, &log)
		}
		files.Hosts = func(context.Context) ([]store.Host, error) {
			return []store.Host{{Site: store.FirstSite, Name: "tips.example.org"}}, nil
		}
		health, _ := files.Health(t.Context(), store.FirstSite)
		if health[0].Cause != test.cause || (health[0].State == wire.Healthy) != (test.cause == "") {
			t.Errorf("%s: %+v", test.chain, health)
		}
		if strings.Contains(health[0].Detail, "Common Name") != (test.cause == "certificate_missing") {
			t.Errorf("%s: %s", test.chain, health[0].Detail)
		}
		if unnamed := files.pairs[0].health(""); unnamed.Cause != test.cause {
			t.Errorf("%s, for a site without a name: %+v", test.chain, unnamed)
		}
	}
}
