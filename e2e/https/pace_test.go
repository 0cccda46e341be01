package https_test

import (
	"os"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"
)

func TestWrongDNSLeavesTheCAsAllowanceAndIsGotOver(t *testing.T) {
	const (
		failed  = "no new certificate"
		waiting = "waiting to ask the certificate authority again"
	)
	w := newWorld(t)
	w.wrongDNS.Store(true)
	// The CA's TLS challenge meets the plain port, so even with the right DNS only HTTP can succeed.
	ca, flags := w.pebble(ninetyDays, w.httpPort)
	expectFailures := func(want int) {
		t.Helper()
		if got := strings.Count(ca.log(), "set INVALID by completed challenge"); got != want {
			t.Fatalf("%d authorizations failed, want %d", got, want)
		}
	}
	lastKind := func() string { return w.sql(`SELECT content FROM certificate_files WHERE name = 'last_challenge'`)[0] }
	passPause := func() {
		w.sql(`UPDATE certificate_files SET modified_at = modified_at - 20 * 60 WHERE name = 'last_challenge'`)
	}
	restart := func() {
		w.server.stop()
		w.serve(flags...)
		w.server.await(t, waiting)
	}

	w.serve(flags...)
	w.server.await(t, failed)
	expectFailures(2)
	restart()

	// Another server takes over from one that crashed.
	other := *w
	other.port, other.httpPort = freePort(), freePort()
	other.serve(flags...)
	Check(w.server.command.Process.Signal(os.Kill))
	w.server.stop()
	w.sql(`UPDATE certificate_leases SET expires_at = 1`)
	other.server.await(t, waiting)
	other.server.stop()
	expectFailures(2)

	// Later orders try one challenge each, in turn. This goes on until it is the turn of HTTP.
	for failures := 3; failures == 3 || lastKind() == "http-01"; failures++ {
		restart()
		before := lastKind()
		passPause()
		w.server.await(t, failed)
		if expectFailures(failures); lastKind() == before {
			t.Fatalf("%s was tried twice running", before)
		}
	}

	restart()
	w.wrongDNS.Store(false)
	passPause()
	w.awaitCertificate(firstName)
	if left := w.sql(`SELECT name FROM certificate_files WHERE name IN ('last_challenge', 'failure')`); len(left) > 0 {
		t.Errorf("the certificate came, and %v stayed", left)
	}
}
