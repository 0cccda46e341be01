package api

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"letterlock/internal/throttle/budget"
)

func TestAReplyThatTheBudgetCutsIsNoServerError(t *testing.T) {
	noSpool := budget.New(budget.DefaultMemory, t.TempDir(), func() int64 { return 0 })
	before, recorder := serverErrors.Load(), httptest.NewRecorder()
	noSpool.Handler(bufferReplies(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		for piece := make([]byte, 1<<20); !w.(*bufferedReply).cut; {
			_, _ = w.Write(piece)
		}
	}))).ServeHTTP(recorder, httptest.NewRequest(http.MethodGet, "/api/", nil))
	if recorder.Code != http.StatusServiceUnavailable || recorder.Body.Len() != 0 || serverErrors.Load() != before {
		t.Errorf("got %d with %d bytes, and %d more server errors", recorder.Code, recorder.Body.Len(), serverErrors.Load()-before)
	}
}
