// Package budget shares a server's memory, spool space and connections among its visitors.
//
// Visitors have no addresses, so a stranger could fill any room that was merely set aside. A full budget
// therefore cuts the connection that has held the most for the longest, and cuts staff and small
// requests that have arrived whole last of all. Work is not cut: it waits for its turn in a [Lane].
package budget

import (
	"errors"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sync/semaphore"
)

// DefaultMemory is the memory, in bytes, that a server plans for.
const DefaultMemory = 256 << 20

// maxSpool bounds the spool on a large disk.
const maxSpool = 2 << 30

// ErrCut means that a request's connection was closed to make room for others.
var ErrCut = errors.New("the connection was cut to make room")

// Budget is shared by all of a server's listeners.
type Budget struct {
	dir       string
	spareDisk func() int64
	// memoryLimit bounds what connections and requests hold while they wait.
	memoryLimit    int64
	connectionCost int64
	lanes          [laneCount]lane

	// mutex guards the pools, and whatever their claims point to.
	mutex         sync.Mutex
	memory, spool pool
}

// New divides memory, in bytes. Large bodies wait in dir, and take at most half of spareDisk,
// which says how many bytes that disk can give now.
func New(memory int64, dir string, spareDisk func() int64) *Budget {
	b := &Budget{dir: dir, spareDisk: spareDisk, memoryLimit: memory / 4, connectionCost: connectionMemory}
	// A connection may need a second descriptor for its spool, and the rest of the server needs some.
	var descriptors syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_NOFILE, &descriptors) == nil && descriptors.Cur < 1<<20 {
		b.connectionCost = max(b.connectionCost, 3*b.memoryLimit/int64(descriptors.Cur))
	}
	for name, share := range laneShares {
		b.lanes[name] = lane{semaphore.NewWeighted(memory / share), memory / share}
	}
	return b
}

// HeapLimit is how far Go's heap may grow in a server that plans for memory. The rest is for the program itself and for SQLite.
func HeapLimit(memory int64) int64 { return memory / 8 * 5 }

// rank says who is cut first: all of a lower rank go before any of a higher one.
type rank int

const (
	// waitingOnVisitor is a stranger who is sending, receiving or silent, or whose large request waits for its turn.
	waitingOnVisitor rank = iota
	// waitingOnServer is a stranger's small request that has arrived whole.
	waitingOnServer
	staff
	rankCount
)

// claim is a part of a pool that a connection, or one of its requests, holds.
type claim struct {
	connection *connection
	// ticket is nil for what the connection itself costs.
	ticket *Ticket
	size   int64
	since  time.Time
}

func (c *claim) rank() rank {
	if c.ticket != nil {
		return c.ticket.rank
	}
	return c.connection.rank()
}

// pool is memory or spool space. Its total includes what cut connections have yet to give back.
type pool struct {
	claims map[*claim]struct{}
	total  int64
}

// resize sets a claim's size. A claim of nothing leaves the pool.
func (p *pool) resize(c *claim, size int64) {
	if p.claims == nil {
		p.claims = map[*claim]struct{}{}
	}
	if size == 0 {
		delete(p.claims, c)
	} else if c.size == 0 {
		c.since = time.Now()
		p.claims[c] = struct{}{}
	}
	p.total += size - c.size
	c.size = size
}

// survey returns what the connections that are not cut hold, and the claim that goes next among those of at least an age.
// Staff keep their rank only while they hold no more than half of the limit, so that they cannot shut strangers out.
func (p *pool) survey(limit int64, leastAge time.Duration) (held int64, next *claim) {
	var heldBy [rankCount]int64
	var worst [rankCount]*claim
	var worstCost [rankCount]float64
	now := time.Now()
	for c := range p.claims {
		if c.connection.isCut {
			continue
		}
		rank, age := c.rank(), now.Sub(c.since)
		held += c.size
		heldBy[rank] += c.size
		if cost := float64(c.size) * float64(age+1); age >= leastAge && cost > worstCost[rank] {
			worst[rank], worstCost[rank] = c, cost
		}
	}
	if heldBy[staff] > limit/2 && worstCost[staff] > worstCost[waitingOnVisitor] {
		return held, worst[staff]
	}
	for rank, c := range worst {
		if heldBy[rank] > 0 {
			return held, c
		}
	}
	return held, nil
}

// grow resizes a claim, and cuts connections until the pool is within its limit. It fails if the claim's own is among them.
func (p *pool) grow(c *claim, size, limit int64) error {
	p.resize(c, size)
	for p.total > limit && !c.connection.isCut {
		held, next := p.survey(limit, 0)
		if held <= limit {
			break
		}
		next.connection.cut()
	}
	if c.connection.isCut {
		return ErrCut
	}
	return nil
}
