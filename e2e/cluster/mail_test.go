package cluster_test

import (
	"crypto/tls"
	"encoding/pem"
	"io"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"testing"

	. "letterlock/internal/sitetest/must"

	"github.com/emersion/go-smtp"

	"letterlock/client"
)

// relay is an SMTP server that accepts no mail until it is released, which keeps each sender waiting.
type relay struct {
	addressees chan string
	released   chan struct{}
}

func (relay) Reset()                               {}
func (relay) Logout() error                        { return nil }
func (relay) Mail(string, *smtp.MailOptions) error { return nil }

func (r relay) Rcpt(to string, _ *smtp.RcptOptions) error {
	r.addressees <- to
	return nil
}

func (r relay) Data(text io.Reader) error {
	_, err := io.Copy(io.Discard, text)
	<-r.released
	return err
}

// start returns the flags that lead a server to the relay.
func (r relay) start(t *testing.T) []string {
	// Only its certificate is wanted.
	certified := httptest.NewTLSServer(nil)
	certified.Close()
	roots := filepath.Join(t.TempDir(), "roots.pem")
	Check(os.WriteFile(roots, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certified.Certificate().Raw}), 0o600))
	listener := Must(tls.Listen("tcp", "127.0.0.1:0", &tls.Config{Certificates: certified.TLS.Certificates}))
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return r, nil }))
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { _ = server.Close() })
	return []string{"--mail-relay", "smtps://" + listener.Addr().String(), "--mail-from", "notices@site.example", "--mail-ca", roots}
}

// Both servers go through the queue in the same order, and each is held at its first mail.
// So the two mails are for different people only if one server passed over the other's claim.
func TestTwoServersSendEachNoticeOnce(t *testing.T) {
	c, r := newCluster(t), relay{make(chan string, 100), make(chan struct{})}
	c.start(r.start(t)...)
	c.addRecipient("first")
	c.addRecipient("second")
	Must(c.Submit(c.ctx, client.Draft{Answers: map[string]any{"summary": summary}}))
	// Brings the next slot forward.
	Must(postgres.Query(c.database, "UPDATE mail_notices SET slot = 1"))

	c.eventually("both servers send", func() bool { return len(r.addressees) >= 2 })
	close(r.released)
	c.eventually("the queue empties", func() bool { return Must(postgres.Query(c.database, "SELECT count(*) FROM mail_notices")) == "0" })
	c.stopWithoutErrors()
	var got []string
	for len(r.addressees) > 0 {
		got = append(got, <-r.addressees)
	}
	slices.Sort(got)
	c.require(slices.Equal(got, []string{"first@staff.example", "second@staff.example"}), "mail went to %q", got)
}
