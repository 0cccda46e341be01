package store

import (
	"errors"

	"letterlock/internal/fault"
	"letterlock/wire"
)

// listsNobody holds on a site without a signed list, where no key needs approval.
const listsNobody = `NOT EXISTS (SELECT 1 FROM signed_lists WHERE site_id = $1)`

// shownName is the name of the user u that a verifying client will accept.
const shownName = `coalesce(nullif(u.signed_name, ''), u.name)`

func signedListColumns(l *wire.SignedList) []any { return []any{&l.SiteKey, &l.Document, &l.Signature} }

// SignedList returns the site's list, or nil.
func (tx *Tx) SignedList() (*wire.SignedList, error) {
	list, err := queryOne(tx, signedListColumns, `SELECT site_key, document, signature FROM signed_lists WHERE site_id = $1`)
	if errors.Is(err, fault.NotFound) {
		return nil, nil
	}
	return &list, err
}

// ReplaceSignedList stores a list, and forgets whom the one before it approved.
func (tx *Tx) ReplaceSignedList(list wire.SignedList) error {
	err := tx.execEach([]string{
		`DELETE FROM signed_lists WHERE site_id = $1`,
		`DELETE FROM signed_members WHERE site_id = $1`,
		`UPDATE users SET signed_name = '' WHERE site_id = $1`,
		`UPDATE user_secrets SET next_key_signed = 0 WHERE site_id = $1`,
	})
	if err != nil {
		return err
	}
	return tx.exec(`INSERT INTO signed_lists (site_id, site_key, document, signature) VALUES ($1, $2, $3, $4)`,
		list.SiteKey, list.Document, list.Signature)
}

// AddSignedMember records that the list has a user's key under a channel.
func (tx *Tx) AddSignedMember(channel wire.ChannelID, user wire.UserID) error {
	return tx.exec(`INSERT INTO signed_members (site_id, channel_id, user_id) VALUES ($1, $2, $3)`, channel, user)
}

// DeleteSiteKeyCopies takes the site key from every admin.
func (tx *Tx) DeleteSiteKeyCopies() error {
	return tx.erase([]string{`UPDATE user_secrets SET enc_site_key = '' WHERE site_id = $1`})
}
