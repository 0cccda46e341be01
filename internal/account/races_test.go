package account_test

import (
	"errors"
	"slices"
	"sync"
	"testing"

	"letterlock/client"
	"letterlock/internal/account"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// contest is two requests that were both prepared before either is sent, and a verdict on their outcomes.
type contest struct {
	a, b  func() error
	judge func(a, b error)
}

// race runs a fresh contest in each order, and then several at once.
func race(w *sitetest.Fixture, prepare func() contest) {
	c := prepare()
	a := c.a()
	Check(a)
	c.judge(a, c.b())

	c = prepare()
	b := c.b()
	Check(b)
	c.judge(c.a(), b)

	for round := range 4 {
		c = prepare()
		sides := []func(){func() { a = c.a() }, func() { b = c.b() }}
		var running sync.WaitGroup
		running.Go(sides[round%2])
		running.Go(sides[1-round%2])
		running.Wait()
		c.judge(a, b)
	}
	w.Undamaged()
}

// resume is a new sign-in by the user of an earlier one, with whatever key the password opens.
func resume(w *sitetest.Fixture, earlier *client.Session, password string) *client.Session {
	session, secret := *earlier, w.Secret(earlier.User.Username, password)
	var reply wire.UserSession
	Check(w.Call(w.Ctx, "POST /auth/user", wire.UserSignIn{Username: session.User.Username, AuthTokenHash: secret.Hash}, &reply))
	if session.Token, session.Key = reply.SessionToken, nil; reply.EncPrivateKey != "" {
		session.Key = Must(protocol.UnlockKey(reply.EncPrivateKey, secret.Passphrase))
	}
	return &session
}

func passwordRequest(w *sitetest.Fixture, as *client.Session, from, to string) func() error {
	old, next := w.Secret(as.User.Username, from), w.Secret(as.User.Username, to)
	return w.Request(as, "PUT /me/credentials", wire.Credentials{
		OldAuthTokenHash: old.Hash, NewAuthTokenHash: next.Hash, EncPrivateKey: Must(as.Key.Lock(next.Passphrase)),
	})
}

func reclaim(w *sitetest.Fixture, username string) {
	session, next := resume(w, w.Sessions[username], sitetest.DefaultPassword), w.Secret(username, sitetest.Password)
	w.Equal(session.Key == nil, true)
	session.Key = w.NewKey()
	Check(session.Call(w.Ctx, "PUT /me/credentials", wire.Credentials{
		OldAuthTokenHash: w.Secret(username, sitetest.DefaultPassword).Hash, NewAuthTokenHash: next.Hash,
		PublicKey: Must(session.Key.Public().Armor()), EncPrivateKey: Must(session.Key.Lock(next.Passphrase)),
	}, nil))
	w.Sessions[username] = session
}

func TestACommentDuringAGrantReachesTheNewReader(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	first, report := w.As("first"), w.SendReport(sitetest.Draft())
	want := ""
	race(w, func() contest {
		Check(first.Call(w.Ctx, "DELETE "+report.Path+"/recipients/"+string(w.UserID("outsider")), nil, nil))
		comment := w.SealItem(report.Whistleblower, protocol.KindComment, report.ID, "x", report.Whistleblower, first, w.As("second"))
		return contest{
			a: w.Request(report.Whistleblower, "POST "+report.Path+"/comments", comment),
			b: w.Request(first, "POST "+report.Path+"/recipients", Must(first.PrepareGrant(w.Ctx, report.ID, w.Reader("outsider")))),
			judge: func(commented, granted error) {
				w.Equal(commented == nil, granted != nil)
				w.Refused(errors.Join(commented, granted), 409, "wrong_readers")
				if commented != nil {
					Check(report.Whistleblower.Comment(w.Ctx, report.ID, "x"))
				} else {
					w.Refused(w.As("outsider").Call(w.Ctx, "GET "+report.Path, nil, nil), 404, "not_found")
					Check(first.Grant(w.Ctx, report.ID, w.Reader("outsider"), false))
				}
				want += "|x"
				w.Equal("|"+sitetest.Texts(Must(w.As("outsider").Report(w.Ctx, report.ID)).Comments), want)
			},
		}
	})
}

func TestAResetDuringASendLeavesNothingForTheOldKey(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	race(w, func() contest {
		sealed := Must(w.Seal(w.Ctx, sitetest.Draft(sitetest.Attachment("content"))))
		id := sealed.Request.ID
		return contest{
			a: func() error { return w.Send(w.Ctx, sealed) },
			b: w.ResetRequest("second"),
			judge: func(sent, reset error) {
				Check(reset)
				reclaim(w, "second")
				w.Equal(len(Must(w.As("second").Inbox(w.Ctx))), 0)
				opened, err := w.As("first").Report(w.Ctx, id)
				if sent != nil {
					w.Refused(sent, 409, "wrong_readers")
					w.Refused(err, 404, "not_found")
					// The same user is on the channel again, but with another key.
					w.Refused(w.Send(w.Ctx, sealed), 409, "wrong_readers")
					return
				}
				Check(errors.Join(err, opened.Answers.Err))
				w.Equal(len(opened.Stored.Recipients), 1)
				w.Equal(w.DownloadText(w.As("first"), id, opened.Files[0]), "content")
			},
		}
	})
}

func TestOfTwoPasswordChangesOneWinsWhole(t *testing.T) {
	t.Parallel()
	for name, code := range map[string]string{"one sign-in": "wrong_old_password", "two sign-ins": "signed_out"} {
		t.Run(name, func(t *testing.T) {
			w := sitetest.New(t)
			here, current := w.As("first"), sitetest.Password
			fingerprint := here.Key.Public().Fingerprint()
			race(w, func() contest {
				// The losers' attempts count as wrong guesses, which would be slowed.
				w.SQL(`DELETE FROM wrong_guesses`)
				there := here
				if code == "signed_out" {
					there = resume(w, here, current)
				}
				others := slices.DeleteFunc([]string{sitetest.Password, "another password", "a third password"}, func(p string) bool { return p == current })
				return contest{
					a: passwordRequest(w, here, current, others[0]),
					b: passwordRequest(w, there, current, others[1]),
					judge: func(a, b error) {
						w.Equal(a == nil, b != nil)
						w.Equal(client.HasCode(errors.Join(a, b), code), true)
						if current = others[0]; a != nil {
							current = others[1]
						}
						here = resume(w, here, current)
						w.Equal(here.Key.Public().Fingerprint(), fingerprint)
					},
				}
			})
		})
	}
}

func TestAPasswordChangeNeverOutlivesAReset(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	race(w, func() contest {
		return contest{
			a: passwordRequest(w, w.As("first"), sitetest.Password, "another password"),
			b: w.ResetRequest("first"),
			judge: func(changed, reset error) {
				Check(reset)
				if changed != nil {
					w.Refused(changed, 401, "signed_out")
				}
				reclaim(w, "first")
			},
		}
	})
}

func TestAPasswordChangeDuringAKeyReplacementLocksTheRightKey(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	report := w.SendReport(sitetest.Draft())
	race(w, func() contest {
		w.SQL(`DELETE FROM wrong_guesses`)
		next := w.BeginNextKey("first")
		w.MovePackets("first", next)
		return contest{
			a: passwordRequest(w, w.As("first"), sitetest.Password, "another password"),
			b: w.Request(w.As("first"), "PUT /me/key", w.KeyChange("first", next)),
			judge: func(changed, replaced error) {
				w.Equal(changed == nil, replaced != nil)
				if changed == nil {
					Check(passwordRequest(w, w.As("first"), "another password", sitetest.Password)())
				}
				w.Sessions["first"] = resume(w, w.As("first"), sitetest.Password)
				w.Equal(w.As("first").Key.Public().Fingerprint() == next.Public().Fingerprint(), replaced == nil)
				Check(Must(w.As("first").Report(w.Ctx, report.ID)).Answers.Err)
			},
		}
	})
}

// admitted is the actor of a request whose token has been checked, and whose body is still on its way.
func admitted(w *sitetest.Fixture, username string) account.Staff {
	return Must(w.App.Accounts.Authenticate(w.Ctx, account.NewVisitor(store.FirstSite, "", ""), w.As(username).Token)).(account.Staff)
}

func TestARequestAdmittedJustBeforeADisablingDoesNothing(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	deputy := wire.UserDetails{Username: "deputy", Name: "Deputy", Role: wire.RoleAdmin}
	Must(w.As("admin").CreateUser(w.Ctx, deputy))
	w.Claim("deputy")
	admin, recipient, next := admitted(w, "deputy"), admitted(w, "first"), w.Secret("first", "another password")
	report := w.SendReport(sitetest.Draft())
	operations := map[string]func() error{
		"delete a report": func() error { return w.App.Reports.Delete(w.Ctx, recipient, report.ID) },
		"change the site": func() error {
			return w.App.Sites.SaveSettings(w.Ctx, admin, wire.VersionedSettings{Settings: wire.Settings{Name: "Late"}})
		},
		"set the default password": func() error {
			return w.App.Accounts.SetDefaultPassword(w.Ctx, admin, wire.DefaultPassword{DefaultPassword: "known to them"})
		},
		"drop the next key": func() error { return w.App.Accounts.DropNextKey(w.Ctx, recipient) },
		"create a user": func() error {
			_, err := w.App.Accounts.CreateUser(w.Ctx, admin, wire.NewUser{UserDetails: sitetest.RecipientNamed("late")})
			return err
		},
		"reset a user": func() error { return w.App.Accounts.Reset(w.Ctx, admin, w.UserID("second"), "") },
		"change the password": func() error {
			return w.App.Accounts.SetCredentials(w.Ctx, recipient, wire.Credentials{
				OldAuthTokenHash: w.Proof("first").AuthTokenHash, NewAuthTokenHash: next.Hash, EncPrivateKey: Must(w.As("first").Key.Lock(next.Passphrase)),
			})
		},
	}
	for _, user := range []wire.UserDetails{deputy, sitetest.TemplateStaff[0]} {
		user.Disabled = true
		Check(w.As("admin").Call(w.Ctx, "PUT "+w.UserPath(user.Username), user, nil))
	}
	for name, operation := range operations {
		if err := operation(); !errors.Is(err, account.ErrSignedOut) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
