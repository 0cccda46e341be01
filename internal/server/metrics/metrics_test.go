package metrics_test

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"letterlock/internal/server/metrics"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
)

func TestMetricsDoNotMoveWithAReport(t *testing.T) {
	w := sitetest.New(t)
	free := int64(5<<30 + 500<<20)
	w.App.Disk.Free = func() (int64, error) { return free, nil }
	scrape := func() string {
		reply := httptest.NewRecorder()
		metrics.Handler(w.App.Services).ServeHTTP(reply, httptest.NewRequestWithContext(w.Ctx, http.MethodGet, "/metrics", nil))
		return regexp.MustCompile(`(?m)^process_resident_memory_bytes .*$`).ReplaceAllString(reply.Body.String(), "")
	}
	before := scrape()
	for _, line := range []string{"letterlock_sites 1\n", `letterlock_parts{part="disk",state="ok"} 1`, "letterlock_disk_free_bytes 5.36870912e+09\n"} {
		w.Equal(strings.Contains(before, line), true)
	}
	report := w.SendReport(sitetest.Draft(sitetest.Attachment("content")))
	Check(w.As("first").Comment(w.Ctx, report.ID, "a reply"))
	free -= 100 << 20
	w.Equal(scrape(), before)

	w.SQL(`DROP TABLE logos`)
	_, err := w.Site(w.Ctx)
	w.Equal(sitetest.StatusOf(err), 500)
	w.Equal(scrape() == before, false)
}
