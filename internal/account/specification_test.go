package account_test

import (
	"crypto/sha512"
	"encoding/hex"
	"fmt"
	"testing"

	"golang.org/x/crypto/scrypt"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

// These tests take the steps of the 2016 specification with its own formulas and field names.

func byTheFormula(secret string, salt any) (passphrase, hash string) {
	key := Must(scrypt.Key([]byte(secret), []byte(salt.(string)), 1<<14, 8, 1, 64))
	sum := sha512.Sum512(key)
	return hex.EncodeToString(key), hex.EncodeToString(sum[:])
}

type fields = map[string]any

func exchange(w *sitetest.Fixture, route string, request any) (reply fields) {
	Check(w.Call(w.Ctx, route, request, &reply))
	return reply
}

func TestNewAndResetAccountsHaveTheDefaultPasswordAndNoKey(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	saltOf := func(username string) any {
		return exchange(w, "POST /auth/salt", fields{"username": username})["user_salt"]
	}
	offered := func() int { return len(Must(w.Site(w.Ctx)).Channels[0].Recipients) }
	saltBeforeReset, offeredBefore := saltOf("first"), offered()
	Must(w.As("admin").CreateUser(w.Ctx, sitetest.RecipientNamed("new")))
	Check(w.As("admin").Call(w.Ctx, "POST "+w.UserPath("first")+"/reset", nil, nil))

	w.Equal(saltOf("first"), saltBeforeReset)
	w.Equal(saltOf("new") == saltBeforeReset, false)
	w.Equal(offered(), offeredBefore-1)
	for _, username := range []string{"new", "first"} {
		_, hash := byTheFormula(sitetest.DefaultPassword, saltOf(username))
		reply := exchange(w, "POST /auth/user", fields{"username": username, "auth_token_hash": hash})
		w.Equal(reply["user"].(fields)["password_change_needed"], true)
		w.Equal(reply["enc_private_key"], "")
		w.Refused(Must(w.SignIn(w.Ctx, username, sitetest.DefaultPassword)).Call(w.Ctx, "GET /reports", nil, nil), 403, "password_change_needed")
	}
}

func TestAReceiptsHashFindsItsOwnLockedKey(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	nodeSalt := exchange(w, "GET /site", nil)["node_salt"]
	for _, report := range []sitetest.SentReport{w.SendReport(sitetest.Draft()), w.SendReport(sitetest.Draft())} {
		passphrase, hash := byTheFormula(report.Receipt, nodeSalt)
		reply := exchange(w, "POST /auth/receipt", fields{"receipt_hash": hash})
		w.Equal(reply["report_id"], string(report.ID))
		key := Must(protocol.UnlockKey(reply["wb_enc_private_key"].(string), passphrase))
		w.Equal(key.Public().Fingerprint(), Must(protocol.ParsePublicKey(report.Request.WBPublicKey)).Fingerprint())
	}
	_, unknown := byTheFormula("0000000000000000", nodeSalt)
	w.Refused(w.Call(w.Ctx, "POST /auth/receipt", fields{"receipt_hash": unknown}, nil), 401, "wrong_receipt")
}

func TestAReportsTimeAndRecipientsAreStoredInTheClear(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	toSecond := sitetest.Draft()
	toSecond.RecipientIDs = []wire.UserID{w.UserID("second")}
	before := w.Now().Unix()
	w.SendReport(toSecond)
	w.Equal(w.Count(fmt.Sprintf("reports WHERE created_at BETWEEN %d AND %d", before, w.Now().Unix())), 1)
	w.Equal(w.Count("report_recipients"), 1)
	w.Equal(w.Count(fmt.Sprintf("report_recipients WHERE user_id = '%s'", w.UserID("second"))), 1)
}
