package https

import (
	"testing"
	"time"

	"github.com/mholt/acmez/v3/acme"
	"pgregory.net/rapid"
)

func TestFewerThanFiveChallengesFailInAnyHour(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		now, last := time.Unix(1<<30, 0), lastChallenge{}
		var failures []time.Time
		fail := func(kind string) {
			last, failures = lastChallenge{kind, now.Add(time.Second)}, append(failures, now)
			if n := len(failures); n >= 5 && now.Sub(failures[n-5]) <= time.Hour {
				t.Fatalf("five failures within %s", now.Sub(failures[n-5]))
			}
		}
		for _, minutesLate := range rapid.SliceOf(rapid.IntRange(0, 90)).Draw(t, "delays") {
			useTLS, useHTTP := last.next(now, true)
			if useTLS {
				fail(acme.ChallengeTypeTLSALPN01)
			}
			if useHTTP {
				fail(acme.ChallengeTypeHTTP01)
			}
			now = last.at.Add(challengePause + time.Duration(minutesLate)*time.Minute)
		}
	})
}
