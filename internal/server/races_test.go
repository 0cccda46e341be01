package server_test

import (
	"errors"
	"slices"
	"sync"
	"testing"

	"letterlock/client"
	"letterlock/internal/account"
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
func (w *world) race(prepare func() contest) {
	c := prepare()
	a := c.a()
	check(a)
	c.judge(a, c.b())

	c = prepare()
	b := c.b()
	check(b)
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
	w.undamaged()
}

func (w *world) request(as *client.Session, route string, body any) func() error {
	return func() error { return as.Call(w.ctx, route, body, nil) }
}

func (w *world) resetRequest(username string) func() error {
	return w.request(w.as("admin"), "POST "+w.userPath(username)+"/reset", nil)
}

// resume is a new sign-in by the user of an earlier one, with whatever key the password opens.
func (w *world) resume(earlier *client.Session, password string) *client.Session {
	session, secret := *earlier, w.secret(earlier.User.Username, password)
	var reply wire.UserSession
	check(w.Call(w.ctx, "POST /auth/user", wire.UserSignIn{Username: session.User.Username, AuthTokenHash: secret.Hash}, &reply))
	if session.Token, session.Key = reply.SessionToken, nil; reply.EncPrivateKey != "" {
		session.Key = must(protocol.UnlockKey(reply.EncPrivateKey, secret.Passphrase))
	}
	return &session
}

func (w *world) passwordRequest(as *client.Session, from, to string) func() error {
	old, next := w.secret(as.User.Username, from), w.secret(as.User.Username, to)
	return w.request(as, "PUT /me/credentials", wire.Credentials{
		OldAuthTokenHash: old.Hash, NewAuthTokenHash: next.Hash, EncPrivateKey: must(as.Key.Lock(next.Passphrase)),
	})
}

func (w *world) reclaim(username string) {
	session, next := w.resume(w.sessions[username], defaultPassword), w.secret(username, password)
	w.equal(session.Key == nil, true)
	session.Key = w.newKey()
	check(session.Call(w.ctx, "PUT /me/credentials", wire.Credentials{
		OldAuthTokenHash: w.secret(username, defaultPassword).Hash, NewAuthTokenHash: next.Hash,
		PublicKey: must(session.Key.Public().Armor()), EncPrivateKey: must(session.Key.Lock(next.Passphrase)),
	}, nil))
	w.sessions[username] = session
}

func TestACommentDuringAGrantReachesTheNewReader(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.quickKeys()
	first, report := w.as("first"), w.send(draft())
	want := ""
	w.race(func() contest {
		check(first.Call(w.ctx, "DELETE "+report.path+"/recipients/"+string(w.id("outsider")), nil, nil))
		comment := w.item(report.whistleblower, protocol.KindComment, report.id, "x", report.whistleblower, first, w.as("second"))
		return contest{
			a: w.request(report.whistleblower, "POST "+report.path+"/comments", comment),
			b: w.request(first, "POST "+report.path+"/recipients", must(first.PrepareGrant(w.ctx, report.id, w.reader("outsider")))),
			judge: func(commented, granted error) {
				w.equal(commented == nil, granted != nil)
				w.refused(errors.Join(commented, granted), 409, "wrong_readers")
				if commented != nil {
					check(report.whistleblower.Comment(w.ctx, report.id, "x"))
				} else {
					w.refused(w.as("outsider").Call(w.ctx, "GET "+report.path, nil, nil), 404, "not_found")
					check(first.Grant(w.ctx, report.id, w.reader("outsider"), false))
				}
				want += "|x"
				w.equal("|"+texts(must(w.as("outsider").Report(w.ctx, report.id)).Comments), want)
			},
		}
	})
}

func TestAResetDuringASendLeavesNothingForTheOldKey(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.quickKeys()
	w.race(func() contest {
		sealed := must(w.Seal(w.ctx, draft(attachment("content"))))
		id := sealed.Request.ID
		return contest{
			a: func() error { return w.Send(w.ctx, sealed) },
			b: w.resetRequest("second"),
			judge: func(sent, reset error) {
				check(reset)
				w.reclaim("second")
				w.equal(len(must(w.as("second").Inbox(w.ctx))), 0)
				opened, err := w.as("first").Report(w.ctx, id)
				if sent != nil {
					w.refused(sent, 409, "wrong_readers")
					w.refused(err, 404, "not_found")
					// The same user is on the channel again, but with another key.
					w.refused(w.Send(w.ctx, sealed), 409, "wrong_readers")
					return
				}
				check(errors.Join(err, opened.Answers.Err))
				w.equal(len(opened.Stored.Recipients), 1)
				w.equal(w.download(w.as("first"), id, opened.Files[0]), "content")
			},
		}
	})
}

func TestOfTwoPasswordChangesOneWinsWhole(t *testing.T) {
	t.Parallel()
	for name, code := range map[string]string{"one sign-in": "wrong_old_password", "two sign-ins": "signed_out"} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			here, current := w.as("first"), password
			fingerprint := here.Key.Public().Fingerprint()
			w.race(func() contest {
				// The losers' attempts count as wrong guesses, which would be slowed.
				w.sql(`DELETE FROM wrong_guesses`)
				there := here
				if code == "signed_out" {
					there = w.resume(here, current)
				}
				others := slices.DeleteFunc([]string{password, "another password", "a third password"}, func(p string) bool { return p == current })
				return contest{
					a: w.passwordRequest(here, current, others[0]),
					b: w.passwordRequest(there, current, others[1]),
					judge: func(a, b error) {
						w.equal(a == nil, b != nil)
						w.equal(client.HasCode(errors.Join(a, b), code), true)
						if current = others[0]; a != nil {
							current = others[1]
						}
						here = w.resume(here, current)
						w.equal(here.Key.Public().Fingerprint(), fingerprint)
					},
				}
			})
		})
	}
}

