package account

import (
	"cmp"
	"context"
	"math"
	"sync"
	"time"

	"letterlock/internal/store"
	"letterlock/protocol"
)

// Toll is the price, in work, of something that a stranger may do. It is free up to an allowance, and rises with
// the load on the site. It depends on no address, as visitors over Tor share theirs.
type Toll struct {
	purpose string
	// allowance is how many are free at once. A tenth of it is free each minute, for ever.
	allowance float64
	firstBits int
}

// The tolls.
var (
	ReportToll = Toll{purpose: "report", allowance: 200, firstBits: 8}
	UploadToll = Toll{purpose: "upload", allowance: 1000, firstBits: 8}
	// One proof pays this and also skips the queue of guesses.
	signInToll = Toll{purpose: "sign-in", allowance: 1000, firstBits: queueSkipBits}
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
	site    store.SiteID
	purpose string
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

// bitsAt makes each doubling of the load four times the work.
func (t Toll) bitsAt(timesAllowance float64) int {
	if timesAllowance < 1 {
		return 0
	}
	return min(t.firstBits+int(2*math.Log2(timesAllowance)), protocol.MaxProofBits)
}

// Pay fails with [ProofNeeded] unless the toll is free now, or the visitor has brought a fresh proof of enough work.
func (s *Service) Pay(ctx context.Context, visitor Actor, toll Toll) error {
	_, err := s.pay(ctx, visitor, toll)
	return err
}

// pay also reports whether it spent the visitor's proof.
func (s *Service) pay(ctx context.Context, visitor Actor, toll Toll) (spent bool, err error) {
	key, now := loadKey{visitor.Site, toll.purpose}, s.DB.Now()
	price := func(uses float64) int {
		// The half keeps the last free use from being followed by one more, as the load fades in between.
		return toll.bitsAt((s.loads.add(key, uses, now) + 0.5) / (toll.allowance * cmp.Or(s.RateFactor, 1)))
	}
	bits := price(0)
	if bits == 0 {
		price(1)
		return false, nil
	}
	site, err := store.Query(ctx, s.DB, visitor.Site, (*store.Tx).Site)
	if err != nil {
		return false, err
	}
	if proof := readProof(site, toll.purpose, visitor.Proof, bits-priceSlack, now); proof != nil {
		if spent, err = store.Change(ctx, s.DB, visitor.Site, proof.spend); err != nil {
			return false, err
		}
	}
	if !spent {
		return false, newChallenge(site, toll.purpose, bits, now)
	}
	price(1)
	return true, nil
}
