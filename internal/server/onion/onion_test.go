package onion

import (
	"bytes"
	"context"
	"net"
	"net/textproto"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"letterlock/internal/server"
	"letterlock/internal/site"
	"letterlock/internal/storage/datadir"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

const offline = "tor has not reached the Tor network"

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("never saw:", what)
		}
	}
}

// offlineTor never touches the network.
func offlineTor(t *testing.T, settings string) OwnTor {
	torrc := filepath.Join(t.TempDir(), "torrc")
	Check(os.WriteFile(torrc, []byte("DisableNetwork 1\n"+settings), 0o600))
	return OwnTor{Program: Must(exec.LookPath("tor")), Dir: filepath.Join(t.TempDir(), "tor"), Torrc: torrc}
}

func newApp(t *testing.T) *server.Server { return appAt(t, t.TempDir()) }

func appAt(t *testing.T, dir string) *server.Server {
	app := Must(server.Open(t.Context(), datadir.Storage{Dir: dir}, time.Now))
	t.Cleanup(func() { Check(app.Close()) })
	Must(app.Sites.Create(t.Context(), store.FirstSite, site.Choices{}))
	return app
}

func run(t *testing.T, app *server.Server, tor Tor) (service *Service, stop func()) {
	service = &Service{Sites: app.Sites, Tor: tor, Target: "127.0.0.1:1"}
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan struct{})
	go func() {
		defer close(done)
		Check(service.Run(ctx))
	}()
	stop = func() { cancel(); <-done }
	t.Cleanup(stop)
	return service, stop
}

// await waits for a site's health, and returns its address.
func await(t *testing.T, s *Service, id store.SiteID, state, detail string) string {
	t.Helper()
	eventually(t, detail, func() bool {
		part := Must(s.Health(t.Context(), id))[0]
		return part.State == state && strings.Contains(part.Detail, detail)
	})
	return Must(s.Sites.OnionAddress(t.Context(), id))
}

// spy shares the connections that a service gets.
type spy struct {
	Tor
	connections chan *control
}

func (s spy) use(ctx context.Context, work func(*control) error) error {
	return s.Tor.use(ctx, func(c *control) error {
		s.connections <- c
		return work(c)
	})
}

func TestAddressesOutliveTorAndTheServer(t *testing.T) {
	t.Parallel()
	app, tor := newApp(t), offlineTor(t, "SocksPort auto\n")
	connections := make(chan *control, 10)
	service, stop := run(t, app, spy{tor, connections})
	address := await(t, service, store.FirstSite, wire.Worrying, offline)
	if len(address) != 62 || Must(app.Sites.Resolve(t.Context(), address, true)) != store.FirstSite {
		t.Fatalf("%q is not the site's v3 address", address)
	}
	connect := func() *control {
		return Must(dial(t.Context(), Must(awaitPort(t.Context(), filepath.Join(tor.Dir, "control-port"))), ""))
	}
	if socks := Must(connect().ask("GETCONF SocksPort")).value("SocksPort"); socks != "0" {
		t.Errorf("SocksPort is %q", socks)
	}

	<-connections
	Must(connect().ask("SIGNAL HALT"))
	<-connections
	await(t, service, store.FirstSite, wire.Worrying, offline)
	last := connect()
	stop()
	if _, err := last.ask("GETINFO version"); err == nil {
		t.Error("tor outlived the service")
	}
	if part := Must(Unserved(app.Sites.DB)(t.Context(), store.FirstSite))[0]; part.State != wire.Worrying {
		t.Errorf("without the service: %v", part)
	}

	// A new tor has none of the old one's files, as after a restore.
	service, _ = run(t, app, offlineTor(t, ""))
	await(t, service, store.FirstSite, wire.Worrying, offline)
	if hosts := Must(app.Sites.List(t.Context(), store.FirstSite)).Hosts; !slices.Equal(hosts, []string{address}) {
		t.Errorf("%s became %v", address, hosts)
	}
}

