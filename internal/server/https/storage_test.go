package https

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"github.com/caddyserver/certmagic"
	"github.com/mholt/acmez/v3"
	"github.com/mholt/acmez/v3/acme"

	"letterlock/internal/site"
	"letterlock/internal/sitetest/testservers"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

const name = "tips.localhost"

// cluster is a database whose clock moves only when told, and counts the transactions that read it.
type cluster struct {
	*site.Service
	t                     *testing.T
	seconds, transactions atomic.Int64
}

// newDatabase is PostgreSQL in the second of `make test-go`'s two runs.
func newDatabase(t *testing.T) store.Source {
	if os.Getenv("TEST_STORAGE") != "servers" {
		return store.File(filepath.Join(t.TempDir(), "db"))
	}
	postgres := Must(testservers.StartPostgres())
	t.Cleanup(postgres.Close)
	return Must(store.Postgres(Must(postgres.NewDatabase(""))))
}

func newCluster(t *testing.T) *cluster {
	t.Parallel()
	c := &cluster{t: t}
	c.Service = &site.Service{DB: Must(store.Open(t.Context(), newDatabase(t), func() time.Time {
		c.transactions.Add(1)
		return time.Unix(1e9+c.seconds.Load(), 0)
	}))}
	t.Cleanup(func() { Check(c.DB.Close()) })
	Must(c.Create(t.Context(), store.FirstSite, site.Choices{Hosts: []string{name}}))
	return c
}

func (c *cluster) wait(length time.Duration) { c.seconds.Add(int64(length.Seconds())) }

// server is never told to maintain its certificates, so it has heard of no name and asks no CA.
func (c *cluster) server() *ACME {
	a := NewACME(ACMEOptions{Directory: "https://127.0.0.1:0/", DB: c.DB, Hosts: c.Hosts, Address: &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)}, HTTPPort: 1})
	c.t.Cleanup(a.cache.Stop)
	return a
}

func TestStorageActsAsFolders(t *testing.T) {
	c, ctx := newCluster(t), t.Context()
	s := c.server().storage
	for _, key := range []string{"a/b/c", "a/b/d/e", "a/f", "a_/g", "ab/c", "top", "a/b/c"} {
		c.wait(time.Second)
		Check(s.Store(ctx, key, []byte(key)))
	}
	Check(s.Store(ctx, "top", nil))
	if string(Must(s.Load(ctx, "a/b/c"))) != "a/b/c" || len(Must(s.Load(ctx, "top"))) != 0 {
		t.Error("something else was loaded than was stored")
	}
	for recursive, want := range map[bool][]string{false: {"a/b", "a/f"}, true: {"a/b", "a/b/c", "a/b/d", "a/b/d/e", "a/f"}} {
		if got := Must(s.List(ctx, "a", recursive)); !slices.Equal(got, want) {
			t.Errorf("listed %v, not %v", got, want)
		}
	}
	file, folder := Must(s.Stat(ctx, "a/f")), Must(s.Stat(ctx, "a/b"))
	if !file.IsTerminal || file.Size != 3 || folder.IsTerminal || !folder.Modified.Equal(c.DB.Now()) || !file.Modified.Before(folder.Modified) {
		t.Errorf("a file is %+v and a folder %+v", file, folder)
	}
	Check(s.Delete(ctx, "a"))
	Check(s.Delete(ctx, "a"))
	Check(s.Delete(ctx, "top"))
	for _, key := range []string{"a", "a/b/c", "top", "a%", "AB"} {
		_, load := s.Load(ctx, key)
		_, list := s.List(ctx, key, true)
		_, stat := s.Stat(ctx, key)
		if s.Exists(ctx, key) || !errors.Is(load, fs.ErrNotExist) || !errors.Is(list, fs.ErrNotExist) || !errors.Is(stat, fs.ErrNotExist) {
			t.Errorf("the absent %s gives %v, %v and %v", key, load, list, stat)
		}
	}
	if !s.Exists(ctx, "ab") || !s.Exists(ctx, "a_/g") {
		t.Error("a folder took its neighbours along")
	}
}

func TestANameTakesItsFilesAlong(t *testing.T) {
	c, ctx := newCluster(t), t.Context()
	a := c.server()
	key := a.folder(name) + "/" + name + ".key"
	Check(a.storage.Store(ctx, key, nil))
	Check(a.storage.Store(ctx, "acme/ca/users/default/default.key", nil))
	Check(c.RemoveHost(ctx, store.FirstSite, name))
	if a.storage.Store(ctx, key, nil) == nil || a.storage.Exists(ctx, certificateFolder) || !a.storage.Exists(ctx, "acme") {
		t.Error("a removed name has a key, or took the account along")
	}
}

