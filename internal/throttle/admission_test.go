package throttle_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"letterlock/client"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

// difficulty sends a request without a proof, and returns the bits that it is asked for.
func difficulty(w *sitetest.Fixture, route, token string, body []byte) int {
	method, path, _ := strings.Cut(route, " ")
	request := Must(http.NewRequestWithContext(w.Ctx, method, w.HTTP.URL+"/api/v1"+path, bytes.NewReader(body)))
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := w.HTTP.Client().Do(request)
	Check(err)
	defer response.Body.Close()
	var problem wire.Problem
	_ = json.NewDecoder(response.Body).Decode(&problem)
	return problem.Difficulty
}

func largeComment(w *sitetest.Fixture, report sitetest.SentReport) wire.NewItem {
	readers := []*client.Session{w.As("first"), w.As("second"), report.Whistleblower}
	return sitetest.BodyOfSize(w.SealItem(report.Whistleblower, protocol.KindComment, report.ID, "x", readers...), 1<<20, readers...)
}

func TestTextCountsByItsBytes(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	w.Stopped.Store(new(time.Now()))
	comments, mebibyte := "POST "+report.Path+"/comments", make([]byte, 1<<20)
	// Junk counts as well, since the difficulty comes before anything is decoded.
	for range 16 {
		w.Equal(difficulty(w, comments, report.Whistleblower.Token, mebibyte), 0)
		w.Equal(difficulty(w, "POST /reports", "", mebibyte), 0)
	}
	w.Equal(difficulty(w, comments, report.Whistleblower.Token, []byte("{}")), 6)
	w.Equal(difficulty(w, comments, report.Whistleblower.Token, mebibyte), 10)
	w.Equal(difficulty(w, "POST /reports", "", make([]byte, 8<<20)), 13)

	w.Equal(difficulty(w, "POST /reports", "", Must(json.Marshal(sitetest.AnotherLike(report.Request)))), 0)
	w.Equal(difficulty(w, comments, w.As("first").Token, mebibyte), 0)
	Check(report.Whistleblower.Comment(w.Ctx, report.ID, "The Go client pays by itself."))
	w.Equal(difficulty(w, "DELETE /auth/session", report.Whistleblower.Token, nil), 0)
}

func TestOneProofServesBothRatesOfALargeReport(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.Stopped.Store(new(time.Now()))
	w.App.Limiter.RateFactor = 1.0 / 400
	large := client.Draft{Answers: map[string]any{"summary": strings.Repeat("x", 50_000)}}
	sealed := Must(w.Submit(w.Ctx, large))
	w.Equal(difficulty(w, "POST /reports", "", Must(json.Marshal(sitetest.AnotherLike(sealed.Request)))) > 0, true)
	Must(w.Submit(w.Ctx, large))
	w.Equal(w.InboxSize(), 2)
}

func TestBytesThatAreOnlyAnnouncedRaiseNoDifficulty(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	for range 10 {
		conn := Must(new(net.Dialer).DialContext(w.Ctx, "tcp", w.HTTP.Listener.Addr().String()))
		fmt.Fprintf(conn, "POST /api/v1/reports HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n", 8<<20)
		Check(conn.(*net.TCPConn).CloseWrite())
		Must(io.Copy(io.Discard, conn))
		Check(conn.Close())
	}
	w.Equal(difficulty(w, "POST /reports", "", make([]byte, 1<<20)), 0)
}

func TestABodyNeedsTheDifficultyThatHoldsWhenItHasArrived(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.Stopped.Store(new(time.Now()))
	mebibyte := make([]byte, 1<<20)
	early := Must(new(net.Dialer).DialContext(w.Ctx, "tcp", w.HTTP.Listener.Addr().String()))
	defer early.Close()
	fmt.Fprintf(early, "POST /api/v1/reports HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n", len(mebibyte))
	replies := bufio.NewReader(early)
	status := func() int {
		response, err := http.ReadResponse(replies, nil)
		Check(err)
		defer response.Body.Close()
		return response.StatusCode
	}
	w.Equal(status(), http.StatusContinue)
	for range 32 {
		w.Equal(difficulty(w, "POST /reports", "", mebibyte), 0)
	}
	Must(early.Write(mebibyte))
	w.Equal(status(), http.StatusTooManyRequests)

	// A body of no announced size pays for what it has.
	for size, want := range map[int]int{2: http.StatusBadRequest, len(mebibyte): http.StatusTooManyRequests} {
		fmt.Fprintf(early, "POST /api/v1/reports HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n0\r\n\r\n", size, mebibyte[:size])
		w.Equal(status(), want)
	}
}

