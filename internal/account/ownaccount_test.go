package account_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"letterlock/client"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func addTOTP(w *sitetest.Fixture, username string) (code func() string) {
	code = w.BeginTOTP(username)
	Check(w.As(username).Call(w.Ctx, "PUT /me/totp", wire.TOTPCode{Code: code()}, nil))
	return code
}

func signInWithCode(w *sitetest.Fixture, code string) error {
	const username = "first"
	return w.Call(w.Ctx, "POST /auth/user", wire.UserSignIn{Username: username, AuthTokenHash: w.Proof(username).AuthTokenHash, TOTPCode: code}, nil)
}

// bodyVersion returns the SEIPD version of a stored item.
func bodyVersion(armored string) byte {
	body := Must(protocol.ParseMessage(armored)).Body
	if body[1] >= 192 && body[1] < 224 {
		return body[3]
	}
	return body[2]
}

func TestASiteThatSwitchesProfileMidway(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	old := w.SendReport(sitetest.Draft(sitetest.Attachment("from before")))
	Check(w.SetSecurity(wire.Security{Profile: protocol.Modern}))
	Must(w.As("admin").CreateUser(w.Ctx, wire.UserDetails{Username: "third", Name: "Third", Role: wire.RoleRecipient}))
	third := Must(w.SignIn(w.Ctx, "third", sitetest.DefaultPassword))
	w.Refused(third.SetPassword(w.Ctx, sitetest.DefaultPassword), 422, "same_password")
	third = w.Claim("third")
	var salt wire.Salt
	Check(w.Call(w.Ctx, "POST /auth/salt", wire.SaltRequest{Username: "third"}, &salt))
	w.Equal(salt.KDFLogN, 17)
	w.Equal(len(third.Key.Public().Fingerprint()), 64)

	mixed, onlyModern := w.SendReport(sitetest.Draft(sitetest.Attachment("mixed"))), sitetest.Draft(sitetest.Attachment("modern"))
	onlyModern.RecipientIDs = []wire.UserID{third.User.ID}
	modern := w.SendReport(onlyModern)
	w.Equal(bodyVersion(mixed.Request.EncAnswers), byte(1))
	w.Equal(bodyVersion(modern.Request.EncAnswers), byte(2))
	w.Equal(bodyVersion(modern.Request.Files[0].EncBody), byte(2))
	w.Equal(strings.ContainsAny(mixed.Receipt+modern.Receipt, "ABCDEFGHJKMNPQRSTVWXYZ"), true)
	Must(w.SignInByReceipt(w.Ctx, strings.NewReplacer("0", "o", "1", "l").Replace(strings.ToLower(modern.Receipt))))

	Check(w.As("first").Grant(w.Ctx, old.ID, w.Reader("third"), false))
	Check(third.Grant(w.Ctx, modern.ID, w.Reader("first"), false))
	for content, report := range map[string]sitetest.SentReport{"from before": old, "mixed": mixed, "modern": modern} {
		Check(report.Whistleblower.Comment(w.Ctx, report.ID, "one"))
		Check(third.Comment(w.Ctx, report.ID, "two"))
		Check(w.As("first").Comment(w.Ctx, report.ID, "three"))
		w.Equal(sitetest.Texts(Must(Must(w.SignInByReceipt(w.Ctx, report.Receipt)).Report(w.Ctx, report.ID)).Comments), "one|two|three")
		for _, reader := range []*client.Session{third, w.As("first")} {
			opened := Must(reader.Report(w.Ctx, report.ID))
			w.Equal(sitetest.Texts(opened.Comments), "one|two|three")
			w.Equal(w.DownloadText(reader, report.ID, opened.Files[0]), content)
		}
	}
}

func TestDecoysHaveTheCostsOfRealAccounts(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	slowDecoys := func() (count int) {
		for i := range 200 {
			var salt wire.Salt
			Check(w.Call(w.Ctx, "POST /auth/salt", wire.SaltRequest{Username: fmt.Sprint("nobody", i)}, &salt))
			count += (salt.KDFLogN - 14) / 3
		}
		return count
	}
	w.Equal(slowDecoys(), 0)
	w.SQL(`UPDATE users SET kdf_log_n = 17 WHERE role = 'recipient'`)
	w.Equal(slowDecoys() > 60 && slowDecoys() < 180, true)
	w.SQL(`UPDATE users SET kdf_log_n = 17`)
	w.Equal(slowDecoys(), 200)
}

