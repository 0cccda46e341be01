package cluster_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"

	"golang.org/x/sync/errgroup"

	"letterlock/client"
	"letterlock/e2e/process"
	"letterlock/internal/sitetest/testservers"
)

// libpqOptions are as hosted databases write them into their addresses.
const libpqOptions = "&keepalives=1&keepalives_idle=30&keepalives_interval=10&keepalives_count=3&gssencmode=disable" +
	"&tcp_user_timeout=5000&sslcompression=0&client_encoding=auto&fallback_application_name=tips&hostaddr=127.0.0.1"

// newPooledCluster reaches its database only through a PgBouncer of its own.
func newPooledCluster(t *testing.T) (*cluster, *testservers.PgBouncer) {
	pooler := Must(postgres.StartPgBouncer())
	t.Cleanup(pooler.Close)
	c := newCluster(t)
	c.database = pooler.Pooled(c.database)
	for i := range c.servers {
		c.servers[i] = process.New(t, "--database", c.database+libpqOptions, "--blobs", c.blobs)
	}
	return c, pooler
}

func TestEverythingWorksBehindPgBouncer(t *testing.T) {
	c, _ := newPooledCluster(t)
	c.start()
	recipient, content := c.addRecipient("editor"), fileOf(2)
	sent := Must(c.Submit(c.ctx, draftWith(content)))
	var requests errgroup.Group
	for range 12 {
		requests.Go(func() error {
			for range 5 {
				if err := recipient.Comment(c.ctx, sent.Request.ID, "a comment"); err != nil {
					return err
				}
				if _, err := recipient.Inbox(c.ctx); err != nil {
					return err
				}
			}
			return nil
		})
	}
	Check(requests.Wait())
	c.holds(1, 2)

	// A running server learns of a name that another process adds.
	Must(c.servers[0].Run("site", "add", "tips.example.org"))
	for range c.servers {
		other := Must(client.New("http://tips.example.org", c).Site(c.ctx))
		c.require(other.NodeSalt != Must(c.Site(c.ctx)).NodeSalt, "a server does not know the new site")
	}

	backup := filepath.Join(t.TempDir(), "backup")
	Must(c.servers[0].Run("backup", backup))
	moved, _ := newPooledCluster(t)
	Must(moved.servers[0].Run("restore", backup))
	for _, server := range moved.servers {
		Must(server.Start())
	}
	moved.reads(Must(moved.SignIn(c.ctx, "editor", password)), sent, content)
	moved.stopWithoutErrors()

	// One server holds the sweep, and the pooler does not keep a dead server's claim alive.
	sweepers := func() string {
		return Must(postgres.Query(c.database, `SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND objsubid = 2
			AND objid = 2 AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`))
	}
	c.eventually("one server sweeps", func() bool { return sweepers() == "1" })
	for _, server := range c.servers {
		server.End(os.Kill)
		c.require(!strings.Contains(server.Log.String(), "ERROR"), "a server logged:\n%s", &server.Log)
	}
	c.eventually("the claim ends", func() bool { return sweepers() == "0" })
}
