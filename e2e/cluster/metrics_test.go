package cluster_test

import (
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"
)

// While its database is down, PgBouncer may keep a client waiting instead of refusing it.
func TestMetricsAndRequestsOutlastOutagesBehindPgBouncer(t *testing.T) {
	c, pooler := newPooledCluster(t)
	defer func() { Check(postgres.Start()) }()
	printed := Must(c.servers[0].Start("--metrics", "127.0.0.1:0"))
	Must(c.servers[1].Start())
	address := regexp.MustCompile(`Metrics at (\S+)`).FindStringSubmatch(printed)[1]
	scrape := func() string {
		response, err := http.Get(address)
		Check(err)
		defer response.Body.Close()
		c.require(response.StatusCode == http.StatusOK, "the scrape got status %d", response.StatusCode)
		return string(Must(io.ReadAll(response.Body)))
	}

	for _, part := range []string{"s3", "clock"} {
		c.require(strings.Contains(scrape(), `letterlock_parts{part="`+part+`",state="ok"} 1`), "the health card lacks %s", part)
	}
	for _, part := range []interface {
		Stop()
		Start() error
	}{pooler, postgres} {
		part.Stop()
		during := scrape()
		for _, line := range []string{
			"letterlock_database_up 0\n", `letterlock_parts{part="disk",state="ok"} 1`, `letterlock_parts{part="s3",state="ok"} 1`,
			"\nletterlock_disk_free_bytes ", "\nletterlock_server_errors_total ", "\nprocess_resident_memory_bytes ",
		} {
			c.require(strings.Contains(during, line), "the metrics lack %q:\n%s", line, during)
		}
		c.require(!strings.Contains(during, "letterlock_sites"), "the metrics count sites that they cannot know:\n%s", during)
		c.unavailable(func() error { _, err := c.Site(c.ctx); return err })
		c.require(c.healthIs(http.StatusServiceUnavailable), "/healthz hides that the database is down")

		Check(part.Start())
		c.eventually("the metrics recover", func() bool { return strings.Contains(scrape(), "letterlock_database_up 1\n") })
		c.eventually("/healthz recovers", func() bool { return c.healthIs(http.StatusOK) })
	}
}
