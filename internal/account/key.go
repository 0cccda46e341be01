package account

import (
	"time"

	"letterlock/internal/fault"
	"letterlock/protocol"
)

// clockSlack admits a key from a program whose clock runs a little ahead.
const clockSlack = time.Hour

// CheckKeyPair returns the public key of a valid, locked pair. prefix is what
// the request puts before the field names public_key and enc_private_key.
func CheckKeyPair(prefix, publicKey, encPrivateKey string, now time.Time) (*protocol.PublicKey, error) {
	key, err := checkPublicKey(prefix, publicKey, now)
	if err != nil {
		return nil, err
	}
	return key, checkLockedKey(prefix, key, encPrivateKey)
}

func checkPublicKey(prefix, publicKey string, now time.Time) (*protocol.PublicKey, error) {
	key, err := protocol.ParsePublicKey(publicKey)
	if err == nil && key.CheckValidAt(now) != nil {
		err = key.CheckValidAt(now.Add(clockSlack))
	}
	if err != nil {
		return nil, badKey(prefix+"public_key", err)
	}
	return key, nil
}

// checkLockedHalf checks a newly locked copy of a key that is stored already.
func checkLockedHalf(publicKey, encPrivateKey string) error {
	key, err := protocol.ParsePublicKey(publicKey)
	if err != nil {
		return err
	}
	return checkLockedKey("", key, encPrivateKey)
}

func checkLockedKey(prefix string, key *protocol.PublicKey, encPrivateKey string) error {
	if err := key.CheckLockedKey(encPrivateKey); err != nil {
		return badKey(prefix+"enc_private_key", err)
	}
	return nil
}

func badKey(field string, cause error) error {
	return fault.New(fault.Invalid, "bad_key", "%s: %v.", field, cause)
}
