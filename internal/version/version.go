// Package version keeps one admin's save from overwriting a change that they have not seen. A version is a digest
// of the settings themselves, so it changes whoever changed them: a page, an older client or the command line.
package version

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"

	"letterlock/internal/fault"
)

// ErrChanged refuses a save that was based on older settings.
var ErrChanged = fault.New(fault.Conflict, "changed_meanwhile",
	"Someone has changed this since it was read. Read it again, and save with its new version.")

// Of returns the version of settings, which must hold only what a save can change, and not a version.
func Of(settings any) (string, error) {
	encoded, err := json.Marshal(settings)
	if err != nil {
		return "", err
	}
	digest := sha256.Sum256(encoded)
	return hex.EncodeToString(digest[:16]), nil
}

// Check fails with [ErrChanged] unless seen is the version of the stored settings. Older clients send none, and pass.
func Check(seen string, stored any) error {
	if seen == "" {
		return nil
	}
	current, err := Of(stored)
	if err != nil {
		return err
	}
	if seen != current {
		return ErrChanged
	}
	return nil
}
