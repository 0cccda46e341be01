package account_test

import (
	"errors"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"letterlock/client"
	"letterlock/internal/account"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func TestPasswordChangeKeepsTheKeyAndEndsOtherSignIns(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	var before wire.UserSession
	Check(w.Call(w.Ctx, "POST /auth/user", wire.UserSignIn{Username: "first", AuthTokenHash: w.Secret("first", sitetest.Password).Hash}, &before))
	elsewhere := Must(w.SignIn(w.Ctx, "first", sitetest.Password))
	w.Equal(w.Holds(sitetest.SecretLines(before.EncPrivateKey)...), true)

	Check(w.As("first").SetPassword(w.Ctx, "bla\u030abærgrød pa\u030a Ærø"))

	Must(w.As("first").Inbox(w.Ctx))
	w.Refused(elsewhere.Call(w.Ctx, "GET /reports", nil, nil), 401, "signed_out")
	w.Refused(w.SignInError("first", sitetest.Password), 401, "wrong_password")
	w.Equal(w.Holds(sitetest.SecretLines(before.EncPrivateKey)...), false)
	again := Must(w.SignIn(w.Ctx, " FIRST ", "blåbærgrød på Ærø"))
	w.Equal(Must(again.Report(w.Ctx, report.ID)).Answers.Body["summary"], "A title")
}

func TestCredentialsAreCheckedAndRepeatable(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	me, next := w.As("first"), w.Secret("first", "another password")
	good := wire.Credentials{
		OldAuthTokenHash: w.Secret("first", sitetest.Password).Hash, NewAuthTokenHash: next.Hash, EncPrivateKey: Must(me.Key.Lock(next.Passphrase)),
	}
	put := func(as *client.Session, change func(*wire.Credentials)) error {
		body := good
		change(&body)
		return as.Call(w.Ctx, "PUT /me/credentials", body, nil)
	}
	otherPublic, otherLocked := Must(w.As("second").Key.Public().Armor()), Must(w.As("second").Key.Lock("x"))
	w.Refused(put(me, func(c *wire.Credentials) { c.OldAuthTokenHash = strings.Repeat("0", 128) }), 403, "wrong_old_password")
	w.Refused(put(me, func(c *wire.Credentials) { c.NewAuthTokenHash = c.OldAuthTokenHash }), 422, "same_password")
	w.Refused(put(me, func(c *wire.Credentials) { c.NewAuthTokenHash = w.Secret("first", sitetest.DefaultPassword).Hash }), 422, "same_password")
	w.Refused(put(me, func(c *wire.Credentials) { c.EncPrivateKey = otherLocked }), 422, "bad_key")
	w.Refused(put(me, func(c *wire.Credentials) { c.PublicKey, c.EncPrivateKey = otherPublic, otherLocked }), 409, "second_public_key")
	w.Refused(put(me, func(c *wire.Credentials) { c.KDFLogN = 13 }), 422, "invalid")
	Check(w.SignInError("first", sitetest.Password))

	for range 2 {
		Check(put(me, func(*wire.Credentials) {}))
	}
	Check(w.SignInError("first", "another password"))

	Must(w.As("admin").CreateUser(w.Ctx, sitetest.RecipientNamed("new")))
	unclaimed := Must(w.SignIn(w.Ctx, "new", sitetest.DefaultPassword))
	good.OldAuthTokenHash = w.Secret("new", sitetest.DefaultPassword).Hash
	w.Refused(put(unclaimed, func(*wire.Credentials) {}), 422, "bad_key")
	w.Refused(put(unclaimed, func(c *wire.Credentials) { c.PublicKey, c.EncPrivateKey = otherPublic, otherLocked }), 409, "key_in_use")
}

func TestSaltDoesNotTellWhoExists(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	salt := func(username string) (salt wire.Salt) {
		Check(w.Call(w.Ctx, "POST /auth/salt", wire.SaltRequest{Username: username}, &salt))
		return salt
	}
	decoy, genuine := salt("nobody"), salt("first")
	w.Equal(salt("NOBODY"), decoy)
	w.Equal(salt("somebody") == decoy, false)
	w.Equal(len(decoy.UserSalt), len(genuine.UserSalt))
	w.Equal(decoy.KDFLogN, genuine.KDFLogN)
	w.Refused(w.SignInError("nobody", sitetest.Password), 401, "wrong_password")
	Must(w.As("admin").CreateUser(w.Ctx, sitetest.RecipientNamed("nobody")))
	w.Equal(salt("nobody"), decoy)
}

func TestAStolenDatabaseSignsNobodyIn(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, secret := w.SendReport(sitetest.Draft()), w.Secret("first", sitetest.Password)
	for _, text := range []string{secret.Hash, secret.Passphrase, report.Request.ReceiptHash, report.Whistleblower.Token, w.As("first").Token} {
		w.Equal(w.Holds([]byte(text)), false)
	}
	w.Equal(w.Holds(account.Digest(secret.Hash)), true)
}

func TestUnclaimedAccountLapsesAndFollowsTheDefaultPassword(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	id := Must(w.As("admin").CreateUser(w.Ctx, sitetest.RecipientNamed("new")))
	Check(w.As("admin").Call(w.Ctx, "PUT /admin/default-password", wire.DefaultPassword{DefaultPassword: "pa\u030a second thoughts"}, nil))
	w.Refused(w.SignInError("new", sitetest.DefaultPassword), 401, "wrong_password")
	w.Wait(7*sitetest.Day - time.Minute)
	Check(w.SignInError("new", "på second thoughts"))
	w.Wait(time.Minute)
	w.Refused(w.SignInError("new", "på second thoughts"), 401, "account_lapsed")
	Check(w.As("admin").Call(w.Ctx, "POST /admin/users/"+string(id)+"/reset", nil, nil))
	Check(w.SignInError("new", "på second thoughts"))
}

func TestSignInEndsWhenIdleOrOld(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	idle, busy := Must(w.SignIn(w.Ctx, "first", sitetest.Password)), Must(w.SignIn(w.Ctx, "first", sitetest.Password))
	for range 35 {
		w.Wait(20 * time.Minute)
		Must(busy.Inbox(w.Ctx))
	}
	w.Refused(idle.Call(w.Ctx, "GET /reports", nil, nil), 401, "signed_out")
	w.Wait(21 * time.Minute)
	w.Refused(busy.Call(w.Ctx, "GET /reports", nil, nil), 401, "signed_out")
}

func TestEditingUsers(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	edit := func(path string, details wire.UserDetails) error {
		return w.As("admin").Call(w.Ctx, "PUT "+path, details, nil)
	}
	first := w.UserPath("first")
	w.Refused(edit(first, sitetest.RecipientNamed("SECOND")), 409, "username_taken")
	w.Refused(edit(first, sitetest.RecipientNamed("two\nlines")), 422, "invalid")
	w.Refused(edit(first, wire.UserDetails{Username: "first", Name: "First", Role: wire.RoleAdmin}), 409, "user_has_reports")
	w.Refused(edit(w.UserPath("admin"), sitetest.RecipientNamed("admin")), 409, "own_account")
	w.Refused(w.As("admin").Call(w.Ctx, "DELETE "+w.UserPath("admin"), nil, nil), 409, "own_account")

	Check(edit(first, wire.UserDetails{Username: "first", Name: "First", Role: wire.RoleRecipient, Disabled: true}))
	w.Refused(w.As("first").Call(w.Ctx, "GET /reports", nil, nil), 401, "signed_out")
	w.Refused(w.SignInError("first", sitetest.Password), 401, "account_disabled")
	w.Equal(len(Must(w.Site(w.Ctx)).Channels[0].Recipients), 1)
	Check(report.Whistleblower.Comment(w.Ctx, report.ID, "meanwhile"))

	Check(edit(first, sitetest.RecipientNamed("renamed")))
	w.Equal(sitetest.Texts(Must(w.As("renamed").Report(w.Ctx, report.ID)).Comments), "meanwhile")
	w.Equal(len(Must(w.Site(w.Ctx)).Channels[0].Recipients), 2)
}

func TestResetAndDeletionTakeOnlyThatUsersShare(t *testing.T) {
	t.Parallel()
	for _, route := range []string{"POST %/reset", "DELETE %"} {
		t.Run(route, func(t *testing.T) {
			w := sitetest.New(t)
			first, second := w.As("first"), w.As("second")
			report := w.SendReport(sitetest.Draft(sitetest.Attachment("content")))
			alone := sitetest.Draft()
			alone.RecipientIDs = []wire.UserID{first.User.ID}
			orphan := w.SendReport(alone)
			Check(first.Comment(w.Ctx, report.ID, "by first"))
			Check(first.Message(w.Ctx, report.ID, first.User.ID, "private with first"))
			Check(report.Whistleblower.Message(w.Ctx, report.ID, second.User.ID, "private with second"))
			var before wire.UserSession
			Check(w.Call(w.Ctx, "POST /auth/user", wire.UserSignIn{Username: "first", AuthTokenHash: w.Secret("first", sitetest.Password).Hash}, &before))
			answers := Must(protocol.ParseMessage(Must(first.Report(w.Ctx, report.ID)).Stored.EncAnswers))
			gone := append(sitetest.SecretLines(before.EncPrivateKey), Must(answers.KeyPackets([]*protocol.PublicKey{first.Key.Public()}))...)
			w.Equal(w.Holds(gone...), true)
			w.Equal(sitetest.Get[wire.Impact](w, w.As("admin"), w.UserPath("first")+"/impact"), wire.Impact{Reports: 2, LastRecipientReports: 1})

			Check(w.As("admin").Call(w.Ctx, strings.Replace(route, "%", w.UserPath("first"), 1), nil, nil))

			w.Equal(w.Holds(gone...), false)
			w.Refused(first.Call(w.Ctx, "GET /reports", nil, nil), 401, "signed_out")
			w.Refused(w.SignInError("first", sitetest.Password), 401, "wrong_password")
			kept := Must(second.Report(w.Ctx, report.ID))
			w.Equal(sitetest.Texts(kept.Comments), "by first")
			w.Equal(w.DownloadText(second, report.ID, kept.Files[0]), "content")
			w.Equal(sitetest.Texts(Must(report.Whistleblower.Report(w.Ctx, report.ID)).Messages), "private with second")
			Check(report.Whistleblower.Comment(w.Ctx, report.ID, "afterwards"))
			w.Refused(orphan.Whistleblower.Comment(w.Ctx, orphan.ID, "anyone?"), 409, "no_recipients")
			if strings.HasSuffix(route, "reset") {
				w.Equal(len(Must(w.Claim("first").Inbox(w.Ctx))), 0)
			}
		})
	}
}

func TestWrongGuessesAreSlowedButTheOwnerGetsIn(t *testing.T) {
	t.Parallel()
	for _, username := range []string{"first", "nobody"} {
		t.Run(username, func(t *testing.T) {
			t.Parallel()
			w := sitetest.New(t)
			for range 9 {
				w.Refused(w.WrongGuess(username, ""), 401, "wrong_password")
			}
			// With the clock set back, the queue stays full for as long as the test takes.
			w.Wait(-10 * time.Minute)
			var flood sync.WaitGroup
			problems := make([]*wire.Problem, 20)
			for i := range problems {
				flood.Go(func() { problems[i] = w.WrongGuess(username, "") })
			}
			flood.Wait()
			for _, problem := range problems {
				w.Refused(problem, 429, "proof_needed")
			}
			Check(w.SignInError("first", sitetest.Password))

			proof := Must(protocol.SolveProof(w.Ctx, problems[0].Challenge, problems[0].Difficulty))
			w.Refused(w.WrongGuess(username, "9"+proof), 429, "proof_needed")
			w.Refused(w.WrongGuess(username, proof), 401, "wrong_password")
			w.Refused(w.WrongGuess(username, proof), 429, "proof_needed")

			w.Wait(time.Hour)
			w.Refused(w.WrongGuess(username, ""), 401, "wrong_password")
		})
	}
}

func TestWrongReceiptsAreSlowedButTheOwnerGetsIn(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	guess := func() error {
		return w.Raw(http.MethodPost, "/auth/receipt", http.Header{}, `{"receipt_hash":"`+strings.Repeat("0", 128)+`"}`)
	}
	for range 21 {
		w.Refused(guess(), 401, "wrong_receipt")
	}
	w.Wait(-10 * time.Minute)
	w.Refused(guess(), 429, "proof_needed")
	Must(w.SignInByReceipt(w.Ctx, report.Receipt))
	_, err := w.SignInByReceipt(w.Ctx, "123")
	w.Equal(errors.Is(err, protocol.ErrReceiptFormat), true)
}

func TestStaffCannotTestGuessesAtTheDefaultPassword(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	me, guess := w.As("first"), w.Secret("first", sitetest.DefaultPassword)
	put := func(old, lockedKey string) error {
		return me.Call(w.Ctx, "PUT /me/credentials", wire.Credentials{OldAuthTokenHash: old, NewAuthTokenHash: guess.Hash, EncPrivateKey: lockedKey}, nil)
	}
	w.Refused(put(strings.Repeat("0", 128), Must(me.Key.Lock(guess.Passphrase))), 403, "wrong_old_password")
	w.Refused(put(w.Secret("first", sitetest.Password).Hash, Must(w.As("second").Key.Lock("x"))), 422, "bad_key")
}

func TestAPastedMarkAroundAUsernameDoesNotMatter(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	const pasted = "\u200eNewcomer\u200f"
	created := Must(w.As("admin").CreateUser(w.Ctx, sitetest.RecipientNamed(pasted)))
	for _, name := range []string{pasted, "newcomer"} {
		w.Equal(Must(w.SignIn(w.Ctx, name, sitetest.DefaultPassword)).User.ID, created)
	}
	// The first release stored the marks.
	w.SQL(`UPDATE users SET username = $1, username_key = $2 WHERE id = $3`, pasted, "\u200enewcomer\u200f", string(created))
	w.Equal(Must(w.SignIn(w.Ctx, "\u200eNEWCOMER\u200f", sitetest.DefaultPassword)).User.ID, created)
}
