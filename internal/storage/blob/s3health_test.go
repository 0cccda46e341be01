package blob

import (
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"letterlock/wire"
)

// expectHealth first lets a check end that is under way.
func expectHealth(t *testing.T, s *S3, state, cause string) {
	t.Helper()
	s.state.mutex.Lock()
	running := s.state.running
	s.state.mutex.Unlock()
	if running != nil {
		<-running.done
	}
	if got := s.Health(); got.Part != "s3" || got.State != state || got.Cause != cause || strings.Contains(got.Detail, "hidden") {
		t.Errorf("got %+v, want %s %s", got, state, cause)
	}
}

func TestS3HealthNamesNoAddress(t *testing.T) {
	t.Parallel()
	s := newGateway(t).store
	s.state.failure = s3Failure("check the bucket", &net.OpError{Op: "read", Source: &net.UnixAddr{Name: "hidden"}, Err: io.EOF})
	expectHealth(t, s, wire.Failing, "s3_unreachable")
}

func TestS3KeepsCallsAwayFromASilentServer(t *testing.T) {
	t.Parallel()
	g := newGateway(t)
	var puts atomic.Int64
	answering := make(chan struct{})
	g.answer(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPut {
			puts.Add(1)
		}
		select {
		case <-answering:
			g.forward.ServeHTTP(w, r)
		case <-t.Context().Done():
		}
	})
	// The outage is noticed while the first call still has time.
	g.store.timeLimit = time.Hour
	first := make(chan error)
	go func() { first <- g.store.Put("1-hidden", "first", nil) }()
	for deadline := time.Now().Add(time.Minute); g.store.Health().Cause != "s3_unreachable"; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the outage was not noticed")
		}
	}

	var calls sync.WaitGroup
	for range 20 {
		calls.Go(func() { expectAllToFail(t, g.store, true, "in time") })
	}
	calls.Wait()
	if puts.Load() != 1 {
		t.Errorf("%d uploads were sent to the silent server", puts.Load())
	}

	close(answering)
	Check(<-first)
	<-g.store.check().done
	<-g.store.check().done
	Check(g.store.Put("1-hidden", "later", nil))
	expectHealth(t, g.store, wire.Healthy, "")
}

func TestS3TakesOneFailureForNoOutage(t *testing.T) {
	t.Parallel()
	g := newGateway(t)
	refuseWrites := func(answer http.HandlerFunc) {
		g.answer(func(w http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodPut {
				answer(w, r)
			} else {
				g.forward.ServeHTTP(w, r)
			}
		})
	}
	refuseWrites(s3Error(http.StatusInternalServerError, "InternalError"))
	expectFailure(t, g.store.Put("1-hidden", "hidden", nil), true, "500")
	expectHealth(t, g.store, wire.Healthy, "")

	// A key that may only read passes every check, and must show all the same.
	refuseWrites(s3Error(http.StatusForbidden, "AccessDenied"))
	expectFailure(t, g.store.Put("1-hidden", "hidden", nil), false, "403")
	Must(g.store.Get("1-hidden", "hidden"))
	expectHealth(t, g.store, wire.Failing, "s3_refused")
	g.answer(g.forward.ServeHTTP)
	Check(g.store.Put("1-hidden", "hidden", nil))
	expectHealth(t, g.store, wire.Healthy, "")
}
