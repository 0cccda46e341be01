package store

import (
	"time"

	"letterlock/protocol"
	"letterlock/wire"
)

// Holders counts the users who hold a key to something.
type Holders struct {
	All     int
	Enabled int
}

// Readership says who can open one report and its identity, and until when.
type Readership struct {
	ReportID  protocol.ReportID
	ChannelID wire.ChannelID
	// Plaintext means imported and not encrypted yet.
	Plaintext  bool
	Recipients Holders
	// Unclaimed counts the recipients whose account has the default password.
	Unclaimed     int
	Custodians    Holders
	ExpiresAt     time.Time
	FeedbackDueAt time.Time
}

// Readerships describes every report of the site.
func (tx *Tx) Readerships() ([]Readership, error) {
	return queryAll(tx, func(r *Readership) []any {
		return []any{
			&r.ReportID, &r.ChannelID, &r.Plaintext, &r.ExpiresAt, &r.FeedbackDueAt,
			&r.Recipients.All, &r.Recipients.Enabled, &r.Unclaimed, &r.Custodians.All, &r.Custodians.Enabled,
		}
	}, `SELECT r.id, r.channel_id, r.legacy, r.expires_at, r.feedback_due_at,
			coalesce(recipients.total, 0), coalesce(recipients.enabled, 0), coalesce(recipients.unclaimed, 0),
			coalesce(custodians.total, 0), coalesce(custodians.enabled, 0)
		FROM reports r LEFT JOIN (
			SELECT a.report_id, count(*) AS total, count(*) FILTER (WHERE u.disabled = 0) AS enabled, count(u.claim_by) AS unclaimed
			FROM report_recipients a JOIN users u ON u.site_id = $1 AND u.id = a.user_id
			WHERE a.site_id = $1 GROUP BY a.report_id
		) AS recipients ON recipients.report_id = r.id LEFT JOIN (
			SELECT i.report_id, count(*) AS total, count(*) FILTER (WHERE u.disabled = 0) AS enabled FROM items i
			JOIN key_packets k ON k.site_id = $1 AND k.report_id = i.report_id AND k.item_id = i.id
			JOIN users u ON u.site_id = $1 AND u.id = k.reader AND u.role = 'custodian'
			WHERE i.site_id = $1 AND i.kind = 'identity' GROUP BY i.report_id
		) AS custodians ON custodians.report_id = r.id
		WHERE r.site_id = $1`)
}

// SiteKeyHolders counts the admins who have a copy of the site key.
func (tx *Tx) SiteKeyHolders() (Holders, error) {
	return queryOne(tx, func(h *Holders) []any { return []any{&h.All, &h.Enabled} },
		`SELECT count(*), count(*) FILTER (WHERE u.disabled = 0)
		FROM user_secrets s JOIN users u ON u.site_id = $1 AND u.id = s.user_id WHERE s.site_id = $1 AND s.enc_site_key <> ''`)
}

// MessageCount counts private messages.
type MessageCount struct {
	All int
	// Unread are those from a whistleblower that their recipient can read, and has not.
	Unread int
}

// MessageCount counts the private messages of the whole site.
func (tx *Tx) MessageCount() (MessageCount, error) {
	return queryOne(tx, func(c *MessageCount) []any { return []any{&c.All, &c.Unread} },
		`SELECT count(*), count(*) FILTER (WHERE i.author_key = '' AND i.sequence > a.read_sequence) FROM items i
		LEFT JOIN key_packets k ON k.site_id = $1 AND k.report_id = i.report_id AND k.item_id = i.id AND k.reader = i.recipient_id
		LEFT JOIN report_recipients a ON a.site_id = $1 AND a.report_id = i.report_id AND a.user_id = k.reader
		WHERE i.site_id = $1 AND i.kind = 'message'`)
}

// FileCount counts the files of the whole site.
func (tx *Tx) FileCount() (int, error) {
	return queryOne(tx, single[int], `SELECT count(*) FROM items WHERE site_id = $1 AND kind = 'file'`)
}

// HoldsKeys reports whether a user can read a report, or guards an identity.
func (tx *Tx) HoldsKeys(user wire.UserID) (bool, error) {
	return queryOne(tx, single[bool], `SELECT EXISTS (SELECT 1 FROM report_recipients WHERE site_id = $1 AND user_id = $2)
		OR EXISTS (SELECT 1 FROM items i
			JOIN key_packets k ON k.site_id = $1 AND k.report_id = i.report_id AND k.item_id = i.id AND k.reader = $2
			WHERE i.site_id = $1 AND i.kind = 'identity')`, user)
}
