package account_test

import (
	"fmt"
	"strings"
	"testing"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func TestAnOlderPageCannotEnableADisabledAccount(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	path := w.UserPath("first")
	older := sitetest.Get[wire.UserDetails](w, w.As("admin"), path)
	disabled := older
	disabled.Disabled = true
	for range 2 {
		Check(w.AsAdmin("PUT "+path, disabled))
	}
	older.Mail = new("first@example.org")
	w.Refused(w.AsAdmin("PUT "+path, older), 409, "changed_meanwhile")
	w.Refused(w.SignInError("first", sitetest.Password), 401, "account_disabled")

	older = sitetest.Get[wire.UserDetails](w, w.As("admin"), path)
	w.ChangeChannel(func(c *wire.ChannelDetails) { c.RecipientIDs = []wire.UserID{} })
	w.Refused(w.AsAdmin("PUT "+path, older), 409, "changed_meanwhile")
	older.Version = ""
	Check(w.AsAdmin("PUT "+path, older))
}

func TestARepeatedRequestCreatesOneUser(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	user := wire.NewUser{ID: protocol.NewID[wire.UserID](), UserDetails: sitetest.RecipientNamed("new")}
	for _, want := range []string{"user_created new (new) recipient; channel_recipient_added General new (new)", ""} {
		w.Equal(w.Audited(func() {
			var created wire.CreatedUser
			Check(w.As("admin").Call(w.Ctx, "POST /admin/users", user, &created))
			w.Equal(created.ID, user.ID)
		}), want)
	}
	user.Mail = new("new@example.org")
	w.Refused(w.AsAdmin("POST /admin/users", user), 409, "id_in_use")
	user.ID = w.UserID("first")
	w.Refused(w.AsAdmin("POST /admin/users", user), 409, "id_in_use")
}

func TestTheAuditLogSaysWhatChangedOfAUser(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	path := w.UserPath("first")
	for _, step := range []struct {
		change func(*wire.UserDetails)
		want   string
	}{
		{func(*wire.UserDetails) {}, ""},
		{func(u *wire.UserDetails) { u.Disabled = true }, "user_disabled First (first)"},
		{func(u *wire.UserDetails) { u.Mail = new("first@example.org") }, "user_changed First (first) mail"},
		{func(u *wire.UserDetails) { u.Disabled = false }, "user_enabled First (first)"},
		{func(u *wire.UserDetails) { u.Name = "Chief" }, "user_renamed Chief (first) First (first)"},
		{
			func(u *wire.UserDetails) { u.Role = wire.RoleAdmin },
			"channel_recipient_removed General Chief (first); user_role_changed Chief (first) admin",
		},
	} {
		details := sitetest.Get[wire.UserDetails](w, w.As("admin"), path)
		step.change(&details)
		w.Equal(w.Audited(func() { Check(w.AsAdmin("PUT "+path, details)) }), step.want)
	}
	w.Equal(w.Audited(func() { Check(w.AsAdmin("DELETE "+path+"/totp", nil)) }), "")
}

func TestTheDefaultPasswordIsTrimmedAndVersioned(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	const route = "PUT /admin/default-password"
	current := func() wire.DefaultPassword {
		return sitetest.Get[wire.DefaultPassword](w, w.As("admin"), "/admin/default-password")
	}
	Must(w.As("admin").CreateUser(w.Ctx, sitetest.RecipientNamed("new")))
	pasted := wire.DefaultPassword{DefaultPassword: "\u200eas it was pasted \u00a0", Version: current().Version}
	for _, want := range []string{"default_password_changed", ""} {
		w.Equal(w.Audited(func() { Check(w.AsAdmin(route, pasted)) }), want)
	}
	w.Equal(current().DefaultPassword, "as it was pasted")
	Check(w.SignInError("new", "as it was pasted"))
	pasted.DefaultPassword = "from an older page"
	w.Refused(w.AsAdmin(route, pasted), 409, "changed_meanwhile")
	w.Refused(w.AsAdmin(route, wire.DefaultPassword{DefaultPassword: "nine long "}), 422, "invalid")
	Check(w.AsAdmin(route, wire.DefaultPassword{DefaultPassword: "ten places "}))

	w.SQL(`UPDATE sites SET default_password = 'from an earlier release '`)
	Must(w.As("admin").CreateUser(w.Ctx, sitetest.RecipientNamed("later")))
	Check(w.SignInError("later", "from an earlier release "))
}

func TestAnUnfinishedRecoveryLeavesTheAccountAsItWas(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	recovery := w.Recovery("first")
	Check(w.As("first").Call(w.Ctx, "PUT /me/recovery", recovery, nil))
	var reply wire.UserSession
	Check(w.Call(w.Ctx, "POST /auth/recovery", wire.RecoverySignIn{Username: "first", RecoveryHash: recovery.RecoveryHash}, &reply))
	recovering := *w.As("first")
	recovering.Token = reply.SessionToken
	w.Equal(reply.User.PasswordChangeNeeded, true)
	w.Equal(sitetest.Get[wire.Me](w, &recovering, "/me").User.PasswordChangeNeeded, true)

	users := sitetest.Get[wire.Users](w, w.As("admin"), "/admin/users")
	w.Equal(strings.Contains(fmt.Sprintf("%+v", users), "PasswordChangeNeeded:true"), false)
	Must(w.As("first").Inbox(w.Ctx))
	Must(Must(w.SignIn(w.Ctx, "first", sitetest.Password)).Inbox(w.Ctx))
	w.Refused(recovering.Call(w.Ctx, "GET /reports", nil, nil), 403, "password_change_needed")

	chosen := w.Secret("first", "a new one")
	credentials := wire.Credentials{
		OldAuthTokenHash: recovery.RecoveryHash, NewAuthTokenHash: chosen.Hash, EncPrivateKey: Must(recovering.Key.Lock(chosen.Passphrase)),
	}
	w.Refused(w.As("first").Call(w.Ctx, "PUT /me/credentials", credentials, nil), 403, "wrong_old_password")
	Check(recovering.Call(w.Ctx, "PUT /me/credentials", credentials, nil))
	Must(recovering.Inbox(w.Ctx))
}
