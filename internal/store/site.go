package store

import (
	"letterlock/protocol"
	"letterlock/wire"
)

// SiteID names a site.
type SiteID int64

// FirstSite is the site that a first start creates.
const FirstSite SiteID = 1

// Site is a site's own row.
type Site struct {
	Settings        wire.Settings
	NodeSalt        string
	Secret          []byte
	DefaultPassword string
	Profile         protocol.Profile
	Statuses        []wire.Status
}

// Site returns the transaction's site.
func (tx *Tx) Site() (Site, error) {
	return queryOne(tx, func(s *Site) []any {
		return []any{jsonColumn{&s.Settings}, &s.NodeSalt, &s.Secret, &s.DefaultPassword, &s.Profile, jsonColumn{&s.Statuses}}
	}, `SELECT settings, node_salt, secret, default_password, profile, statuses FROM sites WHERE id = $1`)
}

// SaveSite creates or updates the transaction's site. Its salt and secret never change.
func (tx *Tx) SaveSite(s Site) error {
	return tx.exec(`INSERT INTO sites (id, settings, node_salt, secret, default_password, profile, statuses)
		VALUES ($1, $2, $3, $4, $5, $6, $7)
		ON CONFLICT (id) DO UPDATE SET settings = $2, default_password = $5, profile = $6, statuses = $7`,
		jsonColumn{s.Settings}, s.NodeSalt, s.Secret, s.DefaultPassword, s.Profile, jsonColumn{s.Statuses})
}
