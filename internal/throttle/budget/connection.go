package budget

import (
	"context"
	"crypto/tls"
	"net"
	"net/http"
	"sync"
	"time"
)

const (
	// connectionMemory covers a connection's goroutines and its buffers for HTTP and TLS.
	connectionMemory = 64 << 10
	// parsedHeaderByte is the most memory that one byte of headers becomes, when each line is as short as can be.
	parsedHeaderByte = 20
	// maxHeaderMemory is that of the largest headers that a server reads.
	maxHeaderMemory = 1 << 20
	// grace is how long a connection is safe from newer ones, so that a handshake can finish however fast they come.
	grace = time.Second
	// newFor is how long a stranger's requests renew a connection's age and can raise its rank.
	// Without an end to that, connections that are merely kept busy could hold every place for ever.
	newFor = 2 * time.Second
	// lookEvery is how often a new connection looks again for room.
	lookEvery = 10 * time.Millisecond
)

// connection is what a budget cuts.
type connection struct {
	budget *Budget
	// end stops the connection's requests and closes it. It must not block or use the budget.
	end      func()
	memory   claim
	admitted time.Time
	// requests counts the running ones of each rank above the lowest.
	requests [rankCount]int
	// isActive is set from when a request's headers are read until no request is left.
	isActive bool
	isCut    bool
}

func (b *Budget) newConnection(end func()) *connection {
	c := &connection{budget: b, end: end, admitted: time.Now()}
	c.memory.connection = c
	return c
}

func (c *connection) rank() rank {
	for rank := staff; rank > waitingOnVisitor; rank-- {
		if c.requests[rank] > 0 {
			return rank
		}
	}
	return waitingOnVisitor
}

func (c *connection) isNew() bool { return time.Since(c.admitted) < newFor }

func (c *connection) cut() {
	c.isCut = true
	c.end()
}

// Listen makes a listener's connections count. Put it below TLS, and serve it with a server that [Watch] has prepared.
func (b *Budget) Listen(inner net.Listener) net.Listener {
	return &listener{Listener: inner, budget: b, closed: make(chan struct{})}
}

type listener struct {
	net.Listener
	budget  *Budget
	closed  chan struct{}
	closing sync.Once
}

// Accept returns once there is room. Later connections wait in the system's queue meanwhile, in order.
func (l *listener) Accept() (net.Conn, error) {
	inner, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	conn := &countedConn{Conn: inner}
	conn.ended, conn.stop = context.WithCancel(context.Background())
	conn.connection = l.budget.newConnection(func() {
		conn.stop()
		go inner.Close()
	})
	for !l.budget.admit(conn.connection) {
		select {
		case <-time.After(lookEvery):
		case <-l.closed:
			_ = conn.Close()
			return nil, net.ErrClosed
		}
	}
	return conn, nil
}

func (l *listener) Close() error {
	l.closing.Do(func() { close(l.closed) })
	return l.Listener.Close()
}

// admit lets a connection in if a quarter of the pool then remains for the requests of those that are in.
// To that end it cuts strangers who have kept the server waiting for longer than their grace.
func (b *Budget) admit(c *connection) bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	room := b.memoryLimit/4*3 - b.connectionCost
	for b.memory.total > room {
		held, next := b.memory.survey(b.memoryLimit, grace)
		if held <= room && b.memory.total <= b.memoryLimit {
			break
		}
		if held <= room || next == nil || next.rank() == waitingOnServer {
			return false
		}
		next.connection.cut()
	}
	c.admitted = time.Now()
	b.memory.resize(&c.memory, b.connectionCost)
	return true
}

type countedConn struct {
	net.Conn
	*connection
	ended context.Context
	stop  context.CancelFunc
}

// Read counts the headers that the server is parsing, which no handler knows of yet.
func (c *countedConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	b := c.budget
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if n > 0 && !c.isActive && !c.isCut {
		// If this cuts the connection, the next read says so.
		_ = b.memory.grow(&c.memory, min(c.memory.size+int64(n)*parsedHeaderByte, b.connectionCost+maxHeaderMemory), b.memoryLimit)
	}
	return n, err
}

func (c *countedConn) Close() error {
	c.stop()
	c.budget.mutex.Lock()
	c.isCut = true
	c.budget.memory.resize(&c.memory, 0)
	c.budget.mutex.Unlock()
	return c.Conn.Close()
}

// CloseWrite lets net/http finish a refusal before it closes on a visitor who is still sending.
func (c *countedConn) CloseWrite() error {
	if tcp, ok := c.Conn.(*net.TCPConn); ok {
		return tcp.CloseWrite()
	}
	return nil
}

// setActive starts a new connection's age anew, and forgets the headers that it has read.
func (c *connection) setActive(active bool) {
	c.budget.mutex.Lock()
	defer c.budget.mutex.Unlock()
	if c.isCut {
		return
	}
	c.isActive = active
	if c.isNew() {
		c.memory.since = time.Now()
	}
	c.budget.memory.resize(&c.memory, c.budget.connectionCost)
}

type connectionKey struct{}

// Watch ties a server's requests to the connections of [Budget.Listen].
func Watch(server *http.Server) {
	server.ConnContext = func(ctx context.Context, conn net.Conn) context.Context {
		counted := countedBelow(conn)
		if counted == nil {
			return ctx
		}
		ctx, stop := context.WithCancel(context.WithValue(ctx, connectionKey{}, counted.connection))
		context.AfterFunc(counted.ended, stop)
		return ctx
	}
	server.ConnState = func(conn net.Conn, state http.ConnState) {
		if counted := countedBelow(conn); counted != nil && (state == http.StateActive || state == http.StateIdle) {
			counted.setActive(state == http.StateActive)
		}
	}
}

func countedBelow(conn net.Conn) *countedConn {
	if secured, ok := conn.(*tls.Conn); ok {
		conn = secured.NetConn()
	}
	counted, _ := conn.(*countedConn)
	return counted
}
