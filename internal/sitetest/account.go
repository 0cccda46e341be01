package sitetest

import (
	"fmt"
	"net/http"
	"strings"
	"sync"

	"github.com/pquerna/otp/totp"

	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

// SignInError returns only the outcome of a sign-in.
func (w *Fixture) SignInError(username, password string) error {
	_, err := w.SignIn(w.Ctx, username, password)
	return err
}

// RecipientNamed describes a recipient whose name is their username.
func RecipientNamed(name string) wire.UserDetails {
	return wire.UserDetails{Username: name, Name: name, Role: wire.RoleRecipient}
}

// WrongGuess posts without the client's help, so that no proof of work is solved.
func (w *Fixture) WrongGuess(username, proof string) *wire.Problem {
	body := `{"username":"` + username + `","auth_token_hash":"` + strings.Repeat("0", 128) + `"}`
	return w.Raw(http.MethodPost, "/auth/user", http.Header{wire.ProofHeader: {proof}}, body)
}

// RecoveryKey is the one that [Fixture.Recovery] sets.
const RecoveryKey = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"

// Proof shows that a user knows [Password].
func (w *Fixture) Proof(username string) wire.PasswordProof {
	return wire.PasswordProof{AuthTokenHash: w.Secret(username, Password).Hash}
}

// SetSecurity changes the site's profile and its rule on second factors.
func (w *Fixture) SetSecurity(security wire.Security) error {
	return w.As("admin").Call(w.Ctx, "PUT /admin/security", security, nil)
}

// NextKeyRequest announces a user's next key.
func (w *Fixture) NextKeyRequest(username string, next *protocol.PrivateKey) wire.NextKey {
	current := w.As(username).Key
	return wire.NextKey{
		PasswordProof: w.Proof(username), PublicKey: Must(next.Public().Armor()),
		EncNextKey: w.SealFor(current.Public(), current, protocol.KindNextKey, "the private half"),
	}
}

// BeginNextKey makes and announces a user's next key.
func (w *Fixture) BeginNextKey(username string) *protocol.PrivateKey {
	next := w.NewKey()
	Check(w.As(username).Call(w.Ctx, "PUT /me/next-key", w.NextKeyRequest(username, next), nil))
	return next
}

// MovePackets copies all of a user's key packets for their next key.
func (w *Fixture) MovePackets(username string, next *protocol.PrivateKey) {
	for cursor, more := "", true; more; more = cursor != "" {
		page := Get[wire.PacketsToMove](w, w.As(username), "/me/next-key/packets?cursor="+cursor)
		for i, held := range page.Packets {
			page.Packets[i].Packet, _ = w.As(username).Key.Rewrap(held.Packet, next.Public())
		}
		Check(w.As(username).Call(w.Ctx, "POST /me/next-key/packets", page.HeldPackets, nil))
		cursor = page.Next
	}
}

// KeyChange is the request that switches a user to their next key.
func (w *Fixture) KeyChange(username string, next *protocol.PrivateKey) wire.KeyChange {
	secret := w.Secret(username, Password)
	return wire.KeyChange{OldAuthTokenHash: secret.Hash, NewAuthTokenHash: secret.Hash, KDFLogN: 14, EncPrivateKey: Must(next.Lock(secret.Passphrase))}
}

// Recovery is the request that sets [RecoveryKey].
func (w *Fixture) Recovery(username string) wire.Recovery {
	secret := w.Secret(username, RecoveryKey)
	return wire.Recovery{PasswordProof: w.Proof(username), RecoveryHash: secret.Hash, EncPrivateKey: Must(w.As(username).Key.Lock(secret.Passphrase))}
}

// BeginTOTP starts to set up a second factor, and returns what makes its current code.
func (w *Fixture) BeginTOTP(username string) (code func() string) {
	var setup wire.TOTPSetup
	Check(w.As(username).Call(w.Ctx, "POST /me/totp", w.Proof(username), &setup))
	return func() string { return Must(totp.GenerateCode(setup.Secret, w.Now())) }
}

// Secret stretches a user's password.
func (w *Fixture) Secret(username, password string) protocol.Secret {
	var salt wire.Salt
	Check(w.Call(w.Ctx, "POST /auth/salt", wire.SaltRequest{Username: username}, &salt))
	derive, _ := secrets.LoadOrStore(fmt.Sprint(password, salt), sync.OnceValue(func() protocol.Secret {
		return Must(protocol.Derive(password, salt.UserSalt, salt.KDFLogN))
	}))
	return derive.(func() protocol.Secret)()
}

var secrets sync.Map
