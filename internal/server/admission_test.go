package server_test

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"letterlock/client"
	"letterlock/internal/questionnaire"
	"letterlock/internal/storage/blob"
	"letterlock/protocol"
	"letterlock/wire"
)

// price sends a request without a proof, and returns the bits that it is asked for.
func (w *world) price(route, token string, body []byte) int {
	method, path, _ := strings.Cut(route, " ")
	request := must(http.NewRequestWithContext(w.ctx, method, w.http.URL+"/api/v1"+path, bytes.NewReader(body)))
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := w.http.Client().Do(request)
	check(err)
	defer response.Body.Close()
	var problem wire.Problem
	_ = json.NewDecoder(response.Body).Decode(&problem)
	return problem.Difficulty
}

func (w *world) largeComment(report sent) wire.NewItem {
	readers := []*client.Session{w.as("first"), w.as("second"), report.whistleblower}
	return bodyOfSize(w.item(report.whistleblower, protocol.KindComment, report.id, "x", readers...), 1<<20, readers...)
}

func TestTextIsPricedByItsBytes(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	report := w.send(draft())
	w.stopped.Store(new(time.Now()))
	comments, mebibyte := "POST "+report.path+"/comments", make([]byte, 1<<20)
	// Junk counts as well, since the price comes before anything is decoded.
	for range 16 {
		w.equal(w.price(comments, report.whistleblower.Token, mebibyte), 0)
		w.equal(w.price("POST /reports", "", mebibyte), 0)
	}
	w.equal(w.price(comments, report.whistleblower.Token, []byte("{}")), 6)
	w.equal(w.price(comments, report.whistleblower.Token, mebibyte), 10)
	w.equal(w.price("POST /reports", "", make([]byte, 8<<20)), 13)

	w.equal(w.price("POST /reports", "", must(json.Marshal(anotherLike(report.Request)))), 0)
	w.equal(w.price(comments, w.as("first").Token, mebibyte), 0)
	check(report.whistleblower.Comment(w.ctx, report.id, "The Go client pays by itself."))
	w.equal(w.price("DELETE /auth/session", report.whistleblower.Token, nil), 0)
}

func TestOneProofPaysBothTollsOfALargeReport(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.stopped.Store(new(time.Now()))
	w.app.Accounts.RateFactor = 1.0 / 400
	large := client.Draft{Answers: map[string]any{"summary": strings.Repeat("x", 50_000)}}
	sealed := must(w.Submit(w.ctx, large))
	w.equal(w.price("POST /reports", "", must(json.Marshal(anotherLike(sealed.Request)))) > 0, true)
	must(w.Submit(w.ctx, large))
	w.equal(w.inboxSize(), 2)
}

func TestBytesThatAreOnlyAnnouncedRaiseNoPrice(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	for range 10 {
		conn := must(new(net.Dialer).DialContext(w.ctx, "tcp", w.http.Listener.Addr().String()))
		fmt.Fprintf(conn, "POST /api/v1/reports HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n", 8<<20)
		check(conn.(*net.TCPConn).CloseWrite())
		must(io.Copy(io.Discard, conn))
		check(conn.Close())
	}
	w.equal(w.price("POST /reports", "", make([]byte, 1<<20)), 0)
}

func TestABodyPaysThePriceThatHoldsWhenItHasArrived(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.stopped.Store(new(time.Now()))
	mebibyte := make([]byte, 1<<20)
	early := must(new(net.Dialer).DialContext(w.ctx, "tcp", w.http.Listener.Addr().String()))
	defer early.Close()
	fmt.Fprintf(early, "POST /api/v1/reports HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n", len(mebibyte))
	replies := bufio.NewReader(early)
	status := func() int {
		response, err := http.ReadResponse(replies, nil)
		check(err)
		defer response.Body.Close()
		return response.StatusCode
	}
	w.equal(status(), http.StatusContinue)
	for range 32 {
		w.equal(w.price("POST /reports", "", mebibyte), 0)
	}
	must(early.Write(mebibyte))
	w.equal(status(), http.StatusTooManyRequests)

	// A body of no announced size pays for what it has.
	for size, want := range map[int]int{2: http.StatusBadRequest, len(mebibyte): http.StatusTooManyRequests} {
		fmt.Fprintf(early, "POST /api/v1/reports HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n0\r\n\r\n", size, mebibyte[:size])
		w.equal(status(), want)
	}
}

func TestAWhistleblowersDownloadsArePriced(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	report := w.send(draft())
	check(w.as("first").AddFile(w.ctx, report.id, attachment("x")))
	route := fmt.Sprintf("GET %s/files/%s/segments/0", report.path, w.stored("first", report).Files[0].ID)
	w.stopped.Store(new(time.Now()))
	w.app.Accounts.RateFactor = 1.0 / 256
	w.equal(w.price(route, report.whistleblower.Token, nil), 0)
	w.equal(w.price(route, report.whistleblower.Token, nil), 7)
	w.equal(w.price(route, w.as("first").Token, nil), 0)
}

func TestSegmentsArePriced(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.stopped.Store(new(time.Now()))
	w.app.Accounts.RateFactor = 4.0 / 4096
	upload, segment := w.upload(), must(protocol.NewSessionKey().SealSegment(make([]byte, protocol.SegmentSize)))
	route := func(number int) string { return fmt.Sprintf("PUT /uploads/%s/segments/%d", upload.ID, number) }
	for number := range 4 {
		w.equal(w.price(route(number), "", segment), 0)
	}
	w.equal(w.price(route(4), "", segment), 6)
	check(w.put(upload, 4, segment))
}

