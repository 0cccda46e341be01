package budget

import (
	"context"
	"net/http"
	"time"
)

const (
	// requestMemory covers a handler's stack and the buffer that its body is copied through.
	requestMemory = 32 << 10
	// headerMemory is what a header takes besides its text.
	headerMemory = 128
)

// Ticket is all that one request holds. Only that request's handler may use it.
type Ticket struct {
	budget        *Budget
	connection    *connection
	rank          rank
	memory, spool claim
	// held is the memory that the request has asked for.
	held     int64
	lane     *lane
	reserved int64
}

type ticketKey struct{}

// Handler gives each request a [Ticket], and takes back what that holds when next returns.
func (b *Budget) Handler(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ctx := r.Context()
		c, counted := ctx.Value(connectionKey{}).(*connection)
		if !counted {
			// On a listener that is not the budget's, only the request can be ended.
			var stop context.CancelFunc
			ctx, stop = context.WithCancel(ctx)
			defer stop()
			c = b.newConnection(stop)
		}
		t := &Ticket{budget: b, connection: c}
		t.memory, t.spool = claim{connection: c, ticket: t}, claim{connection: c, ticket: t}
		defer t.end()
		if t.Hold(requestMemory+headerSize(r)) != nil {
			// The budget has already closed the connection. The status is for listeners that it does not own.
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		next.ServeHTTP(w, r.WithContext(context.WithValue(ctx, ticketKey{}, t)))
	})
}

func headerSize(r *http.Request) int64 {
	size := 2*len(r.RequestURI) + len(r.Host)
	for name, values := range r.Header {
		for _, value := range values {
			size += headerMemory + len(name) + len(value)
		}
	}
	return int64(size)
}

// Of returns the ticket of a request that passed through [Budget.Handler], or else nil.
func Of(ctx context.Context) *Ticket {
	t, _ := ctx.Value(ticketKey{}).(*Ticket)
	return t
}

// Hold counts more memory, or less if bytes is negative, that the request keeps while it waits. It fails with [ErrCut].
func (t *Ticket) Hold(bytes int64) error {
	b := t.budget
	b.mutex.Lock()
	defer b.mutex.Unlock()
	t.held += bytes
	size := t.held
	if t.rank == staff {
		// Staff must be able to read a report of any size, even when the disk has no room to spool it.
		size = min(size, b.memoryLimit/4)
	}
	return b.memory.grow(&t.memory, size, b.memoryLimit)
}

// holdSpool counts more spool space. It reports false, and cuts nobody, if the whole spool is too small for this request.
func (t *Ticket) holdSpool(bytes int64) (bool, error) {
	b := t.budget
	spare := b.spareDisk()
	b.mutex.Lock()
	defer b.mutex.Unlock()
	size, limit := t.spool.size+bytes, min((spare+b.spool.total)/2, maxSpool)
	if size > limit {
		return false, nil
	}
	return true, b.spool.grow(&t.spool, size, limit)
}

func (t *Ticket) releaseSpool(bytes int64) {
	t.budget.mutex.Lock()
	defer t.budget.mutex.Unlock()
	t.budget.spool.resize(&t.spool, t.spool.size-bytes)
}

// MarkStaff puts the request ahead of all strangers.
func (t *Ticket) MarkStaff() { t.setRank(staff) }

// setRank starts the request's age anew, since it is not to blame for the time that it waited for the server.
func (t *Ticket) setRank(rank rank) {
	t.budget.mutex.Lock()
	defer t.budget.mutex.Unlock()
	if rank == t.rank || rank == waitingOnServer && !t.connection.isNew() {
		return
	}
	t.connection.requests[t.rank]--
	t.connection.requests[rank]++
	t.rank, t.memory.since = rank, time.Now()
	t.connection.memory.since = t.memory.since
}

func (t *Ticket) end() {
	t.Release()
	t.setRank(waitingOnVisitor)
	t.budget.mutex.Lock()
	defer t.budget.mutex.Unlock()
	t.budget.memory.resize(&t.memory, 0)
	t.budget.spool.resize(&t.spool, 0)
}