func TestAWhistleblowersDownloadsAreRateLimited(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	Check(w.As("first").AddFile(w.Ctx, report.ID, sitetest.Attachment("x")))
	route := fmt.Sprintf("GET %s/files/%s/segments/0", report.Path, w.StoredReport("first", report).Files[0].ID)
	w.Stopped.Store(new(time.Now()))
	w.App.Limiter.RateFactor = 1.0 / 256
	w.Equal(difficulty(w, route, report.Whistleblower.Token, nil), 0)
	w.Equal(difficulty(w, route, report.Whistleblower.Token, nil), 7)
	w.Equal(difficulty(w, route, w.As("first").Token, nil), 0)
}

func TestSegmentsAreRateLimited(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.Stopped.Store(new(time.Now()))
	w.App.Limiter.RateFactor = 4.0 / 4096
	upload, segment := w.StartUpload(), Must(protocol.NewSessionKey().SealSegment(make([]byte, protocol.SegmentSize)))
	route := func(number int) string { return fmt.Sprintf("PUT /uploads/%s/segments/%d", upload.ID, number) }
	for number := range 4 {
		w.Equal(difficulty(w, route(number), "", segment), 0)
	}
	w.Equal(difficulty(w, route(4), "", segment), 6)
	Check(w.Put(upload, 4, segment))
}

func TestReadingALargeReportIsRateLimitedForItsWhistleblowerAlone(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	large, small := w.SendReport(sitetest.Draft()), w.SendReport(sitetest.Draft())
	for range 2 {
		Check(large.Whistleblower.Call(w.Ctx, "POST "+large.Path+"/comments", largeComment(w, large), nil))
	}
	Check(w.As("first").Note(w.Ctx, small.ID, strings.Repeat("x", 500_000)))
	w.Stopped.Store(new(time.Now()))
	w.App.Limiter.RateFactor = 2.0 / 256
	w.Equal(difficulty(w, "GET "+large.Path, large.Whistleblower.Token, nil), 0)
	w.Equal(difficulty(w, "GET "+large.Path, large.Whistleblower.Token, nil), 7)
	w.Equal(difficulty(w, "GET "+small.Path, small.Whistleblower.Token, nil), 0)
	w.Equal(difficulty(w, "GET "+large.Path, w.As("first").Token, nil), 0)
	w.Equal(len(sitetest.Get[wire.Report](w, large.Whistleblower, large.Path).Comments), 2)
}

func TestNoFloodOfTextTakesTheDiskFromSmallReports(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	var free int64
	report := w.SendReport(sitetest.Draft())
	w.App.Disk.Free = func() (int64, error) { return free, nil }
	submit := func(size int) func() error {
		return func() error {
			_, err := w.Submit(w.Ctx, client.Draft{Answers: map[string]any{"summary": strings.Repeat("x", size)}})
			return err
		}
	}
	health := func() int { return status(w, "/healthz") }
	for _, test := range []struct {
		least int64
		store func() error
	}{
		{192 << 20, func() error {
			return report.Whistleblower.Call(w.Ctx, "POST "+report.Path+"/comments", largeComment(w, report), nil)
		}},
		{192 << 20, submit(100_000)},
		{128 << 20, func() error { return report.Whistleblower.Comment(w.Ctx, report.ID, "more") }},
		{64 << 20, submit(10)},
	} {
		free = test.least
		Check(test.store())
		w.Equal(health(), 200)
		free--
		w.Refused(test.store(), 507, "disk_full")
	}
	w.Equal(health(), 503)
	// With no room to spool it, a large report still reaches staff.
	w.Equal(len(w.StoredReport("first", report).Comments), 2)
}

func status(w *sitetest.Fixture, path string) int {
	response, err := w.HTTP.Client().Get(w.HTTP.URL + path)
	Check(err)
	Check(response.Body.Close())
	return response.StatusCode
}
