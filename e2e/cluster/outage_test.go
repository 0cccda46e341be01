package cluster_test

import (
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"

	"letterlock/client"
	"letterlock/wire"
)

func (c *cluster) refused(err error, status int) {
	c.Helper()
	problem, ok := errors.AsType[*wire.Problem](err)
	c.require(ok && problem.Status == status, "got %v, want status %d", err, status)
}

// unavailable tries a request on both servers.
func (c *cluster) unavailable(request func() error) {
	c.Helper()
	for i := range c.servers {
		c.requests.Store(int64(i))
		err := request()
		c.refused(err, http.StatusServiceUnavailable)
		c.require(client.HasCode(err, "unavailable"), "got %v", err)
	}
}

func (c *cluster) healthIs(status int) bool {
	for range c.servers {
		response, err := (&http.Client{Transport: c}).Get(siteURL + "/healthz")
		Check(err)
		if Check(response.Body.Close()); response.StatusCode != status {
			return false
		}
	}
	return true
}

func TestOutagesGive503AndPass(t *testing.T) {
	c := newCluster(t)
	defer func() { Check(errors.Join(postgres.Start(), s3.Start())) }()
	c.start()
	recipient, content := c.addRecipient("recipient"), fileOf(2)
	before := Must(c.Submit(c.ctx, draftWith(content)))
	file := c.reads(recipient, before, content).Files[0]
	download := func() error { return recipient.Download(c.ctx, before.Request.ID, file, io.Discard) }

	// Connections that were cut since their last use are replaced unnoticed.
	for range c.servers {
		Check(recipient.Label(c.ctx, before.Request.ID, "before the cut"))
	}
	Must(postgres.Query(c.database, "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND state = 'idle'"))
	for range c.servers {
		Must(c.Site(c.ctx))
	}
	for range c.servers {
		Check(recipient.Label(c.ctx, before.Request.ID, "after the cut"))
	}

	during := Must(c.Seal(c.ctx, draftWith(content)))
	postgres.Stop()
	c.unavailable(func() error { return c.Send(c.ctx, during) })
	c.unavailable(func() error { _, err := c.Site(c.ctx); return err })
	c.unavailable(download)
	c.require(c.healthIs(http.StatusServiceUnavailable), "/healthz hides that the database is down")
	Check(postgres.Start())
	c.eventually("/healthz recovers", func() bool { return c.healthIs(http.StatusOK) })
	Check(c.Send(c.ctx, during))

	s3.Stop()
	c.unavailable(download)
	c.unavailable(func() error { _, err := c.Submit(c.ctx, draftWith(content)); return err })
	// What needs no file goes on.
	Check(recipient.Comment(c.ctx, before.Request.ID, "written meanwhile"))
	Check(s3.Start())
	after := Must(c.Submit(c.ctx, draftWith(content)))

	c.require(c.reads(recipient, before, content).Comments[0].Body == "written meanwhile", "a comment was lost")
	c.reads(recipient, during, content)
	c.reads(recipient, after, content)
	c.holds(3, 6)

	log := c.stop()
	for _, address := range []string{c.database, c.blobs} {
		secret, _ := Must(url.Parse(address)).User.Password()
		c.require(!strings.Contains(log, secret), "the log holds a secret")
	}
	c.require(!strings.Contains(log, string(before.Request.Files[0].UploadID)), "the log names an upload")
}
