package api_test

import (
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

var accountPermissions = map[string]permission{
	"GET /site":       {everyone, noInput},
	"POST /auth/salt": {everyone, withBody(wire.SaltRequest{Username: "first"})},
	"POST /auth/user": {everyone, func(s *scene, _ string) (string, any) {
		return "", wire.UserSignIn{Username: "first", AuthTokenHash: s.Secret("first", sitetest.Password).Hash}
	}},
	"POST /auth/receipt": {everyone, func(s *scene, _ string) (string, any) {
		return "", wire.ReceiptSignIn{ReceiptHash: s.report.Request.ReceiptHash}
	}},
	"DELETE /auth/session": {signedIn, noInput},
	"PUT /me/credentials":  {staff, newCredentials},
	"POST /auth/recovery": {everyone, func(s *scene, _ string) (string, any) {
		recovery := s.Recovery("second")
		if !sitetest.Get[wire.Me](s.Fixture, s.As("second"), "/me").HasRecovery {
			Check(s.As("second").Call(s.Ctx, "PUT /me/recovery", recovery, nil))
		}
		return "", wire.RecoverySignIn{Username: "second", RecoveryHash: recovery.RecoveryHash}
	}},
	"GET /me": {staff, noInput},
	"PUT /me/own-data": {claimed, onOwnAccount(func(s *scene, user string) any {
		key := s.As(user).Key
		return wire.OwnData{EncOwnData: s.SealFor(key.Public(), key, protocol.KindOwnData, protocol.OwnData{})}
	})},
	"PUT /me/recovery":         {claimed, onOwnAccount(func(s *scene, user string) any { return s.Recovery(user) })},
	"POST /me/totp":            {claimed, onOwnAccount(passwordProof)},
	"PUT /me/totp":             {claimed, onOwnAccount(func(s *scene, user string) any { return wire.TOTPCode{Code: s.BeginTOTP(user)()} })},
	"POST /me/totp/removal":    {claimed, onOwnAccount(passwordProof)},
	"GET /me/sign-ins":         {claimed, noInput},
	"DELETE /me/sign-ins/{id}": {claimed, func(*scene, string) (string, any) { return "/me/sign-ins/none", nil }},
	"PUT /me/next-key":         {claimed, onOwnAccount(func(s *scene, user string) any { return s.NextKeyRequest(user, s.NewKey()) })},
	"DELETE /me/next-key":      {claimed, noInput},
	"GET /me/next-key/packets": {claimed, noInput},
	"POST /me/next-key/packets": {claimed, onOwnAccount(func(s *scene, user string) any {
		s.BeginNextKey(user)
		return wire.HeldPackets{Packets: []wire.HeldPacket{}}
	})},
	"PUT /me/key": {claimed, onOwnAccount(func(s *scene, user string) any {
		next := s.BeginNextKey(user)
		s.MovePackets(user, next)
		return s.KeyChange(user, next)
	})},
	"GET /me/external-key": {recipients, noInput},
	"PUT /me/external-key": {recipients, withBody(wire.ExternalKey{})},
	"GET /logo": {everyone, func(s *scene, _ string) (string, any) {
		s.SQL(`INSERT INTO logos VALUES (1, $1) ON CONFLICT DO NOTHING`, []byte("GIF89a"))
		return "", nil
	}},
	"GET /me/mail":          {claimed, noInput},
	"PUT /me/mail":          {claimed, withBody(wire.MailChoices{Muted: true})},
	"GET /admin/mail":       {"admin", noInput},
	"POST /admin/mail/test": {"admin", noInput},
}
