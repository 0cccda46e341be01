package api

import (
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/site"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

func succeed[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func testCache(t *testing.T, now *time.Time) *siteCache {
	db := succeed(store.Open(t.Context(), store.File(filepath.Join(t.TempDir(), "db")), func() time.Time { return *now }))
	t.Cleanup(func() { _ = db.Close() })
	sites := &site.Service{DB: db}
	succeed(sites.Create(t.Context(), store.FirstSite, site.Choices{}))
	return newSiteCache(sites)
}

func (c *siteCache) rename(ctx context.Context, name string) {
	succeed(store.Change(ctx, c.sites.DB, store.FirstSite, func(tx *store.Tx) (bool, error) {
		changed := succeed(tx.Site())
		changed.Settings.Name = name
		return true, tx.SaveSite(changed)
	}))
}

func TestAKeptReplyIsTheOneThatWouldBeMadeAnew(t *testing.T) {
	now := time.Now()
	cache := testCache(t, &now)
	compare := func() {
		t.Helper()
		for _, encoding := range []string{"", "gzip"} {
			for _, transport := range []wire.Transport{wire.OverHTTPS, wire.OverTor} {
				visitor := account.NewVisitor(store.FirstSite, transport, "")
				request, reply := httptest.NewRequest(http.MethodGet, "/", nil), httptest.NewRecorder()
				request.Header.Set("Accept-Encoding", encoding)
				succeed(0, cache.serve(reply, request, visitor))
				if header := reply.Header(); header.Get("Content-Encoding") != encoding || header.Get("Content-Length") != strconv.Itoa(reply.Body.Len()) {
					t.Fatalf("%d bytes in %q have the headers %v", reply.Body.Len(), encoding, header)
				}
				var body io.Reader = reply.Body
				if encoding == "gzip" {
					unpacked := succeed(gzip.NewReader(body))
					// Browsers read no second member.
					unpacked.Multistream(false)
					body = unpacked
				}
				text := succeed(io.ReadAll(body))
				var got, want any
				succeed(0, json.Unmarshal(text, &got))
				succeed(0, json.Unmarshal(succeed(json.Marshal(succeed(cache.sites.Describe(t.Context(), visitor, "")))), &want))
				if !reflect.DeepEqual(got, want) || strings.Count(string(text), `"time":`) != 1 {
					t.Errorf("got %s, not %v", text, want)
				}
			}
		}
	}
	compare()
	key := replyKey{site: store.FirstSite, transport: wire.OverTor}
	kept := cache.replies[key]
	now = now.Add(siteCacheTime - time.Millisecond)
	if kept == nil || cache.find(t.Context(), key, cache.version) != kept {
		t.Error("the reply was made again though only a moment passed")
	}
	size := cache.bytes
	for _, step := range []time.Duration{time.Millisecond, 20 * 365 * 24 * time.Hour, -siteCacheTime} {
		now = now.Add(step)
		compare()
	}
	if cache.bytes > size*3/2 {
		t.Errorf("replaced replies still count: %d bytes after %d", cache.bytes, size)
	}
	cache.rename(t.Context(), `","time":"}`)
	compare()
}

func TestKeptRepliesAreBoundedAndHoldNoFailure(t *testing.T) {
	cache := testCache(t, new(time.Now()))
	if _, err := cache.find(t.Context(), replyKey{site: 2}, 0).get(); err == nil || len(cache.replies) != 0 {
		t.Errorf("a site that is not there gave %v, and %d replies are kept", err, len(cache.replies))
	}
	cache.rename(t.Context(), strings.Repeat("x", siteCacheBytes/3))
	for _, transport := range []wire.Transport{"", wire.OverTor, wire.OverHTTPS} {
		key := replyKey{site: store.FirstSite, transport: transport}
		if succeed(cache.find(t.Context(), key, 0).get()); cache.replies[key] == nil {
			t.Error("the newest reply is not kept")
		}
	}
	if len(cache.replies) != 2 || cache.bytes > siteCacheBytes {
		t.Errorf("%d replies are kept in %d bytes", len(cache.replies), cache.bytes)
	}
}

func TestAReplyThatNobodyWaitsForIsNotMade(t *testing.T) {
	cache := testCache(t, new(time.Now()))
	ask := func(ctx context.Context) error {
		return cache.serve(httptest.NewRecorder(), httptest.NewRequestWithContext(ctx, http.MethodGet, "/", nil), account.NewVisitor(store.FirstSite, "", ""))
	}
	// This entry is what a visitor who left has begun.
	left, leave := context.WithCancel(t.Context())
	leave()
	kept := cache.find(left, replyKey{site: store.FirstSite}, succeed(cache.sites.DB.Version(t.Context())))
	succeed(0, ask(t.Context()))
	if _, err := kept.get(); !errors.Is(err, errAskerLeft) {
		t.Errorf("got %v", err)
	}
}
