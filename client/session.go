package client

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"sync"

	"letterlock/protocol"
	"letterlock/wire"
)

// Session is a sign-in, by a member of staff or by a whistleblower.
type Session struct {
	// User is the zero value for a whistleblower.
	User wire.User
	// ReportID is set only for a whistleblower.
	ReportID protocol.ReportID
	Token    string
	// Key is nil until a new user has set a password, and for an imported report's whistleblower.
	Key *protocol.PrivateKey

	client     *Client
	salt       wire.Salt
	hash       string
	encOwnData string
	// firstSigners holds, by report, the fingerprint of the key that had signed the answers when this session first saw them.
	firstSigners *sync.Map
}

// SignIn signs in a member of staff and unlocks their key.
func (c *Client) SignIn(ctx context.Context, username, password string) (*Session, error) {
	if _, err := c.Site(ctx); err != nil {
		return nil, err
	}
	session := &Session{client: c, firstSigners: new(sync.Map)}
	if err := c.Call(ctx, "POST /auth/salt", wire.SaltRequest{Username: username}, &session.salt); err != nil {
		return nil, err
	}
	var err error
	for _, form := range protocol.PasswordForms(password) {
		if err = session.tryPassword(ctx, username, form); !HasCode(err, "wrong_password") {
			break
		}
	}
	if err != nil {
		return nil, err
	}
	return session, nil
}

func (s *Session) tryPassword(ctx context.Context, username, password string) error {
	secret, err := protocol.Derive(password, s.salt.UserSalt, s.salt.KDFLogN)
	if err != nil {
		return err
	}
	var reply wire.UserSession
	request := wire.UserSignIn{Username: username, AuthTokenHash: secret.Hash}
	err = s.client.Call(ctx, "POST /auth/user", request, &reply)
	if HasCode(err, "totp_needed") && s.client.AskCode != nil {
		if request.TOTPCode, err = s.client.AskCode(ctx); err == nil {
			request.TOTPCode = strings.Join(strings.Fields(request.TOTPCode), "")
			err = s.client.Call(ctx, "POST /auth/user", request, &reply)
		}
	}
	if err != nil {
		return err
	}
	s.User, s.Token, s.hash, s.encOwnData = reply.User, reply.SessionToken, secret.Hash, reply.EncOwnData
	if reply.EncPrivateKey != "" {
		s.Key, err = protocol.UnlockKey(reply.EncPrivateKey, secret.Passphrase)
	}
	return err
}

// SignInByReceipt signs in a whistleblower and unlocks their key.
func (c *Client) SignInByReceipt(ctx context.Context, typed string) (*Session, error) {
	receipt, err := protocol.ParseReceipt(typed)
	if err != nil {
		return nil, err
	}
	site, err := c.Site(ctx)
	if err != nil {
		return nil, err
	}
	secret, err := protocol.Derive(receipt, site.NodeSalt, protocol.ReceiptLogN)
	if err != nil {
		return nil, err
	}
	var reply wire.ReceiptSession
	if err := c.Call(ctx, "POST /auth/receipt", wire.ReceiptSignIn{ReceiptHash: secret.Hash}, &reply); err != nil {
		return nil, err
	}
	if reply.ReportID == "" {
		return nil, errors.New("the reply names no report")
	}
	session := &Session{client: c, firstSigners: new(sync.Map), ReportID: reply.ReportID, Token: reply.SessionToken}
	// An imported report's whistleblower has no key.
	if reply.WBEncPrivateKey != "" {
		if session.Key, err = protocol.UnlockKey(reply.WBEncPrivateKey, secret.Passphrase); err != nil {
			return nil, err
		}
	}
	return session, nil
}

// Call is [Client.Call] with this session's token.
func (s *Session) Call(ctx context.Context, route string, in, out any) error {
	return s.client.call(ctx, http.Header{"Authorization": {"Bearer " + s.Token}}, route, in, out)
}

// SetPassword locks the user's key with a new password. The first time, it makes the key.
func (s *Session) SetPassword(ctx context.Context, password string) error {
	site, err := s.client.Site(ctx)
	if err != nil {
		return err
	}
	secret, err := protocol.Derive(protocol.NormalizePassword(password), s.salt.UserSalt, site.Profile.LogN())
	if err != nil {
		return err
	}
	request := wire.Credentials{OldAuthTokenHash: s.hash, NewAuthTokenHash: secret.Hash, KDFLogN: site.Profile.LogN()}
	key := s.Key
	if key == nil {
		if key, err = protocol.GenerateKey(site.Profile, site.Time); err != nil {
			return err
		}
		if request.PublicKey, err = key.Public().Armor(); err != nil {
			return err
		}
	}
	if request.EncPrivateKey, err = key.Lock(secret.Passphrase); err != nil {
		return err
	}
	if err := s.Call(ctx, "PUT /me/credentials", request, nil); err != nil {
		return err
	}
	s.Key, s.hash, s.User.PasswordChangeNeeded = key, secret.Hash, false
	return nil
}

// SignOut ends the session.
func (s *Session) SignOut(ctx context.Context) error {
	return s.Call(ctx, "DELETE /auth/session", nil, nil)
}

// CreateUser has an admin add an account, which starts with the default password.
func (s *Session) CreateUser(ctx context.Context, user wire.UserDetails) (wire.UserID, error) {
	var created wire.CreatedUser
	err := s.Call(ctx, "POST /admin/users", user, &created)
	return created.ID, err
}

func (s *Session) isWhistleblower() bool { return s.ReportID != "" }
