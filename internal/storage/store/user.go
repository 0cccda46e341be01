package store

import (
	"cmp"

	"letterlock/wire"
)

// User is a member of staff with their credentials.
type User struct {
	wire.User
	// UsernameKey is the folded username, by which a user is found.
	UsernameKey   string
	Salt          string
	KDFLogN       int
	AuthDigest    []byte
	PublicKey     string
	EncPrivateKey string
	// AliasKey is a second folded name that signs in, or empty.
	AliasKey    string
	ExternalKey string
	// SignedName is the name under which the key is on the signed list, or empty.
	SignedName string
	// SiteHasList, like HasTOTP, is only read.
	SiteHasList bool
}

const selectUsers = `SELECT id, username, username_key, name, role, disabled, salt, kdf_log_n, auth_digest,
	password_change_needed, claim_by, public_key, enc_private_key, external_key, mail, alias_key, signed_name,
	NOT ` + listsNobody + `, EXISTS (SELECT 1 FROM user_secrets WHERE site_id = $1 AND user_id = users.id AND totp_confirmed = 1)
	FROM users WHERE site_id = $1`

func userColumns(u *User) []any {
	return []any{
		&u.ID, &u.Username, &u.UsernameKey, &u.Name, &u.Role, &u.Disabled, &u.Salt, &u.KDFLogN, &u.AuthDigest,
		&u.PasswordChangeNeeded, &u.ClaimBy, &u.PublicKey, &u.EncPrivateKey, &u.ExternalKey, &u.Mail, &u.AliasKey,
		&u.SignedName, &u.SiteHasList, &u.HasTOTP,
	}
}

// Reader returns the user as items are encrypted to them.
func (u User) Reader() wire.Reader {
	return wire.Reader{ID: u.ID, Name: cmp.Or(u.SignedName, u.Name), PublicKey: u.PublicKey}
}

// Ready reports whether the user is enabled and has a key, which is approved if the site has a signed list.
func (u User) Ready() bool {
	return !u.Disabled && u.PublicKey != "" && (!u.SiteHasList || u.SignedName != "")
}

// String names the user in the audit log.
func (u User) String() string { return u.Name + " (" + u.Username + ")" }

// User returns a user by id.
func (tx *Tx) User(id wire.UserID) (User, error) {
	return queryOne(tx, userColumns, selectUsers+` AND id = $2`, id)
}

// UserNamed returns a user by folded username or alias. An exact match comes
// first, since imported usernames can differ in nothing but case.
func (tx *Tx) UserNamed(exact, folded string) (User, error) {
	return queryOne(tx, userColumns, selectUsers+` AND (username = $2 OR username_key = $3 OR ($3 <> '' AND alias_key = $3))
		ORDER BY username = $2 DESC LIMIT 1`, exact, folded)
}

// Users returns all users, by username.
func (tx *Tx) Users() ([]User, error) {
	return queryAll(tx, userColumns, selectUsers+` ORDER BY username_key`)
}

// PasswordCosts returns every user's kdf_log_n, in order.
func (tx *Tx) PasswordCosts() ([]int, error) {
	return queryAll(tx, single[int], `SELECT kdf_log_n FROM users WHERE site_id = $1 ORDER BY kdf_log_n`)
}

// SaveUser creates or replaces a user.
func (tx *Tx) SaveUser(u User) error {
	return tx.exec(`INSERT INTO users (site_id, id, username, username_key, name, role, disabled, salt, kdf_log_n,
			auth_digest, password_change_needed, claim_by, public_key, enc_private_key, external_key, mail, alias_key, signed_name)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18)
		ON CONFLICT (site_id, id) DO UPDATE SET username = $3, username_key = $4, name = $5, role = $6, disabled = $7,
			salt = $8, kdf_log_n = $9, auth_digest = $10, password_change_needed = $11, claim_by = $12,
			public_key = $13, enc_private_key = $14, external_key = $15, mail = $16, alias_key = $17, signed_name = $18`,
		u.ID, u.Username, u.UsernameKey, u.Name, u.Role, u.Disabled, u.Salt, u.KDFLogN,
		u.AuthDigest, u.PasswordChangeNeeded, u.ClaimBy, u.PublicKey, u.EncPrivateKey, u.ExternalKey, u.Mail, u.AliasKey, u.SignedName)
}

// ReplaceCredentials saves a user whose old locked key must leave no trace, and
// ends their sign-ins except the one with the digest keep.
func (tx *Tx) ReplaceCredentials(u User, keep []byte) error {
	if err := tx.SaveUser(u); err != nil {
		return err
	}
	return tx.erase([]string{endOtherSessions}, u.ID, keep)
}

// DeleteUser deletes a user. Call [Tx.ForgetReader] first.
func (tx *Tx) DeleteUser(id wire.UserID) error {
	return tx.erase([]string{`DELETE FROM users WHERE site_id = $1 AND id = $2`}, id)
}

// ForgetReader deletes a user's private messages, key packets and access to
// reports. With keepPlaintext it spares the unencrypted ones, which need no key.
// A whistleblower's message that the user never read stays, for its author alone, to be sent again.
func (tx *Tx) ForgetReader(id wire.UserID, keepPlaintext bool) error {
	const unspared = ` AND NOT ($3 = 1 AND report_id IN (SELECT id FROM reports WHERE site_id = $1 AND legacy = 1))`
	if !keepPlaintext {
		if err := tx.deletePlaintextOnlyFor(id); err != nil {
			return err
		}
	}
	if err := tx.exec(markUndelivered, id); err != nil {
		return err
	}
	return tx.erase([]string{
		`DELETE FROM items WHERE site_id = $1 AND recipient_id = $2 AND ((kind = 'message' AND undelivered = 0) OR ` +
			isPendingRequest + `)` + unspared,
		`DELETE FROM key_packets WHERE site_id = $1 AND reader = $2` + unspared,
		`DELETE FROM report_recipients WHERE site_id = $1 AND user_id = $2` + unspared,
		deleteInboxKey,
	}, id, keepPlaintext)
}