func TestReadingALargeReportIsPricedForItsWhistleblowerAlone(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	large, small := w.send(draft()), w.send(draft())
	for range 2 {
		check(large.whistleblower.Call(w.ctx, "POST "+large.path+"/comments", w.largeComment(large), nil))
	}
	check(w.as("first").Note(w.ctx, small.id, strings.Repeat("x", 500_000)))
	w.stopped.Store(new(time.Now()))
	w.app.Accounts.RateFactor = 2.0 / 256
	w.equal(w.price("GET "+large.path, large.whistleblower.Token, nil), 0)
	w.equal(w.price("GET "+large.path, large.whistleblower.Token, nil), 7)
	w.equal(w.price("GET "+small.path, small.whistleblower.Token, nil), 0)
	w.equal(w.price("GET "+large.path, w.as("first").Token, nil), 0)
	w.equal(len(get[wire.Report](w, large.whistleblower, large.path).Comments), 2)
}

func TestNoFloodOfTextTakesTheDiskFromSmallReports(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	var free int64
	report := w.send(draft())
	w.app.Reports.Room.FreeDisk = func() (int64, error) { return free, nil }
	submit := func(size int) func() error {
		return func() error {
			_, err := w.Submit(w.ctx, client.Draft{Answers: map[string]any{"summary": strings.Repeat("x", size)}})
			return err
		}
	}
	health := func() int { return w.status("/healthz") }
	for _, test := range []struct {
		least int64
		store func() error
	}{
		{192 << 20, func() error {
			return report.whistleblower.Call(w.ctx, "POST "+report.path+"/comments", w.largeComment(report), nil)
		}},
		{192 << 20, submit(100_000)},
		{128 << 20, func() error { return report.whistleblower.Comment(w.ctx, report.id, "more") }},
		{64 << 20, submit(10)},
	} {
		free = test.least
		check(test.store())
		w.equal(health(), 200)
		free--
		w.refused(test.store(), 507, "disk_full")
	}
	w.equal(health(), 503)
	// With no room to spool it, a large report still reaches staff.
	w.equal(len(w.stored("first", report).Comments), 2)
}

func (w *world) status(path string) int {
	response, err := w.http.Client().Get(w.http.URL + path)
	check(err)
	check(response.Body.Close())
	return response.StatusCode
}

// stuckStore never finishes storing until it is released.
type stuckStore struct {
	blob.Store
	entered  func()
	released context.Context
}

func (s stuckStore) Put(string, string, []byte) error {
	s.entered()
	<-s.released.Done()
	return s.released.Err()
}

func TestTextDoesNotQueueBehindSegments(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	released, release := context.WithCancel(w.ctx)
	entered := make(chan struct{}, 30)
	w.app.Reports.Blobs = stuckStore{w.app.Reports.Blobs, func() { entered <- struct{}{} }, released}
	upload, segment := w.upload(), must(protocol.NewSessionKey().SealSegment(make([]byte, protocol.SegmentSize)))
	var uploading sync.WaitGroup
	defer uploading.Wait()
	defer release()
	for number := range cap(entered) {
		uploading.Go(func() { _ = w.put(upload, number, segment) })
	}
	// So many fill their lane.
	for range 6 {
		<-entered
	}
	must(w.Submit(w.ctx, client.Draft{Answers: map[string]any{"summary": strings.Repeat("x", 900_000)}}))
	must(w.Submit(w.ctx, draft()))
}

func TestLimitsOfJSON(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	stranger := w.send(draft()).whistleblower
	refusal := func(as *client.Session, body string) string {
		header := http.Header{"Authorization": {"Bearer " + as.Token}}
		return w.raw(http.MethodPost, "/admin/questionnaires", header, body).Detail
	}
	// Three values are the body, its name and its steps.
	withValues := func(count int) string {
		return `{"name":"a","steps":[]` + strings.Repeat(`,"name":"a"`, count-3) + "}"
	}
	for as, limit := range map[*client.Session]int{stranger: 2000, w.as("admin"): 200_000} {
		want := fmt.Sprintf("The body has more than %d values.", limit)
		w.equal(refusal(as, withValues(limit)) == want, false)
		w.equal(refusal(as, withValues(limit+1)), want)
	}
	groups := func(depth int) string {
		return `{"name":"a","steps":[{"id":"a","questions":[` + strings.Repeat(`{"id":"a","type":"group","label":{},"questions":[`, depth) + strings.Repeat("]}", depth+2)
	}
	const tooDeep = "The body nests more than 64 levels deep."
	w.equal(refusal(w.as("admin"), groups(30)) == tooDeep, false)
	w.equal(refusal(w.as("admin"), groups(31)), tooDeep)

	// Fields are found in any letter case, and a second spelling gets past no check.
	upper := bytes.Replace(must(json.Marshal(questionnaire.Default())), []byte(`"steps"`), []byte(`"STEPS"`), 1)
	check(w.as("admin").Call(w.ctx, "POST /admin/questionnaires", json.RawMessage(upper), nil))
	w.refused(w.raw(http.MethodPost, "/auth/salt", http.Header{}, `{"username":"a","USERNAME":""}`), 422, "invalid")
}
