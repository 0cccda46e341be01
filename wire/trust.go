package wire

import "letterlock/protocol"

// Security is how a site protects new keys and sign-ins.
type Security struct {
	Profile     protocol.Profile `json:"profile" enum:"classic,modern"`
	RequireTOTP bool             `json:"require_totp" doc:"All staff must set up a second factor before they can do anything else."`
}

// SignedList is the list of approved keys, with the key that signed it.
type SignedList struct {
	SiteKey   string `json:"site_key" doc:"The armored public site key."`
	Document  string `json:"document" doc:"JSON text, exactly as it was signed."`
	Signature string `json:"signature" doc:"An armored, detached signature."`
}

// NewSignedList publishes a list.
type NewSignedList struct {
	SignedList
	EncSiteKey string `json:"enc_site_key,omitempty" doc:"Only with a new site key: its private half, as an item for the caller."`
	Versioned
}

// SiteKeyCopy gives an admin the site key.
type SiteKeyCopy struct {
	EncSiteKey string `json:"enc_site_key"`
}

// StaffKey is a user's key, as an admin approves it.
type StaffKey struct {
	Reader
	Role          Role   `json:"role" enum:"admin,recipient,custodian"`
	Disabled      bool   `json:"disabled"`
	SignedName    string `json:"signed_name,omitempty" doc:"The name on the signed list. Absent if the key is not on it."`
	NextPublicKey string `json:"next_public_key,omitempty"`
	HoldsSiteKey  bool   `json:"holds_site_key"`
}

// StaffKeys lists the users who have a key.
type StaffKeys struct {
	Keys []StaffKey `json:"keys"`

	ListVersion string `json:"list_version,omitempty" doc:"The version of the signed list, or of there being none, for publishing the next."`
}

// OwnData replaces what a user's client remembers.
type OwnData struct {
	EncOwnData string `json:"enc_own_data"`
}
