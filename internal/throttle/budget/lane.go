package budget

import (
	"context"

	"golang.org/x/sync/semaphore"
)

// Lane is a queue for the memory that work takes. Each has memory of its own, so none waits for another.
type Lane int

const (
	// Texts is for all work that is not on files. Small work has a queue of its own.
	Texts Lane = iota
	// Files is for work that waits for the blob store.
	Files
	smallLane
	staffLane
	laneCount
)

// laneShares gives each lane one part in so many of a server's memory.
var laneShares = [laneCount]int64{Texts: 8, Files: 12, smallLane: 24, staffLane: 8}

const (
	// leastWork is what any work counts for besides its data, and so bounds how much of it runs at once.
	leastWork = 128 << 10
	// SmallWork is the most that counts as small, and that an operation may take without reserving it.
	SmallWork = 6 * SmallBody
)

type lane struct {
	*semaphore.Weighted
	size int64
}

// Reserve waits until the request may use bytes of memory, in place of what it had reserved. Work that needs more
// than its lane has runs alone. Staff's small work never waits. Outside a request, t is nil and nothing is counted.
func (t *Ticket) Reserve(ctx context.Context, name Lane, bytes int64) error {
	if t == nil {
		return nil
	}
	t.Release()
	switch small := bytes <= SmallWork; {
	case t.rank == staff && small:
		return nil
	case t.rank == staff:
		name = staffLane
	case small && name == Texts:
		name = smallLane
		t.setRank(waitingOnServer)
	}
	lane := &t.budget.lanes[name]
	bytes = min(bytes+leastWork, lane.size)
	if err := lane.Acquire(ctx, bytes); err != nil {
		return err
	}
	t.lane, t.reserved = lane, bytes
	return nil
}

// Release gives back what was reserved. Call it before the request sleeps or waits for the visitor.
func (t *Ticket) Release() {
	if t == nil {
		return
	}
	if t.lane != nil {
		t.lane.Release(t.reserved)
		t.lane = nil
	}
	if t.rank == waitingOnServer {
		t.setRank(waitingOnVisitor)
	}
}