func TestSitesComeAndGoOnARunningTor(t *testing.T) {
	t.Parallel()
	const password = `a "quoted" pass\word`
	hash := Must(exec.CommandContext(t.Context(), "tor", "--quiet", "--hash-password", password).Output())
	tor, app := offlineTor(t, "HashedControlPassword "+string(hash)), newApp(t)
	Check(tor.use(t.Context(), func(c *control) error {
		port := c.conn.RemoteAddr().String()
		service, stop := run(t, app, RunningTor{Control: port, Password: "wrong"})
		await(t, service, store.FirstSite, wire.Failing, "Password did not match")
		stop()

		service, stop = run(t, app, RunningTor{Control: port, Password: password})
		defer stop()
		first := await(t, service, store.FirstSite, wire.Worrying, offline)
		damaged, added := site.NewID(), site.NewID()
		Must(app.Sites.Create(t.Context(), added, site.Choices{Hosts: []string{"added.example"}}))
		if second := await(t, service, added, wire.Worrying, offline); second == first {
			t.Error("two sites share an address")
		}
		standby, stopStandby := run(t, app, RunningTor{Control: port})
		await(t, standby, added, wire.Failing, "collision")
		stop()
		await(t, standby, added, wire.Worrying, offline)
		stopStandby()

		Must(app.Sites.Create(t.Context(), damaged, site.Choices{Hosts: []string{"damaged.example"}}))
		Check(app.Sites.DB.Write(t.Context(), damaged, func(tx *store.Tx) error { return tx.AddOnionKey("x.onion", "x\r\nSIGNAL HALT") }))
		service, stop = run(t, app, RunningTor{Control: port})
		defer stop()
		await(t, service, damaged, wire.Failing, "damaged")
		await(t, service, added, wire.Worrying, offline)

		// tor takes a key again only once it has stopped serving it.
		key := Must(store.Query(t.Context(), app.Sites.DB, added, (*store.Tx).OnionKey))
		free := func() bool {
			_, err := c.ask("ADD_ONION %s Port=80,127.0.0.1:1", key)
			return err == nil
		}
		if free() {
			t.Error("tor was not serving the added site")
		}
		Check(app.Reports.RemoveSite(t.Context(), added))
		eventually(t, "the removed site's address withdrawn", free)
		return nil
	}))
}

// meeting holds back a request for a new key until the other server makes one too.
type meeting struct {
	net.Conn
	both *sync.WaitGroup
}

func (m meeting) Write(command []byte) (int, error) {
	if bytes.Contains(command, []byte(newKey)) {
		m.both.Done()
		m.both.Wait()
	}
	return m.Conn.Write(command)
}

func TestServersThatStartTogetherAgreeOnOneKey(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	apps := []*server.Server{appAt(t, dir), appAt(t, dir)}
	var both, running sync.WaitGroup
	both.Add(len(apps))
	served := make([]string, len(apps))
	for i, app := range apps {
		tor := offlineTor(t, "")
		running.Go(func() {
			Check(tor.use(t.Context(), func(c *control) error {
				c.text = textproto.NewConn(meeting{c.conn, &both})
				service := &Service{Sites: app.Sites, Target: "127.0.0.1:1"}
				Check(service.update(t.Context(), c, map[store.SiteID]publication{}))
				served[i] = Must(c.ask("GETINFO onions/current")).value("onions/current") + ".onion"
				return nil
			}))
		})
	}
	running.Wait()
	address := Must(apps[0].Sites.OnionAddress(t.Context(), store.FirstSite))
	hosts := Must(apps[0].Sites.List(t.Context(), store.FirstSite)).Hosts
	if !slices.Equal(served, []string{address, address}) || !slices.Equal(hosts, []string{address}) {
		t.Errorf("the site has the address %s and the names %v, and the tors serve %v", address, hosts, served)
	}
}

func TestATorThatCannotStartShowsInHealth(t *testing.T) {
	t.Parallel()
	service, _ := run(t, newApp(t), offlineTor(t, "NoSuchOption 1\n"))
	await(t, service, store.FirstSite, wire.Failing, "tor ended")
}