func TestEveryServerKnowsOfAFailure(t *testing.T) {
	c, ctx := newCluster(t), t.Context()
	first, second := c.server(), c.server()
	Check(first.newOrderer().OnEvent(ctx, "cert_failed", map[string]any{"identifier": name, "error": acme.Problem{Detail: "no"}}))
	if part := Must(second.Health(ctx, store.FirstSite))[0]; part.State != wire.Failing || !strings.HasSuffix(part.Detail, "says: no") {
		t.Errorf("after a failure: %+v", part)
	}
	Check(first.newOrderer().OnEvent(ctx, "cert_obtained", map[string]any{"identifier": name}))
	if part := Must(second.Health(ctx, store.FirstSite))[0]; part.State == wire.Failing {
		t.Errorf("after a success: %+v", part)
	}
}

func TestOnlyWhatIsDamagedIsDiscarded(t *testing.T) {
	c, ctx := newCluster(t), t.Context()
	a, renewing := c.server(), c.server().storage
	for _, ending := range []string{".key", ".crt", ".json"} {
		Check(a.storage.Store(ctx, a.folder(name)+"/"+name+ending, []byte("{}")))
	}
	ended, end := context.WithCancel(ctx)
	end()
	if !isDamage(a.load(ctx, name)) || isDamage(a.load(ended, name)) {
		t.Error("damage is not told from a failure to read")
	}
	Check(renewing.Lock(ctx, "issue_cert_"+name))
	brief, end := context.WithTimeout(ctx, 2*firstLeaseTry)
	defer end()
	if err := a.obtain(brief, a.newOrderer(), name); !errors.Is(err, context.DeadlineExceeded) || !renewing.Exists(ctx, a.folder(name)) {
		t.Errorf("a renewal under way was not left alone: %v", err)
	}
}

func TestALeaseLastsWhileItsHolderDoes(t *testing.T) {
	c, ctx := newCluster(t), t.Context()
	first, second, third := newLeases(c.DB), newLeases(c.DB), newLeases(c.DB)
	free := func(to *leases) bool { return Must(to.TryLock(ctx, "lock")) }
	if !free(first) || free(first) || free(second) || !Must(second.TryLock(ctx, "another")) {
		t.Fatal("a lock is not held by exactly one")
	}
	c.wait(leaseLength)
	Check(second.Lock(ctx, "lock"))
	Check(first.Unlock(ctx, "lock"))
	if free(third) {
		t.Fatal("a lapsed holder ended its successor's lease")
	}

	running, stop := context.WithCancel(ctx)
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		second.keep(running, time.Millisecond)
	}()
	c.wait(10 * leaseLength)
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(time.Millisecond) {
		if Must(store.Query(ctx, c.DB, store.FirstSite, func(tx *store.Tx) (bool, error) { return tx.CertificateLeaseTaken("lock") })) {
			break
		}
		if time.Now().After(deadline) {
			t.Fatal("the lease was not renewed")
		}
	}
	stop()
	if <-stopped; !free(third) {
		t.Error("a server that stopped kept its lease")
	}
}

func TestChallengesAreAnsweredAtOnceAndGuessesCostNoQuery(t *testing.T) {
	c, ctx := newCluster(t), t.Context()
	a := c.server()
	listener := a.Listen(Must(net.Listen("tcp", "127.0.0.1:0")))
	handler := a.Challenges(http.NotFoundHandler())
	server := &http.Server{Handler: handler, ReadHeaderTimeout: time.Minute, ErrorLog: log.New(io.Discard, "", 0)}
	go func() { _ = server.Serve(listener) }()
	defer server.Close()
	answers := func(host string) (overHTTP, overTLS bool) {
		reply := httptest.NewRecorder()
		handler.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, "http://"+host+"/.well-known/acme-challenge/token", nil))
		conn, err := tls.Dial("tcp", listener.Addr().String(), &tls.Config{ServerName: host, NextProtos: []string{acmez.ACMETLS1Protocol}, InsecureSkipVerify: true})
		if err == nil {
			_ = conn.Close()
		}
		return reply.Body.String() == "proof", err == nil
	}
	before := c.transactions.Load()
	for i := range 20 {
		if overHTTP, overTLS := answers([]string{name, fmt.Sprint("guess", i, ".localhost")}[i%2]); overHTTP || overTLS {
			t.Error("a challenge that nobody set was answered")
		}
	}
	if queries := c.transactions.Load() - before; queries != 1 {
		t.Errorf("guesses cost %d queries", queries)
	}
	challenge := acme.Challenge{Token: "token", KeyAuthorization: "proof", Identifier: acme.Identifier{Type: "dns", Value: name}}
	key := path.Join("acme", certmagic.StorageKeys.Safe(a.issuer.IssuerKey()), challengeFolder, name+".json")
	Check(c.server().storage.Store(ctx, key, Must(json.Marshal(challenge))))
	if overHTTP, overTLS := answers(name); !overHTTP || !overTLS {
		t.Errorf("another server's challenge is answered over HTTP: %t, and TLS: %t", overHTTP, overTLS)
	}
}
