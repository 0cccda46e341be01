// Package consequence works out what a change to a user or a channel destroys or interrupts. It knows no change in
// particular: it compares the site before and after one. It checks no permission.
package consequence

import (
	"context"
	"errors"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/version"
	"letterlock/wire"
)

var errChanged = fault.New(fault.Conflict, "consequences_changed",
	"This change now has other consequences than those that were accepted. Ask for them again.")

// errRehearsed rolls a rehearsal back.
var errRehearsed = errors.New("the change was only rehearsed")

// Change is any work in a transaction. It must have no effect outside it.
type Change func(*store.Tx) error

// Outcome is the site before and after a change.
type Outcome struct{ before, after state }

// Observe makes a change, and returns its outcome.
func Observe(tx *store.Tx, change Change) (outcome Outcome, err error) {
	if outcome.before, err = readState(tx); err != nil {
		return outcome, err
	}
	if err := change(tx); err != nil {
		return outcome, err
	}
	outcome.after, err = readState(tx)
	return outcome, err
}

// Rehearse is [Observe] in a transaction that is rolled back. It fails as the change would.
func Rehearse(ctx context.Context, db *store.DB, site store.SiteID, change Change) (outcome Outcome, err error) {
	err = db.Write(ctx, site, func(tx *store.Tx) (err error) {
		if outcome, err = Observe(tx, change); err != nil {
			return err
		}
		return errRehearsed
	})
	if errors.Is(err, errRehearsed) {
		return outcome, nil
	}
	return outcome, err
}

// Foresee returns the consequences that a change would have.
func Foresee(ctx context.Context, db *store.DB, site store.SiteID, change Change) (wire.Consequences, error) {
	outcome, err := Rehearse(ctx, db, site, change)
	if err != nil {
		return wire.Consequences{}, err
	}
	return outcome.Consequences()
}

// Accepting returns a change that fails unless its consequences have the version that was accepted, or are harmless,
// as those of a repeated request are. Older clients accept no version, and pass.
func Accepting(accepted string, change Change) Change {
	if accepted == "" {
		return change
	}
	return func(tx *store.Tx) error {
		outcome, err := Observe(tx, change)
		if err != nil {
			return err
		}
		actual, err := outcome.Consequences()
		if err != nil {
			return err
		}
		harmless, err := versionOf(wire.Consequences{})
		if err != nil {
			return err
		}
		if actual.Version != accepted && actual.Version != harmless {
			return errChanged
		}
		return nil
	}
}

// versionOf counts exactly only what is lost for good. So a stream of new reports cannot keep an admin from disabling
// an account, which stops them from reaching it.
func versionOf(c wire.Consequences) (string, error) {
	c.ReportsLeft, c.IdentitiesLeft = 0, 0
	c.ReportsStranded, c.IdentitiesStranded = min(c.ReportsStranded, 1), min(c.IdentitiesStranded, 1)
	c.ReportsHastened = min(c.ReportsHastened, 1)
	return version.Of(c)
}
