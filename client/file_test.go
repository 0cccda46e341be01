package client_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
)

func TestDownloadNoticesSwappedSegments(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft(sitetest.Attachment(strings.Repeat("x", 2*protocol.SegmentSize))))
	blobs := w.Blobs()
	Check(os.Rename(blobs[0], blobs[0]+"~"))
	Check(os.Rename(blobs[1], blobs[0]))
	Check(os.Rename(blobs[0]+"~", blobs[1]))
	var content strings.Builder
	err := w.As("first").Download(w.Ctx, report.ID, Must(w.As("first").Report(w.Ctx, report.ID)).Files[0], &content)
	w.Equal(fmt.Sprint(err), "segment 0: damaged")
	w.Equal(content.Len(), 0)
}