func TestReplacingAKeyKeepsEveryReport(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	siteKey, first := w.NewKey(), w.As("first")
	w.Publish(siteKey)
	report := w.SendReport(sitetest.Draft(sitetest.Attachment("content")))
	Check(first.Message(w.Ctx, report.ID, first.User.ID, "private"))
	for range 210 {
		Check(first.Note(w.Ctx, report.ID, "n"))
	}
	Check(first.Call(w.Ctx, "PUT /me/recovery", w.Recovery("first"), nil))
	elsewhere, before := Must(w.SignIn(w.Ctx, "first", sitetest.Password)), sitetest.Get[wire.Me](w, first, "/me")

	next := w.BeginNextKey("first")
	change := w.KeyChange("first", next)
	w.MovePackets("first", next)
	w.Refused(first.Call(w.Ctx, "PUT /me/key", change, nil), 409, "next_key_not_signed")
	w.Publish(siteKey)
	Check(report.Whistleblower.Comment(w.Ctx, report.ID, "meanwhile"))
	w.Refused(first.Call(w.Ctx, "PUT /me/key", change, nil), 409, "packets_remain")
	stray := sitetest.Get[wire.PacketsToMove](w, first, "/me/next-key/packets")
	w.Equal(stray.Total, 1)
	w.Refused(first.Call(w.Ctx, "POST /me/next-key/packets", stray.HeldPackets, nil), 422, "not_encrypted")
	w.MovePackets("first", next)
	for range 2 {
		Check(first.Call(w.Ctx, "PUT /me/key", change, nil))
	}

	w.Refused(elsewhere.Call(w.Ctx, "GET /me", nil, nil), 401, "signed_out")
	w.Equal(w.Holds(sitetest.SecretLines(before.EncPrivateKey)...), false)
	w.Equal(w.Holds(stray.Packets[0].Packet), false)
	first = Must(w.SignIn(w.Ctx, "first", sitetest.Password))
	w.Equal(first.Key.Public().Fingerprint(), next.Public().Fingerprint())
	w.Equal(sitetest.Get[wire.Me](w, first, "/me").HasRecovery, false)
	Check(Must(w.ByLink(siteKey).SignInByReceipt(w.Ctx, report.Receipt)).Comment(w.Ctx, report.ID, "after"))
	opened := Must(first.Report(w.Ctx, report.ID))
	w.Equal(sitetest.Texts(opened.Comments)+"|"+sitetest.Texts(opened.Messages), "meanwhile|after|private")
	w.Equal(strings.Count(sitetest.Texts(opened.Notes), "n"), 210)
	w.Equal(w.DownloadText(first, report.ID, opened.Files[0]), "content")
}

func TestARecoveryKeyOnlySetsANewPassword(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, recovery, code := w.SendReport(sitetest.Draft()), w.Recovery("first"), addTOTP(w, "first")
	wrongPassword := recovery
	wrongPassword.PasswordProof = w.Proof("second")
	w.Refused(w.As("first").Call(w.Ctx, "PUT /me/recovery", wrongPassword, nil), 403, "wrong_old_password")
	Check(w.As("first").Call(w.Ctx, "PUT /me/recovery", recovery, nil))

	var reply wire.UserSession
	recoverAs := func(username, hash, code string) error {
		return w.Call(w.Ctx, "POST /auth/recovery", wire.RecoverySignIn{Username: username, RecoveryHash: hash, TOTPCode: code}, &reply)
	}
	w.Refused(recoverAs("first", recovery.AuthTokenHash, ""), 401, "wrong_recovery_key")
	w.Refused(recoverAs("second", recovery.RecoveryHash, ""), 401, "wrong_recovery_key")
	w.Refused(recoverAs("nobody", recovery.RecoveryHash, ""), 401, "wrong_recovery_key")
	w.Refused(recoverAs("first", recovery.RecoveryHash, ""), 401, "totp_needed")
	session := *w.As("first")
	w.Ahead.Add(int64(time.Minute))
	Check(recoverAs("first", recovery.RecoveryHash, code()))
	session.Token = reply.SessionToken
	w.Refused(session.Call(w.Ctx, "GET /reports", nil, nil), 403, "password_change_needed")
	key, chosen := Must(protocol.UnlockKey(reply.EncPrivateKey, w.Secret("first", sitetest.RecoveryKey).Passphrase)), w.Secret("first", "a new one")
	Check(session.Call(w.Ctx, "PUT /me/credentials", wire.Credentials{
		OldAuthTokenHash: recovery.RecoveryHash, NewAuthTokenHash: chosen.Hash, EncPrivateKey: Must(key.Lock(chosen.Passphrase)),
	}, nil))
	w.Ahead.Add(int64(time.Minute))
	w.AskCode = func(context.Context) (string, error) { return code()[:3] + " " + code()[3:], nil }
	Check(Must(Must(w.SignIn(w.Ctx, "first", "a new one")).Report(w.Ctx, report.ID)).Answers.Err)

	Check(w.As("admin").Call(w.Ctx, "POST "+w.UserPath("first")+"/reset", nil, nil))
	w.Refused(recoverAs("first", recovery.RecoveryHash, ""), 401, "wrong_recovery_key")
	w.Equal(w.Holds(sitetest.SecretLines(recovery.EncPrivateKey)...), false)
}

