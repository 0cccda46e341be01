package protocol

import "errors"

// Profile selects the kind of new keys, receipts and password hashes.
type Profile string

// The profiles.
const (
	// Classic is the 2016 specification: RSA-2048 and receipts of 16 digits.
	Classic Profile = "classic"
	// Modern is RFC 9580: Curve25519, AES-GCM and receipts of 80 bits.
	Modern Profile = "modern"
)

var errUnknownProfile = errors.New("the site's profile is not one that this client knows")

// LogN returns the scrypt cost of a new password.
func (p Profile) LogN() int {
	if p == Modern {
		return 17
	}
	return MinLogN
}
