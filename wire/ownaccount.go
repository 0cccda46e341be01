package wire

import (
	"time"

	"letterlock/protocol"
)

// Me is the caller's own account.
type Me struct {
	User          User   `json:"user"`
	EncPrivateKey string `json:"enc_private_key" doc:"Empty until the user has made a key."`
	EncOwnData    string `json:"enc_own_data,omitempty"`
	EncSiteKey    string `json:"enc_site_key,omitempty" doc:"For an admin who holds the site key."`
	EncNextKey    string `json:"enc_next_key,omitempty" doc:"While the user is replacing their key."`
	AwaitsSigning bool   `json:"awaits_signing,omitempty" doc:"The user's newest key is not on the site's signed list."`
	HasRecovery   bool   `json:"has_recovery_key,omitempty"`
	TOTPRequired  bool   `json:"totp_required,omitempty" doc:"Until they have a second factor, the user can only set one up."`
}

// PasswordProof shows that whoever holds a token also knows the password.
type PasswordProof struct {
	AuthTokenHash string `json:"auth_token_hash" pattern:"^[0-9a-f]{128}$"`
}

// Recovery sets or removes a recovery key.
type Recovery struct {
	PasswordProof
	RecoveryHash  string `json:"recovery_hash,omitempty" pattern:"^[0-9a-f]{128}$" doc:"Absent to remove the recovery key."`
	EncPrivateKey string `json:"enc_private_key,omitempty" doc:"The user's key, locked with the recovery key."`
}

// RecoverySignIn signs in a user who has forgotten their password.
type RecoverySignIn struct {
	Username     string `json:"username" minLength:"1" maxLength:"254"`
	RecoveryHash string `json:"recovery_hash" pattern:"^[0-9a-f]{128}$"`
	TOTPCode     string `json:"totp_code,omitempty" pattern:"^[0-9]{6}$"`
}

// TOTPSetup is a new second factor. No later reply holds its secret.
type TOTPSetup struct {
	Secret string `json:"secret" doc:"In base32."`
	QRCode []byte `json:"qr_code" doc:"A PNG of the otpauth address."`
}

// TOTPCode is what an authenticator app shows.
type TOTPCode struct {
	Code string `json:"totp_code" pattern:"^[0-9]{6}$"`
}

// SignIn is one of a user's current sign-ins.
type SignIn struct {
	ID        string    `json:"id"`
	CreatedAt time.Time `json:"created_at"`
	ExpiresAt time.Time `json:"expires_at" doc:"When it ends unless it is used."`
	Current   bool      `json:"current"`
}

// SignIns lists a user's sign-ins, newest first.
type SignIns struct {
	SignIns []SignIn `json:"sign_ins"`
}

// NextKey begins to replace a user's key.
type NextKey struct {
	PasswordProof
	PublicKey  string `json:"public_key"`
	EncNextKey string `json:"enc_next_key" doc:"The new private key, as an item for the current one."`
}

// HeldPacket is one of a user's key packets.
type HeldPacket struct {
	ReportID protocol.ReportID `json:"report_id" maxLength:"64"`
	KeyPacket
}

// HeldPackets is a batch of a user's key packets.
type HeldPackets struct {
	Packets []HeldPacket `json:"packets" maxItems:"200"`
}

// PacketsToMove is one page of the key packets that the next key has no copy of.
type PacketsToMove struct {
	HeldPackets
	Next  string `json:"next" doc:"The cursor of the next page; empty on the last."`
	Total int    `json:"total,omitempty" doc:"On the first page, how many there are in all."`
}

// KeyChange puts a user's next key in the place of their current one.
type KeyChange struct {
	OldAuthTokenHash string `json:"old_auth_token_hash" pattern:"^[0-9a-f]{128}$"`
	NewAuthTokenHash string `json:"new_auth_token_hash" pattern:"^[0-9a-f]{128}$" doc:"It may be the same as the old one."`
	KDFLogN          int    `json:"kdf_log_n" minimum:"14" maximum:"18"`
	EncPrivateKey    string `json:"enc_private_key" doc:"The next key, locked."`
	EncOwnData       string `json:"enc_own_data,omitempty" doc:"Needed if the user has any."`
	EncSiteKey       string `json:"enc_site_key,omitempty" doc:"Needed if the user holds the site key."`
}