func TestAPasswordChangeNeverOutlivesAReset(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.race(func() contest {
		return contest{
			a: w.passwordRequest(w.as("first"), password, "another password"),
			b: w.resetRequest("first"),
			judge: func(changed, reset error) {
				check(reset)
				if changed != nil {
					w.refused(changed, 401, "signed_out")
				}
				w.reclaim("first")
			},
		}
	})
}

func TestAPasswordChangeDuringAKeyReplacementLocksTheRightKey(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.quickKeys()
	report := w.send(draft())
	w.race(func() contest {
		w.sql(`DELETE FROM wrong_guesses`)
		next := w.beginNextKey("first")
		w.movePackets("first", next)
		return contest{
			a: w.passwordRequest(w.as("first"), password, "another password"),
			b: w.request(w.as("first"), "PUT /me/key", w.keyChange("first", next)),
			judge: func(changed, replaced error) {
				w.equal(changed == nil, replaced != nil)
				if changed == nil {
					check(w.passwordRequest(w.as("first"), "another password", password)())
				}
				w.sessions["first"] = w.resume(w.as("first"), password)
				w.equal(w.as("first").Key.Public().Fingerprint() == next.Public().Fingerprint(), replaced == nil)
				check(must(w.as("first").Report(w.ctx, report.id)).Answers.Err)
			},
		}
	})
}

// admitted is the actor of a request whose token has been checked, and whose body is still on its way.
func (w *world) admitted(username string) account.Actor {
	return must(w.app.Accounts.Authenticate(w.ctx, account.Actor{Site: store.FirstSite}, w.as(username).Token))
}

func TestARequestAdmittedJustBeforeADisablingDoesNothing(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	deputy := wire.UserDetails{Username: "deputy", Name: "Deputy", Role: wire.RoleAdmin}
	must(w.as("admin").CreateUser(w.ctx, deputy))
	w.claim("deputy")
	admin, recipient, next := w.admitted("deputy"), w.admitted("first"), w.secret("first", "another password")
	report := w.send(draft())
	operations := map[string]func() error{
		"delete a report": func() error { return w.app.Reports.Delete(w.ctx, recipient, report.id) },
		"change the site": func() error { return w.app.Sites.SaveSettings(w.ctx, admin, wire.Settings{Name: "Late"}) },
		"set the default password": func() error {
			return w.app.Accounts.SetDefaultPassword(w.ctx, admin, wire.DefaultPassword{DefaultPassword: "known to them"})
		},
		"drop the next key": func() error { return w.app.Accounts.DropNextKey(w.ctx, recipient) },
		"create a user": func() error {
			_, err := w.app.Accounts.CreateUser(w.ctx, admin, recipientNamed("late"))
			return err
		},
		"reset a user": func() error { return w.app.Accounts.Reset(w.ctx, admin, w.id("second")) },
		"change the password": func() error {
			return w.app.Accounts.SetCredentials(w.ctx, recipient, wire.Credentials{
				OldAuthTokenHash: w.proof("first").AuthTokenHash, NewAuthTokenHash: next.Hash, EncPrivateKey: must(w.as("first").Key.Lock(next.Passphrase)),
			})
		},
	}
	for _, user := range []wire.UserDetails{deputy, templateStaff[0]} {
		user.Disabled = true
		check(w.as("admin").Call(w.ctx, "PUT "+w.userPath(user.Username), user, nil))
	}
	for name, operation := range operations {
		if err := operation(); !errors.Is(err, account.ErrSignedOut) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
