package faults_test

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http/httptrace"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"letterlock/wire"
)

var (
	seed  = flag.Uint64("seed", 1, "decides the moments of the kills")
	kills = flag.Int("kills", 50, "the least number of kills")
)

// leastOfEach is how often each kind of operation must be cut off, and how often confirmed.
const leastOfEach = 5

// operation is one entry of the ledger. It is ready to be sent, with its slow cryptography done.
type operation struct {
	kind string
	// send carries on from what was confirmed, as a client does after a lost reply.
	send func(context.Context) error
	// happened fails the test unless the operation is wholly there or wholly absent, and says which.
	happened func() bool
	// lasting means that no later operation undoes this one.
	lasting bool

	// lead is how long before the kill it starts.
	lead          time.Duration
	awaitingReply atomic.Bool
	err           error
}

func (o *operation) run(ctx context.Context) {
	o.err = o.send(httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		WroteRequest:         func(info httptrace.WroteRequestInfo) { o.awaitingReply.Store(info.Err == nil) },
		GotFirstResponseByte: func() { o.awaitingReply.Store(false) },
	}))
}

// tally counts one kind's outcomes. Cut means that a request had been sent whole before the kill, and got no answer.
type tally struct{ confirmed, cut, cutButStored int }

func TestKillsLoseNothingConfirmedAndLeaveNothingHalfDone(t *testing.T) {
	s := newSite(t)
	random := rand.New(rand.NewPCG(*seed, 0))
	tallies := map[string]tally{}
	var ledger []*operation
	// Each kind starts a random time before the kill. That time's mean follows how long
	// the kind takes on this machine, so that kills fall on both sides of its commit.
	leads := map[string]time.Duration{}

	killed := 0
	for covered := false; killed < *kills || !covered; killed++ {
		if killed > *kills+200 {
			t.Fatalf("the kills do not land on every kind of operation: %+v", tallies)
		}
		round := []*operation{s.grant(killed%2 == 0), s.upload(), s.report(), s.passwordChange(), s.keyReplacement()}
		var longest time.Duration
		for _, o := range round {
			leads[o.kind] = cmp.Or(leads[o.kind], 20*time.Millisecond)
			o.lead = time.Duration((0.1 + 1.8*random.Float64()) * float64(leads[o.kind]))
			longest = max(longest, o.lead)
		}
		var running sync.WaitGroup
		for _, o := range round {
			running.Go(func() {
				time.Sleep(longest - o.lead)
				o.run(s.ctx)
			})
		}
		time.Sleep(longest)
		underWay := map[*operation]bool{}
		for _, o := range round {
			underWay[o] = o.awaitingReply.Load()
		}
		s.End(os.Kill)
		running.Wait()
		if killed%15 == 0 {
			s.Check()
		}
		s.start()

		covered = true
		for _, o := range round {
			count, happened := tallies[o.kind], s.settle(o)
			if o.err == nil {
				count.confirmed++
				leads[o.kind] = leads[o.kind] * 2 / 3
			} else {
				leads[o.kind] = min(leads[o.kind]*5/4, 2*time.Second)
			}
			if o.err != nil && underWay[o] {
				count.cut++
				if happened {
					count.cutButStored++
				}
			}
			tallies[o.kind], covered = count, covered && min(count.confirmed, count.cut) >= leastOfEach
			if o.lasting {
				ledger = append(ledger, o)
			}
		}
	}

	for _, o := range ledger {
		s.require(o.happened(), "a %s was lost in a later kill", o.kind)
	}
	s.signInAsPeopleDo()
	reports := len(Must(s.witness.Inbox(s.ctx)))
	s.require(reports == len(s.reports), "%d reports are stored, and %d were sent", reports, len(s.reports))
	s.End(os.Kill)
	s.require(strings.Contains(s.Check(), fmt.Sprintf("Reports: %d.", reports)), "check did not see every report")
	s.require(!strings.Contains(s.Log.String(), "ERROR"), "the server logged errors:\n%s", &s.Log)
	t.Logf("%d kills with seed %d: %+v", killed, *seed, tallies)
}

// settle compares an operation's outcome with what the server has after a restart,
// and finishes it if it was in doubt. It returns whether the server had stored it.
func (s *site) settle(o *operation) bool {
	_, refused := errors.AsType[*wire.Problem](o.err)
	s.require(!refused, "a %s was refused: %#v", o.kind, o.err)
	happened := o.happened()
	if o.err == nil {
		s.require(happened, "a confirmed %s was lost", o.kind)
		return true
	}
	err := o.send(s.ctx)
	s.require(err == nil, "a %s cannot be repeated: %#v", o.kind, err)
	s.require(o.happened(), "a repeated %s is not there", o.kind)
	return happened
}
