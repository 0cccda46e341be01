package api_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"letterlock/client"
	"letterlock/internal/questionnaire"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/internal/storage/blob"
	"letterlock/protocol"
)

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
	w := sitetest.New(t)
	released, release := context.WithCancel(w.Ctx)
	entered := make(chan struct{}, 30)
	w.App.Uploads.Blobs = stuckStore{w.App.Uploads.Blobs, func() { entered <- struct{}{} }, released}
	upload, segment := w.StartUpload(), Must(protocol.NewSessionKey().SealSegment(make([]byte, protocol.SegmentSize)))
	var uploading sync.WaitGroup
	defer uploading.Wait()
	defer release()
	for number := range cap(entered) {
		uploading.Go(func() { _ = w.Put(upload, number, segment) })
	}
	// So many fill their lane.
	for range 6 {
		<-entered
	}
	Must(w.Submit(w.Ctx, client.Draft{Answers: map[string]any{"summary": strings.Repeat("x", 900_000)}}))
	Must(w.Submit(w.Ctx, sitetest.Draft()))
}

func TestLimitsOfJSON(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	stranger := w.SendReport(sitetest.Draft()).Whistleblower
	refusal := func(as *client.Session, body string) string {
		header := http.Header{"Authorization": {"Bearer " + as.Token}}
		return w.Raw(http.MethodPost, "/admin/questionnaires", header, body).Detail
	}
	// Three values are the body, its name and its steps.
	withValues := func(count int) string {
		return `{"name":"a","steps":[]` + strings.Repeat(`,"name":"a"`, count-3) + "}"
	}
	for as, limit := range map[*client.Session]int{stranger: 2000, w.As("admin"): 200_000} {
		want := fmt.Sprintf("The body has more than %d values.", limit)
		w.Equal(refusal(as, withValues(limit)) == want, false)
		w.Equal(refusal(as, withValues(limit+1)), want)
	}
	groups := func(depth int) string {
		return `{"name":"a","steps":[{"id":"a","questions":[` + strings.Repeat(`{"id":"a","type":"group","label":{},"questions":[`, depth) + strings.Repeat("]}", depth+2)
	}
	const tooDeep = "The body nests more than 64 levels deep."
	w.Equal(refusal(w.As("admin"), groups(30)) == tooDeep, false)
	w.Equal(refusal(w.As("admin"), groups(31)), tooDeep)

	// Fields are found in any letter case, and a second spelling gets past no check.
	upper := bytes.Replace(Must(json.Marshal(questionnaire.Default())), []byte(`"steps"`), []byte(`"STEPS"`), 1)
	Check(w.As("admin").Call(w.Ctx, "POST /admin/questionnaires", json.RawMessage(upper), nil))
	w.Refused(w.Raw(http.MethodPost, "/auth/salt", http.Header{}, `{"username":"a","USERNAME":""}`), 422, "invalid")
}

func TestABodyOfUnknownLengthHasTheSameLimit(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	for size, want := range map[int]int{100: 200, 256 << 10: 200, 256<<10 + 1: 413} {
		const start = `{"username": "first"}`
		body := io.MultiReader(strings.NewReader(start), strings.NewReader(strings.Repeat(" ", size-len(start))))
		response, err := w.HTTP.Client().Do(Must(http.NewRequestWithContext(w.Ctx, http.MethodPost, w.HTTP.URL+"/api/v1/auth/salt", body)))
		Check(err)
		Check(response.Body.Close())
		w.Equal(response.StatusCode, want)
	}
}

func TestTheSiteIsNeverServedStale(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.Stopped.Store(new(time.Now()))
	for _, name := range []string{"One", "Two", "Three"} {
		w.SQL(`UPDATE sites SET settings = $1`, `{"name": "`+name+`"}`)
		w.Equal(Must(w.Site(w.Ctx)).Name, name)
	}
	before := Must(w.Site(w.Ctx)).Time
	w.Wait(time.Second)
	w.Equal(Must(w.Site(w.Ctx)).Time.Sub(before), time.Second)
}
