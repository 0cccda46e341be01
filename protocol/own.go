package protocol

// The kinds of item that belong to an account, and not to a report.
const (
	// KindOwnData holds [OwnData]. Its owner signs it and is its only reader.
	KindOwnData Kind = "own_data"
	// KindNextKey holds the armored private key that is to replace its owner's.
	KindNextKey Kind = "next_key"
	// KindSiteKey holds the armored site key for one admin. The site key signs it.
	KindSiteKey Kind = "site_key"
)

// OwnData is what a member of staff's client remembers between sign-ins.
type OwnData struct {
	SiteKey Fingerprint `json:"site_key,omitempty"`
}

// AccountPlace returns the place of an item that belongs to an account.
func AccountPlace(kind Kind) Place { return Place{Kind: kind} }

// CheckSoleReader fails unless armored is an item that is encrypted to this key and no other.
func (k *PublicKey) CheckSoleReader(armored string) error {
	message, err := ParseMessage(armored)
	if err != nil {
		return err
	}
	_, err = message.KeyPackets([]*PublicKey{k})
	return err
}
