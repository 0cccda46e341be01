package store

// These reach across sites, so that a request or a command can find its own. They ignore the transaction's site.

// Host is one name of a site.
type Host struct {
	Name string
	Site SiteID
}

// SiteNamed returns the site that has a host name.
func (tx *Tx) SiteNamed(host string) (SiteID, error) {
	return queryOne(tx, single[SiteID], `SELECT site_id FROM site_hosts WHERE $1 >= 0 AND host = $2`, host)
}

// AllHosts lists every site's names, in order.
func (tx *Tx) AllHosts() ([]Host, error) {
	return queryAll(tx, func(h *Host) []any { return []any{&h.Name, &h.Site} }, `SELECT host, site_id FROM site_hosts WHERE $1 >= 0 ORDER BY host`)
}

// HasOtherSites reports whether the transaction's site is not the only one.
func (tx *Tx) HasOtherSites() (bool, error) {
	return queryOne(tx, single[bool], `SELECT EXISTS (SELECT 1 FROM sites WHERE id <> $1)`)
}

// Hosts lists the names of the transaction's site.
func (tx *Tx) Hosts() ([]string, error) {
	return queryAll(tx, single[string], `SELECT host FROM site_hosts WHERE site_id = $1 ORDER BY host`)
}

// AddHost gives the transaction's site a name that no site has.
func (tx *Tx) AddHost(host string) error {
	return tx.exec(`INSERT INTO site_hosts (site_id, host) VALUES ($1, $2)`, host)
}

// RemoveHost takes a name from the transaction's site, and with it its certificate's key.
func (tx *Tx) RemoveHost(host string) error {
	return tx.erase([]string{`DELETE FROM site_hosts WHERE site_id = $1 AND host = $2`}, host)
}

// DeleteSite deletes the transaction's site with all its rows. The first site keeps the reminder to scrub.
func (tx *Tx) DeleteSite() error {
	tx.erased = true
	return tx.execEach([]string{
		`DELETE FROM reports WHERE site_id = $1`,
		`DELETE FROM sites WHERE id = $1`,
		`UPDATE sites SET unscrubbed = unscrubbed + 1 WHERE id = 1 AND id <> $1`,
	})
}
