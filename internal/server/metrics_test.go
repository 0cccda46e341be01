package server_test

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"letterlock/internal/server/metrics"
)

func TestMetricsDoNotMoveWithAReport(t *testing.T) {
	w := newWorld(t)
	free := int64(5<<30 + 500<<20)
	w.app.Reports.Room.FreeDisk = func() (int64, error) { return free, nil }
	scrape := func() string {
		reply := httptest.NewRecorder()
		metrics.Handler(w.app.Services).ServeHTTP(reply, httptest.NewRequestWithContext(w.ctx, http.MethodGet, "/metrics", nil))
		return regexp.MustCompile(`(?m)^process_resident_memory_bytes .*$`).ReplaceAllString(reply.Body.String(), "")
	}
	before := scrape()
	for _, line := range []string{"letterlock_sites 1\n", `letterlock_parts{part="disk",state="ok"} 1`, "letterlock_disk_free_bytes 5.36870912e+09\n"} {
		w.equal(strings.Contains(before, line), true)
	}
	report := w.send(draft(attachment("content")))
	check(w.as("first").Comment(w.ctx, report.id, "a reply"))
	free -= 100 << 20
	w.equal(scrape(), before)

	w.sql(`DROP TABLE logos`)
	_, err := w.Site(w.ctx)
	w.equal(statusOf(err), 500)
	w.equal(scrape() == before, false)
}
