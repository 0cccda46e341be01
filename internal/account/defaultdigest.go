package account

import (
	"context"
	"errors"
	"runtime/debug"
	"slices"
	"sync"

	"letterlock/internal/storage/store"
	"letterlock/protocol"
)

// derivation is all that the digest of a default password depends on.
type derivation struct {
	password, salt string
	logN           int
}

// largeDerivations lets only one scrypt of up to 256 MiB run at a time.
var largeDerivations sync.Mutex

// digest runs scrypt.
func (d derivation) digest() ([]byte, error) {
	if d.logN > protocol.MinLogN {
		largeDerivations.Lock()
		defer largeDerivations.Unlock()
	}
	// Even the cheapest takes more memory than the idle server, which would keep it for minutes.
	defer debug.FreeOSMemory()
	secret, err := protocol.Derive(protocol.NormalizePassword(d.password), d.salt, d.logN)
	return Digest(secret.Hash), err
}

// digestSource gives the digests of derivations, in their order.
type digestSource func(...derivation) ([][]byte, error)

// deriveNow is the [digestSource] for a site that is being made, whose writes nobody waits for.
func deriveNow(wanted ...derivation) ([][]byte, error) {
	digests := make([][]byte, len(wanted))
	for i, d := range wanted {
		var err error
		if digests[i], err = d.digest(); err != nil {
			return nil, err
		}
	}
	return digests, nil
}

// deriveNothing is the [digestSource] for a change that is only rehearsed.
func deriveNothing(wanted ...derivation) ([][]byte, error) {
	return slices.Repeat([][]byte{Digest("")}, len(wanted)), nil
}

var errNotDerived = errors.New("a digest has not been derived yet")

// deriveBetween keeps scrypt out of a transaction, where it would hold up every other write. The source that
// it gives to write fails for a digest that it lacks. Once that has undone the transaction, the digests
// are derived and write runs again. So they always match the password and the accounts at the time of the commit.
func deriveBetween(ctx context.Context, write func(digestSource) error) error {
	known := map[derivation][]byte{}
	for {
		var missing []derivation
		err := write(func(wanted ...derivation) ([][]byte, error) {
			digests := make([][]byte, len(wanted))
			for i, d := range wanted {
				if digests[i] = known[d]; digests[i] == nil {
					missing = append(missing, d)
				}
			}
			if len(missing) > 0 {
				return nil, errNotDerived
			}
			return digests, nil
		})
		if !errors.Is(err, errNotDerived) {
			return err
		}
		for _, d := range missing {
			if err := ctx.Err(); err != nil {
				return err
			}
			if known[d], err = d.digest(); err != nil {
				return err
			}
		}
	}
}

func defaultDerivation(site store.Site, user store.User) derivation {
	return derivation{site.DefaultPassword, user.Salt, user.KDFLogN}
}
