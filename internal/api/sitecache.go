package api

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"net/http"
	"sync"

	"letterlock/internal/account"
	"letterlock/internal/site"
	"letterlock/internal/store"
	"letterlock/web"
	"letterlock/wire"
)

// siteCache answers GET /site, which every visit begins with. A reply is kept only while the
// database and the clock's second are the same, so it is always the one that would be made anew.
type siteCache struct {
	sites *site.Service

	mutex   sync.Mutex
	stamp   site.Stamp
	replies map[audience]*siteReply
}

// audience is the visitors who get the same reply.
type audience struct {
	site      store.SiteID
	transport wire.Transport
}

type siteReply struct {
	plain      func() ([]byte, error)
	compressed func() []byte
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

func (c *siteCache) reply(ctx context.Context, visitor account.Actor, stamp site.Stamp) *siteReply {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.replies == nil || stamp != c.stamp {
		c.stamp, c.replies = stamp, map[audience]*siteReply{}
	}
	key := audience{visitor.Site, visitor.Transport}
	reply := c.replies[key]
	if reply == nil {
		reply = &siteReply{plain: sync.OnceValues(func() ([]byte, error) {
			description, err := c.sites.Describe(context.WithoutCancel(ctx), visitor)
			if err != nil {
				return nil, err
			}
			return json.Marshal(description)
		})}
		reply.compressed = sync.OnceValue(func() []byte {
			content, _ := reply.plain()
			return compress(content)
		})
		c.replies[key] = reply
	}
	return reply
}

func (c *siteCache) serve(w http.ResponseWriter, r *http.Request, visitor account.Actor) error {
	stamp, err := c.sites.Stamp(r.Context())
	if err != nil {
		return err
	}
	reply := c.reply(r.Context(), visitor, stamp)
	content, err := reply.plain()
	if err != nil {
		return err
	}
	if web.Accepts(r, "gzip") {
		content = reply.compressed()
		w.Header().Set("Content-Encoding", "gzip")
	}
	w.Header().Set("Content-Type", "application/json")
	setLength(w.Header(), len(content))
	_, _ = w.Write(content)
	return nil
}
