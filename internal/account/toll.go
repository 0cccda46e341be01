package account

import (
	"cmp"
	"context"
	"math"
	"sync"
	"time"

	"letterlock/internal/storage/store"
	"letterlock/protocol"
)

// Toll is the price, in work, of something that a stranger may do. It is free up to an allowance, and rises with
// the load on the site. It depends on no address, as visitors over Tor share theirs.
type Toll struct {
	name string
	// unit is how many bytes count as one use. A toll without one counts requests.
	unit int64
	// allowance is how many uses are free at once. A tenth of it is free each minute, for ever.
	allowance float64
	firstBits int
}

// The tolls.
var (
	ReportToll = Toll{name: "report", allowance: 200, firstBits: 8}
	// EnteredReportToll is there because storing a report shows that its receipt was not taken. Only staff can raise it.
	EnteredReportToll = Toll{name: "entered report", allowance: 200, firstBits: 8}
	UploadToll        = Toll{name: "upload", allowance: 1000, firstBits: 8}
	// One proof pays this and also skips the queue of guesses.
	signInToll = Toll{name: "sign-in", allowance: 1000, firstBits: queueSkipBits}

	TextToll    = Toll{name: "text", unit: 64 << 10, allowance: 512, firstBits: 6}
	SegmentToll = Toll{name: "segment", unit: protocol.MaxSegmentSize, allowance: 4096, firstBits: 6}
	ReadingToll = Toll{name: "reading", unit: 1 << 20, allowance: 256, firstBits: 6}
)

const (
	loadFadesOver = 10 * time.Minute
	// priceSlack spares a slow device whose proof got dearer while it worked,
	// and stops cheap challenges from being saved up for a flood.
	priceSlack = 2
)

// loads counts recent uses of each site's tolls. Each server process defends itself, so they are kept in memory.
type loads struct {
	mutex  sync.Mutex
	counts map[loadKey]load
}

type loadKey struct {
	site store.SiteID
	toll string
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
func (t Toll) uses(bytes int64) float64 {
	if t.unit == 0 {
		return 1
	}
	return max(float64(bytes)/float64(t.unit), 1)
}

// bitsAt makes each doubling of the load four times the work, and each doubling of the size twice the work.
func (t Toll) bitsAt(timesAllowance float64, bytes int64) int {
	if timesAllowance < 1 {
		return 0
	}
	return min(t.firstBits+int(2*math.Log2(timesAllowance)+math.Log2(t.uses(bytes))), protocol.MaxProofBits)
}

// Pay is [Service.PayAhead], and then adds a request of so many bytes to the load that sets the toll's price.
func (s *Service) Pay(ctx context.Context, actor Actor, toll Toll, bytes int64) (Actor, error) {
	actor, err := s.PayAhead(ctx, actor, toll, bytes)
	if err == nil {
		s.loads.add(loadKey{actor.Site, toll.name}, toll.uses(bytes), s.DB.Now())
	}
	return actor, err
}

// PayAhead fails with [ProofNeeded] unless the toll is free now, or the actor has brought a fresh proof of enough work.
// A request carries one proof, so the actor that it returns has paid every other toll of no higher price as well.
func (s *Service) PayAhead(ctx context.Context, actor Actor, toll Toll, bytes int64) (Actor, error) {
	now := s.DB.Now()
	// The half keeps the last free use from being followed by one more, as the load fades in between.
	load := s.loads.add(loadKey{actor.Site, toll.name}, 0, now) + 0.5
	bits := toll.bitsAt(load/(toll.allowance*cmp.Or(s.RateFactor, 1)), bytes)
	if bits == 0 || actor.provedBits >= bits-priceSlack {
		return actor, nil
	}
	site, err := store.Query(ctx, s.DB, actor.Site, (*store.Tx).Site)
	if err != nil {
		return actor, err
	}
	if proof := readProof(site, actor.Proof, bits-priceSlack, now); proof != nil {
		spent, err := store.Change(ctx, s.DB, actor.Site, proof.spend)
		if err != nil {
			return actor, err
		}
		if spent {
			actor.provedBits = proof.bits
			return actor, nil
		}
	}
	return actor, newChallenge(site, bits, now)
}
