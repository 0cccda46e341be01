package https

import (
	"context"
	"crypto/rand"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"letterlock/internal/storage/store"
)

const (
	// leaseLength is how long the others wait for a server that died.
	leaseLength   = time.Minute
	leaseRenewal  = leaseLength / 4
	firstLeaseTry = 100 * time.Millisecond
)

// leases is one server's certmagic.Locker. Its locks lapse unless [leases.keep] runs.
type leases struct {
	db     *store.DB
	holder string

	mutex sync.Mutex
	held  map[string]bool
}

func newLeases(db *store.DB) *leases {
	return &leases{db: db, holder: rand.Text(), held: map[string]bool{}}
}

func (l *leases) Lock(ctx context.Context, name string) error {
	for wait := firstLeaseTry; ; wait = min(2*wait, refreshEvery) {
		if got, err := l.TryLock(ctx, name); got || err != nil {
			return err
		}
		if !pause(ctx, wait) {
			return ctx.Err()
		}
	}
}

func (l *leases) TryLock(ctx context.Context, name string) (bool, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.held[name] {
		return false, nil
	}
	// A wait can last for days, so it only reads.
	taken, err := store.Query(ctx, l.db, store.FirstSite, func(tx *store.Tx) (bool, error) { return tx.CertificateLeaseTaken(name) })
	if taken || err != nil {
		return false, err
	}
	got, err := store.Change(ctx, l.db, store.FirstSite, func(tx *store.Tx) (bool, error) { return tx.TakeCertificateLease(name, l.holder, leaseLength) })
	if !got || err != nil {
		return false, err
	}
	l.held[name] = true
	return true, nil
}

// Unlock leaves the lease to lapse if it fails.
func (l *leases) Unlock(ctx context.Context, name string) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	delete(l.held, name)
	return l.db.Write(ctx, store.FirstSite, func(tx *store.Tx) error { return tx.EndCertificateLease(name, l.holder) })
}

// keep renews the leases that are held until ctx ends, and then gives them up.
func (l *leases) keep(ctx context.Context, every time.Duration) {
	for pause(ctx, every) {
		l.changeAll(ctx, func(tx *store.Tx, name string) error { return tx.RenewCertificateLease(name, l.holder, leaseLength) })
	}
	l.changeAll(context.WithoutCancel(ctx), func(tx *store.Tx, name string) error { return tx.EndCertificateLease(name, l.holder) })
}

func (l *leases) changeAll(ctx context.Context, change func(tx *store.Tx, name string) error) {
	l.mutex.Lock()
	names := slices.Collect(maps.Keys(l.held))
	l.mutex.Unlock()
	if len(names) == 0 {
		return
	}
	err := l.db.Write(ctx, store.FirstSite, func(tx *store.Tx) error {
		for _, name := range names {
			if err := change(tx, name); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil && ctx.Err() == nil {
		slog.Warn("cannot tell other servers which certificates this one is ordering", "error", err)
	}
}
