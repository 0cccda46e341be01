package https

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"log/slog"
	"path"
	"strings"
	"time"

	"github.com/caddyserver/certmagic"
	"github.com/mholt/acmez/v3/acme"

	"letterlock/internal/storage/store"
)

// Let's Encrypt allows a name five failed challenges an hour. After a quiet hour, an order may try both kinds
// of challenge. Any other order waits for challengePause and tries one, so at most four fail in any hour.
const (
	challengePause = 20 * time.Minute
	quietPeriod    = time.Hour
)

// lastChallenge is a name's newest challenge since it got a certificate. It is
// in the database, so that it holds for all servers and through restarts.
type lastChallenge struct {
	kind string
	at   time.Time
}

func lastChallengeKey(ca, name string) string {
	return path.Join(certmagic.StorageKeys.CertsSitePrefix(ca, name), "last_challenge")
}

// noteChallenge takes the key and the content under which certmagic stores an open challenge.
func noteChallenge(tx *store.Tx, key string, content []byte) error {
	var challenge acme.Challenge
	if err := json.Unmarshal(content, &challenge); err != nil {
		return err
	}
	ca, name := strings.Split(key, "/")[1], hostOf(key)
	return tx.SaveCertificateFile(store.CertificateFile{Path: lastChallengeKey(ca, name), Content: []byte(challenge.Type)}, name)
}

// next says which challenges an order may try. They take turns, since the CA may reach only one of the ports.
func (l lastChallenge) next(now time.Time, hasHTTPPort bool) (useTLS, useHTTP bool) {
	if !hasHTTPPort || now.Sub(l.at) > quietPeriod {
		return true, hasHTTPPort
	}
	wasHTTP := l.kind == acme.ChallengeTypeHTTP01
	return wasHTTP, !wasHTTP
}

// lastChallenge returns the zero value if there was none.
func (a *ACME) lastChallenge(ctx context.Context, name string) (lastChallenge, error) {
	key := lastChallengeKey(a.issuer.IssuerKey(), name)
	info, err := a.storage.Stat(ctx, key)
	if errors.Is(err, fs.ErrNotExist) {
		return lastChallenge{}, nil
	} else if err != nil {
		return lastChallenge{}, err
	}
	kind, err := a.storage.Load(ctx, key)
	// The stored time is rounded down to a second.
	return lastChallenge{kind: string(kind), at: info.Modified.Add(time.Second)}, err
}

// awaitTurn returns once a name may be challenged again. The caller holds the name's lock, so no other server orders.
func (a *ACME) awaitTurn(ctx context.Context, name string) (lastChallenge, error) {
	began := time.Now()
	for first := true; ; first = false {
		// A failing renewal is retried even after its name was removed.
		if !a.Covers(name) {
			return lastChallenge{}, certmagic.ErrNoRetry{Err: errNotOurs}
		}
		last, err := a.lastChallenge(ctx, name)
		// The wait has an end of its own, in case a wrong clock dated the challenge in the future.
		left := min(time.Until(last.at.Add(challengePause)), challengePause-time.Since(began))
		if err != nil || left <= 0 {
			return last, err
		}
		if first {
			slog.Info("waiting to ask the certificate authority again, since it limits failed attempts",
				"name", name, "wait", left.Round(time.Second))
		}
		if !pause(ctx, refreshEvery) {
			return last, ctx.Err()
		}
	}
}
