package api

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"letterlock/internal/account"
	"letterlock/internal/questionnaire"
	"letterlock/internal/site"
	"letterlock/internal/storage/store"
	"letterlock/web"
	"letterlock/wire"
)

const (
	// siteCacheBytes bounds all kept replies together. A single larger one is kept alone.
	siteCacheBytes = 12 << 20
	// siteCacheTime is how far the time in a kept reply can be from the clock.
	siteCacheTime = 5 * time.Second
)

// errAskerLeft means that a reply was not made, since the first to ask for it had gone before its turn.
var errAskerLeft = fmt.Errorf("the visitor left: %w", context.Canceled)

// siteCache answers GET /site, which every visit begins with. It keeps a reply for a few seconds, and only while the
// database is the same, so nothing in it but the time differs from one that would be made anew.
type siteCache struct {
	sites *site.Service

	// making lets one reply be made at a time, as a stranger can ask for any number that are not kept.
	making *semaphore.Weighted

	mutex   sync.Mutex
	version int64
	replies map[replyKey]*keptReply
	bytes   int
}

func newSiteCache(sites *site.Service) *siteCache {
	return &siteCache{sites: sites, making: semaphore.NewWeighted(1)}
}

// replyKey says which visitors get the same reply. It is all that [siteCache.encode] knows of a request.
type replyKey struct {
	site      store.SiteID
	transport wire.Transport
	languages questionnaire.Audience
	gzip      bool
}

type keptReply struct {
	get    func() ([]byte, error)
	madeAt time.Time
	// bytes is what it counts for in the cache, once it is made.
	bytes int
}

var compressors = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}

func compress(content []byte) []byte {
	var compressed bytes.Buffer
	writer := compressors.Get().(*gzip.Writer)
	defer compressors.Put(writer)
	// Writes to a bytes.Buffer cannot fail.
	writer.Reset(&compressed)
	_, _ = writer.Write(content)
	_ = writer.Close()
	return compressed.Bytes()
}

func (c *siteCache) encode(ctx context.Context, to replyKey) ([]byte, error) {
	if c.making.Acquire(ctx, 1) != nil {
		return nil, errAskerLeft
	}
	defer c.making.Release(1)
	description, err := c.sites.Describe(context.WithoutCancel(ctx), account.NewVisitor(to.site, to.transport, ""), to.languages)
	if err != nil {
		return nil, err
	}
	content, err := json.Marshal(description)
	if err != nil {
		return nil, err
	}
	if to.gzip {
		content = compress(content)
	}
	// The copy has no spare capacity, which the cache would keep too.
	return bytes.Clone(content), nil
}

// find returns a reply that is no older than a version. Those who ask for it at once share the making.
func (c *siteCache) find(ctx context.Context, to replyKey, version int64) *keptReply {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.replies == nil || version != c.version {
		c.version, c.replies, c.bytes = version, map[replyKey]*keptReply{}, 0
	}
	now := c.sites.DB.Now()
	if kept := c.replies[to]; kept != nil {
		if now.Sub(kept.madeAt).Abs() < siteCacheTime {
			return kept
		}
		c.bytes -= kept.bytes
	}
	kept := &keptReply{madeAt: now}
	kept.get = sync.OnceValues(func() ([]byte, error) {
		reply, err := c.encode(ctx, to)
		c.settle(to, kept, cap(reply), err)
		return reply, err
	})
	c.replies[to] = kept
	return kept
}

// settle forgets a reply that failed. For any other it makes room, at the cost of whichever the map offers first.
func (c *siteCache) settle(to replyKey, kept *keptReply, size int, failure error) {
	const overhead = 512
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.replies[to] != kept {
		return
	}
	if failure != nil {
		delete(c.replies, to)
		return
	}
	kept.bytes = size + overhead
	c.bytes += kept.bytes
	for other, reply := range c.replies {
		if c.bytes <= siteCacheBytes {
			return
		}
		if other != to {
			c.bytes -= reply.bytes
			delete(c.replies, other)
		}
	}
}

func (c *siteCache) serve(w http.ResponseWriter, r *http.Request, visitor account.Visitor) error {
	languages, err := questionnaire.ParseAudience(r.URL.Query().Get("languages"))
	if err != nil {
		return err
	}
	version, err := c.sites.DB.Version(r.Context())
	if err != nil {
		return err
	}
	to := replyKey{site: visitor.Site, transport: visitor.Transport, languages: languages, gzip: web.Accepts(r, "gzip")}
	reply, err := c.find(r.Context(), to, version).get()
	for errors.Is(err, errAskerLeft) && r.Context().Err() == nil {
		reply, err = c.find(r.Context(), to, version).get()
	}
	if err != nil {
		return err
	}
	if to.gzip {
		w.Header().Set("Content-Encoding", "gzip")
	}
	w.Header().Set("Content-Type", jsonType)
	setLength(w.Header(), len(reply))
	_, _ = w.Write(reply)
	return nil
}