func TestACodeWorksOnceAndCannotBeGuessed(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	// The start of a time step, so that none ends during the test.
	w.Ahead.Add(int64(time.Until(time.Now().Truncate(30 * time.Second).Add(31 * time.Second))))
	elsewhere := Must(w.SignIn(w.Ctx, "first", sitetest.Password))
	code := addTOTP(w, "first")
	w.Refused(elsewhere.Call(w.Ctx, "GET /me", nil, nil), 401, "signed_out")
	w.Refused(w.As("first").Call(w.Ctx, "POST /me/totp", w.Proof("first"), nil), 409, "has_totp")
	w.Refused(signInWithCode(w, ""), 401, "totp_needed")
	w.Refused(signInWithCode(w, code()), 403, "wrong_code")

	w.Wait(time.Minute)
	stale := code()
	w.Wait(2 * time.Minute)
	w.Refused(signInWithCode(w, stale), 403, "wrong_code")
	used := code()
	w.Wait(30 * time.Second)
	Check(signInWithCode(w, used))
	for range 3 {
		w.Refused(signInWithCode(w, used), 403, "wrong_code")
	}
	w.Refused(signInWithCode(w, code()), 429, "too_many_codes")
	w.Wait(15 * time.Minute)
	Check(signInWithCode(w, code()))
}

func TestARequiredSecondFactor(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	required := wire.Security{Profile: protocol.Classic, RequireTOTP: true}
	w.Refused(w.SetSecurity(required), 409, "own_totp_first")
	addTOTP(w, "admin")
	Check(w.SetSecurity(required))
	inbox := func() error { return w.As("first").Call(w.Ctx, "GET /reports", nil, nil) }
	w.Refused(inbox(), 403, "totp_setup_needed")
	w.BeginTOTP("first")
	w.Refused(inbox(), 403, "totp_setup_needed")
	addTOTP(w, "first")
	Check(inbox())
	Check(w.As("admin").Call(w.Ctx, "DELETE "+w.UserPath("first")+"/totp", nil, nil))
	w.Refused(inbox(), 403, "totp_setup_needed")
	Check(signInWithCode(w, ""))
}

func TestEndingASignIn(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.Wait(sitetest.Day)
	here, there := w.As("first"), Must(w.SignIn(w.Ctx, "first", sitetest.Password))
	signIns := sitetest.Get[wire.SignIns](w, here, "/me/sign-ins").SignIns
	w.Equal(len(signIns), 2)
	for _, signIn := range signIns {
		Check(w.As("second").Call(w.Ctx, "DELETE /me/sign-ins/"+signIn.ID, nil, nil))
		if !signIn.Current {
			Check(here.Call(w.Ctx, "DELETE /me/sign-ins/"+signIn.ID, nil, nil))
		}
	}
	w.Equal(len(sitetest.Get[wire.SignIns](w, here, "/me/sign-ins").SignIns), 1)
	w.Wait(time.Hour)
	w.Sweep()
	w.Refused(there.Call(w.Ctx, "GET /reports", nil, nil), 401, "sign_in_ended")
}
