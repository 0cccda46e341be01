package api

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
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

// siteCacheBytes bounds all kept replies together. A single larger one is kept alone.
const siteCacheBytes = 12 << 20

// errAskerLeft means that a reply was not made, since the first to ask for it had gone before its turn.
var errAskerLeft = fmt.Errorf("the visitor left: %w", context.Canceled)

// siteCache answers GET /site, which every visit begins with. It keeps a reply, without its time,
// only while the database is the same, so it is always the one that would be made anew.
type siteCache struct {
	sites *site.Service

	// making lets one reply be made at a time, as a stranger can ask for any number that are not kept.
	making *semaphore.Weighted

	mutex   sync.Mutex
	version int64
	replies map[audience]*keptReply
	bytes   int
}

func newSiteCache(sites *site.Service) *siteCache {
	return &siteCache{sites: sites, making: semaphore.NewWeighted(1)}
}

// audience is the visitors who get the same reply. It is all that [siteCache.encode] knows of a request.
type audience struct {
	site      store.SiteID
	transport wire.Transport
	languages questionnaire.Audience
	gzip      bool
}

type keptReply struct {
	get func() (openReply, error)
	// bytes is what it counts for in the cache, once it is made.
	bytes int
}

// openReply is a reply that lacks its last field, the time.
type openReply struct {
	start []byte
	gzip  bool
	// checksum and length are those of start before compression.
	checksum, length uint32
}

var compressors = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}

// compressStart leaves the stream open, at the end of a block and of a byte.
func compressStart(content []byte) []byte {
	var compressed bytes.Buffer
	writer := compressors.Get().(*gzip.Writer)
	defer compressors.Put(writer)
	// Writes to a bytes.Buffer cannot fail.
	writer.Reset(&compressed)
	_, _ = writer.Write(content)
	_ = writer.Flush()
	return compressed.Bytes()
}

// end returns what follows start. In gzip, that is a last block without
// compression (RFC 1951, 3.2.4) and the trailer (RFC 1952, 2.3).
func (r openReply) end(now time.Time) []byte {
	text := append(now.AppendFormat([]byte(`,"time":"`), time.RFC3339), `"}`...)
	if !r.gzip {
		return text
	}
	const lastStoredBlock = 1
	size := byte(len(text)) //nolint:gosec // about 30
	end := append([]byte{lastStoredBlock, size, 0, ^size, 0xff}, text...)
	end = binary.LittleEndian.AppendUint32(end, crc32.Update(r.checksum, crc32.IEEETable, text))
	return binary.LittleEndian.AppendUint32(end, r.length+uint32(size))
}

func (c *siteCache) encode(ctx context.Context, to audience) (openReply, error) {
	if c.making.Acquire(ctx, 1) != nil {
		return openReply{}, errAskerLeft
	}
	defer c.making.Release(1)
	description, err := c.sites.Describe(context.WithoutCancel(ctx), account.Actor{Site: to.site, Transport: to.transport}, to.languages)
	if err != nil {
		return openReply{}, err
	}
	content, err := json.Marshal(struct {
		wire.Site
		HiddenTime *time.Time `json:"time,omitempty"`
	}{Site: description})
	content = bytes.TrimSuffix(content, []byte("}"))
	reply := openReply{gzip: to.gzip, checksum: crc32.ChecksumIEEE(content), length: uint32(len(content))} //nolint:gosec // gzip counts modulo 2^32
	if to.gzip {
		content = compressStart(content)
	}
	reply.start = bytes.Clone(content)
	return reply, err
}

// find returns a reply that is no older than a version. Those who ask for it at once share the making.
func (c *siteCache) find(ctx context.Context, to audience, version int64) *keptReply {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.replies == nil || version != c.version {
		c.version, c.replies, c.bytes = version, map[audience]*keptReply{}, 0
	}
	if kept := c.replies[to]; kept != nil {
		return kept
	}
	kept := &keptReply{}
	kept.get = sync.OnceValues(func() (openReply, error) {
		reply, err := c.encode(ctx, to)
		c.settle(to, kept, cap(reply.start), err)
		return reply, err
	})
	c.replies[to] = kept
	return kept
}

// settle forgets a reply that failed. For any other it makes room, at the cost of whichever the map offers first.
func (c *siteCache) settle(to audience, kept *keptReply, size int, failure error) {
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

func (c *siteCache) serve(w http.ResponseWriter, r *http.Request, visitor account.Actor) error {
	languages, err := questionnaire.ParseAudience(r.URL.Query().Get("languages"))
	if err != nil {
		return err
	}
	version, err := c.sites.DB.Version(r.Context())
	if err != nil {
		return err
	}
	to := audience{site: visitor.Site, transport: visitor.Transport, languages: languages, gzip: web.Accepts(r, "gzip")}
	reply, err := c.find(r.Context(), to, version).get()
	for errors.Is(err, errAskerLeft) && r.Context().Err() == nil {
		reply, err = c.find(r.Context(), to, version).get()
	}
	if err != nil {
		return err
	}
	if reply.gzip {
		w.Header().Set("Content-Encoding", "gzip")
	}
	end := reply.end(c.sites.DB.Now())
	w.Header().Set("Content-Type", "application/json")
	setLength(w.Header(), len(reply.start)+len(end))
	_, _ = w.Write(reply.start)
	_, _ = w.Write(end)
	return nil
}
