package store

import (
	"crypto/hmac"
	"crypto/sha256"

	"letterlock/wire"
)

// SiteID names a site.
type SiteID int64

// NoSite binds a transaction that looks across all sites. Only statements that say so find anything in it.
const NoSite SiteID = 0

// FirstSite is the site that a first start creates.
const FirstSite SiteID = 1

// Site is a site's own row.
type Site struct {
	Settings        wire.Settings
	NodeSalt        string
	Secret          []byte
	DefaultPassword string
	wire.Security
	Languages []string
	Statuses  []wire.Status
}

// Site returns the transaction's site.
func (tx *Tx) Site() (Site, error) {
	return queryOne(tx, func(s *Site) []any {
		return []any{jsonColumn{&s.Settings}, &s.NodeSalt, &s.Secret, &s.DefaultPassword, &s.Profile, jsonColumn{&s.Statuses}, jsonColumn{&s.Languages}, &s.RequireTOTP}
	}, `SELECT settings, node_salt, secret, default_password, profile, statuses, languages, require_totp FROM sites WHERE id = $1`)
}

// SaveSite creates or updates the transaction's site. Its salt and secret never change.
func (tx *Tx) SaveSite(s Site) error {
	return tx.exec(`INSERT INTO sites (id, settings, node_salt, secret, default_password, profile, statuses, languages, require_totp)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
		ON CONFLICT (id) DO UPDATE SET settings = $2, default_password = $5, profile = $6, statuses = $7, languages = $8, require_totp = $9`,
		jsonColumn{s.Settings}, s.NodeSalt, s.Secret, s.DefaultPassword, s.Profile, jsonColumn{s.Statuses}, jsonColumn{s.Languages}, s.RequireTOTP)
}

// Logo returns the site's logo.
func (tx *Tx) Logo() ([]byte, error) {
	return queryOne(tx, single[[]byte], `SELECT image FROM logos WHERE site_id = $1`)
}

// SaveLogo replaces the site's logo, or removes it if image is nil.
func (tx *Tx) SaveLogo(image []byte) error {
	if err := tx.exec(`DELETE FROM logos WHERE site_id = $1`); err != nil || image == nil {
		return err
	}
	return tx.exec(`INSERT INTO logos (site_id, image) VALUES ($1, $2)`, image)
}

// MAC hashes text under the site's secret, separately for each purpose.
func (site Site) MAC(purpose, text string) []byte {
	mac := hmac.New(sha256.New, site.Secret)
	mac.Write([]byte("letterlock/v1/" + purpose + "\x00" + text))
	return mac.Sum(nil)
}
