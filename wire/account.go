package wire

import (
	"time"

	"letterlock/protocol"
)

// UserID names a member of staff.
type UserID string

// Role is what a member of staff may do.
type Role string

// The roles.
const (
	RoleAdmin     Role = "admin"
	RoleRecipient Role = "recipient"
	RoleCustodian Role = "custodian"
)

// SaltRequest is the first step of a staff sign-in.
type SaltRequest struct {
	Username string `json:"username" minLength:"1" maxLength:"254"`
}

// Salt tells a client how to stretch a user's password.
type Salt struct {
	UserSalt string `json:"user_salt"`
	KDFLogN  int    `json:"kdf_log_n"`
}

// UserSignIn is the second step of a staff sign-in.
type UserSignIn struct {
	Username      string `json:"username" minLength:"1" maxLength:"254"`
	AuthTokenHash string `json:"auth_token_hash" pattern:"^[0-9a-f]{128}$"`
	TOTPCode      string `json:"totp_code,omitempty" pattern:"^[0-9]{6}$" doc:"Needed after the refusal totp_needed."`
}

// UserSession is a successful staff sign-in.
type UserSession struct {
	SessionToken string `json:"session_token"`
	Me
}

// ReceiptSignIn is a whistleblower's sign-in.
type ReceiptSignIn struct {
	ReceiptHash string `json:"receipt_hash" pattern:"^[0-9a-f]{128}$"`
}

// ReceiptSession is a successful sign-in by receipt.
type ReceiptSession struct {
	SessionToken    string            `json:"session_token"`
	ReportID        protocol.ReportID `json:"report_id"`
	WBEncPrivateKey string            `json:"wb_enc_private_key" doc:"Empty for a legacy report."`
}

// Credentials sets a new password, and the first time a key pair.
type Credentials struct {
	OldAuthTokenHash string `json:"old_auth_token_hash" pattern:"^[0-9a-f]{128}$" doc:"After a sign-in by recovery key, its recovery_hash."`
	NewAuthTokenHash string `json:"new_auth_token_hash" pattern:"^[0-9a-f]{128}$"`
	EncPrivateKey    string `json:"enc_private_key"`
	PublicKey        string `json:"public_key,omitempty" doc:"Only when the user has no key yet."`
	KDFLogN          int    `json:"kdf_log_n,omitempty" minimum:"14" maximum:"18" doc:"The cost of the new hash. Unchanged if absent."`
}

// User is a member of staff, as they and the admins see them.
type User struct {
	ID                   UserID    `json:"id"`
	Username             string    `json:"username"`
	Name                 string    `json:"name"`
	Role                 Role      `json:"role" enum:"admin,recipient,custodian"`
	Mail                 string    `json:"mail,omitempty" doc:"Where notices go."`
	Disabled             bool      `json:"disabled"`
	PasswordChangeNeeded bool      `json:"password_change_needed"`
	HasTOTP              bool      `json:"has_totp,omitempty"`
	ClaimBy              time.Time `json:"claim_by,omitzero" doc:"When the default password stops working for this account."`
}

// Users lists a site's staff.
type Users struct {
	Users []User `json:"users"`
}

// UserDetails is the part of a user that an admin edits.
type UserDetails struct {
	Username string `json:"username" minLength:"1" maxLength:"254"`
	Name     string `json:"name" minLength:"1" maxLength:"200"`
	Role     Role   `json:"role" enum:"admin,recipient,custodian"`
	Disabled bool   `json:"disabled,omitempty"`
	// Mail is nil when absent, which differs from no address.
	Mail *string `json:"mail,omitempty" maxLength:"254" doc:"Where notices go. Unchanged if absent, and removed if empty."`
	// ChannelIDs is nil when absent, which differs from an empty list.
	ChannelIDs []ChannelID `json:"channel_ids,omitzero" maxItems:"200" doc:"If absent, a new recipient joins the first channel and an existing one stays where they are."`

	Version string `json:"version,omitempty" maxLength:"64" doc:"Send back the one that was read, and a save over a newer one is refused."`
}

// NewUser is a user to be created.
type NewUser struct {
	ID UserID `json:"id,omitempty" pattern:"^[0-9a-f]{32}$" doc:"Random. With it, a repeated request creates no second user."`
	UserDetails
}

// CreatedUser names a new user.
type CreatedUser struct {
	ID UserID `json:"id"`
}

// Impact says what resetting or deleting a user would destroy.
type Impact struct {
	Reports                    int `json:"reports" doc:"Encrypted reports that the user can read."`
	LastRecipientReports       int `json:"last_recipient_reports" doc:"Of those, the ones that no other enabled recipient can read."`
	LegacyReports              int `json:"legacy_reports" doc:"Unencrypted, imported reports, which a reset leaves with the account."`
	LastRecipientLegacyReports int `json:"last_recipient_legacy_reports" doc:"Of those, the ones that no other enabled recipient can read."`
	Identities                 int `json:"identities" doc:"Identities whose outer key the user holds as a custodian."`
	LastCustodianIdentities    int `json:"last_custodian_identities" doc:"Of those, the ones that have no other enabled custodian."`
}

// DefaultPassword is the password of new and reset accounts.
type DefaultPassword struct {
	DefaultPassword string `json:"default_password" minLength:"10" maxLength:"200" doc:"Spaces and invisible marks at its ends are dropped."`
	Version         string `json:"version,omitempty" maxLength:"64" doc:"Send back the one that was read, and a save over a newer one is refused."`
}
