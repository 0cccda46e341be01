package store

import (
	"time"

	"letterlock/protocol"
	"letterlock/wire"
)

// isPendingRequest is a condition on a row of items.
const isPendingRequest = `EXISTS (SELECT 1 FROM identity_requests q
	WHERE q.site_id = $1 AND q.report_id = items.report_id AND q.id = items.id AND q.state = 'pending')`

// requestsOfCustodian selects from the requests, q, and their items, i, that the custodian $2 can read.
const requestsOfCustodian = `FROM identity_requests q
	JOIN items i ON i.site_id = $1 AND i.report_id = q.report_id AND i.id = q.id
	JOIN key_packets k ON k.site_id = $1 AND k.report_id = q.report_id AND k.item_id = q.id AND k.reader = $2
	WHERE q.site_id = $1`

// IdentityCustodians returns the custodians who hold the outer key of a report's identity.
func (tx *Tx) IdentityCustodians(report protocol.ReportID) ([]wire.Reader, error) {
	return queryAll(tx, readerColumns, `SELECT u.id, `+shownName+`, u.public_key FROM items i
		JOIN key_packets k ON k.site_id = $1 AND k.report_id = $2 AND k.item_id = i.id
		JOIN users u ON u.site_id = $1 AND u.id = k.reader AND u.role = 'custodian'
		WHERE i.site_id = $1 AND i.report_id = $2 AND i.kind = 'identity' ORDER BY u.name, u.id`, report)
}

// DeleteIdentity deletes a report's identity and the requests for it, but not who was given it.
func (tx *Tx) DeleteIdentity(report protocol.ReportID) error {
	return tx.erase([]string{`DELETE FROM items WHERE site_id = $1 AND report_id = $2
		AND kind IN ('identity', 'identity_key', 'identity_request')`}, report)
}

// Disclosures lists who was given a report's identity, in order.
func (tx *Tx) Disclosures(report protocol.ReportID) ([]wire.Disclosure, error) {
	return queryAll(tx, func(d *wire.Disclosure) []any { return []any{&d.Name, &d.At} },
		`SELECT name, given_at FROM identity_disclosures WHERE site_id = $1 AND report_id = $2 ORDER BY given_at, name`, report)
}

// AddDisclosure records the first time that a recipient was given a report's identity.
func (tx *Tx) AddDisclosure(report protocol.ReportID, to wire.Reader, at time.Time) error {
	return tx.exec(`INSERT INTO identity_disclosures (site_id, report_id, user_id, name, given_at) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT DO NOTHING`, report, to.ID, to.Name, at)
}

// IdentityRequest returns one request.
func (tx *Tx) IdentityRequest(report protocol.ReportID, id protocol.ItemID) (wire.IdentityRequest, error) {
	return queryOne(tx, func(r *wire.IdentityRequest) []any {
		return []any{&r.ID, &r.State, &r.DecidedBy, &r.DecidedAt, &r.Sequence}
	}, `SELECT q.id, q.state, q.decided_by, q.decided_at, CASE WHEN q.announced = 1 THEN i.sequence ELSE 0 END
		FROM identity_requests q JOIN items i ON i.site_id = $1 AND i.report_id = $2 AND i.id = q.id
		WHERE q.site_id = $1 AND q.report_id = $2 AND q.id = $3`, report, id)
}

// SaveIdentityRequest creates or decides a request.
func (tx *Tx) SaveIdentityRequest(report protocol.ReportID, r wire.IdentityRequest) error {
	return tx.exec(`INSERT INTO identity_requests (site_id, report_id, id, state, decided_by, decided_at)
		VALUES ($1, $2, $3, $4, $5, $6)
		ON CONFLICT (site_id, report_id, id) DO UPDATE SET state = $4, decided_by = $5, decided_at = $6`,
		report, r.ID, r.State, r.DecidedBy, r.DecidedAt)
}

// AnnounceDecision gives a decided request the next sequence of its report, which no read mark covers.
func (tx *Tx) AnnounceDecision(report protocol.ReportID, id protocol.ItemID) error {
	sequence, err := tx.nextSequence(report)
	if err != nil {
		return err
	}
	return tx.execEach([]string{
		`UPDATE items SET sequence = $4 WHERE site_id = $1 AND report_id = $2 AND id = $3`,
		`UPDATE identity_requests SET announced = 1 WHERE site_id = $1 AND report_id = $2 AND id = $3`,
	}, report, id, sequence)
}

// PendingRequestsFor lists up to limit of the requests that wait for a custodian, in the order of [Tx.RequestsFor].
func (tx *Tx) PendingRequestsFor(custodian wire.UserID, limit int) ([]protocol.ItemID, error) {
	return queryAll(tx, single[protocol.ItemID], `SELECT q.id `+requestsOfCustodian+` AND q.state = 'pending'
		ORDER BY i.created_at DESC, i.sequence DESC LIMIT $3`, custodian, limit)
}

// RequestsFor lists up to limit of the requests that a custodian can read: pending ones first, then the newest.
func (tx *Tx) RequestsFor(custodian wire.UserID, limit int) ([]protocol.Place, error) {
	return queryAll(tx, func(p *protocol.Place) []any { return []any{&p.ReportID, &p.ID} },
		`SELECT q.report_id, q.id `+requestsOfCustodian+`
		ORDER BY q.state = 'pending' DESC, i.created_at DESC, i.sequence DESC LIMIT $3`, custodian, limit)
}
