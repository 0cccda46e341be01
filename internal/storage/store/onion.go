package store

import "letterlock/wire"

// Onion returns the site's onion address, if it has one, and who must use it.
func (tx *Tx) Onion() (wire.Onion, error) {
	return queryOne(tx, func(o *wire.Onion) []any { return []any{&o.Address, jsonColumn{&o.Roles}} },
		`SELECT coalesce(address, ''), onion_only FROM sites LEFT JOIN onion_keys ON site_id = id WHERE id = $1`)
}

// SaveOnionOnly sets who must use the onion address.
func (tx *Tx) SaveOnionOnly(roles []wire.Role) error {
	return tx.exec(`UPDATE sites SET onion_only = $2 WHERE id = $1`, jsonColumn{append([]wire.Role{}, roles...)})
}

// OnionKey returns the private key of the site's onion address.
func (tx *Tx) OnionKey() (string, error) {
	return queryOne(tx, single[string], `SELECT private_key FROM onion_keys WHERE site_id = $1`)
}

// AddOnionKey does nothing if the site has a key already.
func (tx *Tx) AddOnionKey(address, key string) error {
	return tx.exec(`INSERT INTO onion_keys (site_id, address, private_key) VALUES ($1, $2, $3) ON CONFLICT (site_id) DO NOTHING`, address, key)
}
