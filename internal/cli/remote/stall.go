package remote

import (
	"net"
	"sync/atomic"
	"time"
)

const (
	stallLimit = 2 * time.Minute
	// slowestLink is in bytes a second.
	slowestLink = 2 << 10
)

// watchedConn fails when nothing moves for limit, however long a slow transfer takes in all.
type watchedConn struct {
	net.Conn
	limit time.Duration
	// unanswered counts the bytes written since the last that were read. Buffers
	// swallow an upload at once, so its reply is given time for them to drain.
	unanswered atomic.Int64
}

func (c *watchedConn) extend() {
	_ = c.SetDeadline(time.Now().Add(c.limit + time.Duration(c.unanswered.Load()/slowestLink)*time.Second))
}

func (c *watchedConn) Read(p []byte) (int, error) {
	c.extend()
	n, err := c.Conn.Read(p)
	c.unanswered.Store(0)
	return n, err
}

func (c *watchedConn) Write(p []byte) (int, error) {
	c.unanswered.Add(int64(len(p)))
	c.extend()
	return c.Conn.Write(p)
}
