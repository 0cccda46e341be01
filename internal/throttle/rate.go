// Package throttle limits what strangers can make the server do: how often, how many guesses, and how much of the
// disk. Past a limit it asks for a proof of work. Nothing depends on addresses, since visitors over Tor share theirs.
package throttle

import (
	"cmp"
	"context"
	"math"
	"sync"
	"time"

	"letterlock/internal/storage/store"
	"letterlock/protocol"
)

// Limiter keeps count of the use of each [Rate].
type Limiter struct {
	DB *store.DB
	// RateFactor multiplies the allowance of every [Rate]. Zero means 1.
	RateFactor float64
	loads      loads
}

// Request is what the limits know of one request.
type Request struct {
	Site store.SiteID
	// Proof is the proof of work that came with the request, unchecked.
	Proof string
	// BodySize is in bytes.
	BodySize int64
	// provedBits is the difficulty of the proof that this request has spent, if any.
	provedBits int
}

// Rate limits something that a stranger may do. Up to an allowance it is free. Above that it takes a proof of
// work, whose difficulty rises with the load on the site.
type Rate struct {
	name string
	// unit is how many bytes count as one use. A rate without one counts requests.
	unit int64
	// allowance is how many uses are free at once. A tenth of it is free each minute, for ever.
	allowance float64
	firstBits int
}

// The rates.
var (
	Reports = Rate{name: "report", allowance: 200, firstBits: 8}
	// EnteredReports are limited because storing a report shows that its receipt was not taken.
	EnteredReports = Rate{name: "entered report", allowance: 200, firstBits: 8}
	Uploads        = Rate{name: "upload", allowance: 1000, firstBits: 8}
	// SignIns start at the difficulty that also skips the queue of guesses, so that one proof serves for both.
	SignIns = Rate{name: "sign-in", allowance: 1000, firstBits: queueSkipBits}

	TextBytes     = Rate{name: "text", unit: 64 << 10, allowance: 512, firstBits: 6}
	SegmentBytes  = Rate{name: "segment", unit: protocol.MaxSegmentSize, allowance: 4096, firstBits: 6}
	DownloadBytes = Rate{name: "reading", unit: 1 << 20, allowance: 256, firstBits: 6}
)

const (
	loadFadesOver = 10 * time.Minute
	// difficultySlack spares a slow device whose proof became harder while it worked,
	// and stops cheap challenges from being saved up for a flood.
	difficultySlack = 2
)

// loads counts recent uses of each site's rates. Each server process defends itself, so they are kept in memory.
type loads struct {
	mutex  sync.Mutex
	counts map[loadKey]load
}

type loadKey struct {
	site store.SiteID
	rate string
}

type load struct {
	count float64
	at    time.Time
}

// add counts uses, and returns the load from before them.
func (l *loads) add(key loadKey, uses float64, now time.Time) float64 {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.counts == nil {
		l.counts = map[loadKey]load{}
	}
	last := l.counts[key]
	count := last.count * math.Exp(-max(now.Sub(last.at), 0).Seconds()/loadFadesOver.Seconds())
	l.counts[key] = load{count + uses, now}
	return count
}

// uses is what a request of so many bytes counts for, which is at least one.
func (r Rate) uses(bytes int64) float64 {
	if r.unit == 0 {
		return 1
	}
	return max(float64(bytes)/float64(r.unit), 1)
}

// bitsAt makes each doubling of the load four times the work, and each doubling of the size twice the work.
func (r Rate) bitsAt(timesAllowance float64, bytes int64) int {
	if timesAllowance < 1 {
		return 0
	}
	return min(r.firstBits+int(2*math.Log2(timesAllowance)+math.Log2(r.uses(bytes))), protocol.MaxProofBits)
}

// Admit is [Limiter.Check], and then adds a request of so many bytes to the rate's load.
func (l *Limiter) Admit(ctx context.Context, request *Request, rate Rate, bytes int64) error {
	if err := l.Check(ctx, request, rate, bytes); err != nil {
		return err
	}
	l.loads.add(loadKey{request.Site, rate.name}, rate.uses(bytes), l.DB.Now())
	return nil
}

// Check fails with [ProofNeeded] unless the rate is within its allowance, or the request has a fresh proof of enough
// work. A request carries one proof, which from then on also serves for every other rate of no higher difficulty.
func (l *Limiter) Check(ctx context.Context, request *Request, rate Rate, bytes int64) error {
	now := l.DB.Now()
	// The half keeps the last free use from being followed by one more, as the load fades in between.
	load := l.loads.add(loadKey{request.Site, rate.name}, 0, now) + 0.5
	bits := rate.bitsAt(load/(rate.allowance*cmp.Or(l.RateFactor, 1)), bytes)
	if bits == 0 || request.provedBits >= bits-difficultySlack {
		return nil
	}
	site, err := store.Query(ctx, l.DB, request.Site, (*store.Tx).Site)
	if err != nil {
		return err
	}
	if proof := readProof(site, request.Proof, bits-difficultySlack, now); proof != nil {
		spent, err := store.Change(ctx, l.DB, request.Site, proof.spend)
		if err != nil {
			return err
		}
		if spent {
			request.provedBits = proof.bits
			return nil
		}
	}
	return newChallenge(site, bits, now)
}
