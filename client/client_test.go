package client

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestAProxysSizeLimitIsNamed(t *testing.T) {
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, "<h1>Too large</h1>", http.StatusRequestEntityTooLarge)
	}))
	defer proxy.Close()
	if err := New(proxy.URL, nil).Call(t.Context(), "POST /reports", nil, nil); err == nil || !strings.Contains(err.Error(), "A proxy") {
		t.Errorf("got %v", err)
	}
}

func TestALinkToAChannelIsPinnedOnlyByItsKey(t *testing.T) {
	for fragment, pinned := range map[string]bool{"channel=0f": false, "key=ab&channel=0f": true, "channel=0f key=ab": true} {
		if got := New("https://example.org/#"+fragment, nil).Pinned(); got != pinned {
			t.Errorf("#%s is pinned: %t", fragment, got)
		}
	}
}
