package report_test

import (
	"fmt"
	"testing"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func TestARefusedReportSaysNothingOfItsReceipt(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	live := w.SendReport(sitetest.Draft())
	good := Must(w.Seal(w.Ctx, sitetest.Draft())).Request
	same := func(name string, change func(*wire.NewReport)) {
		for _, route := range []string{"POST /reports", "POST /entered-reports"} {
			var replies []string
			for _, hash := range []string{good.ReceiptHash, live.Request.ReceiptHash} {
				guess := good
				guess.ReceiptHash = hash
				change(&guess)
				err := w.As("first").Call(w.Ctx, route, guess, nil)
				replies = append(replies, fmt.Sprint(sitetest.StatusOf(err), err))
			}
			if replies[0] != replies[1] {
				t.Errorf("%s with %s: %q for an unused receipt, but %q for a live one", route, name, replies[0], replies[1])
			}
		}
	}
	junkKeys := func(r *wire.NewReport) { r.WBPublicKey = "junk" }
	same("junk keys", junkKeys)
	same("an unknown channel", func(r *wire.NewReport) { r.ChannelID = "junk" })
	same("junk answers", func(r *wire.NewReport) { r.EncAnswers = "junk" })
	same("a junk file", func(r *wire.NewReport) {
		r.Files = []wire.NewFile{{NewItem: wire.NewItem{ID: protocol.NewID[protocol.ItemID]()}}}
	})
	same("a junk identity", func(r *wire.NewReport) {
		r.Identity = new(w.IdentityFor(live, "first", "second"))
	})
	w.App.Disk.Free = func() (int64, error) { return 0, nil }
	same("a full disk", junkKeys)
}

func TestAnOnionOnlySiteTellsNothingOfReceiptsElsewhere(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.WithOnion()
	live := w.SendReport(sitetest.Draft())
	Check(w.Restrict(account.RoleWhistleblower))
	unused := sitetest.AnotherLike(live.Request)
	for _, id := range []protocol.ReportID{live.ID, unused.ID} {
		for _, hash := range []string{live.Request.ReceiptHash, unused.ReceiptHash} {
			guess := live.Request
			guess.ID, guess.ReceiptHash, guess.WBEncPrivateKey = id, hash, "junk"
			w.Equal(w.PostWithProof("/reports", guess, "").Code, "onion_only")
		}
	}
}

func TestGuessingAKnownReportsReceiptIsSigningIn(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	live := w.SendReport(sitetest.Draft())
	w.Stopped.Store(new(time.Now()))
	// Staff know a report's id, but not its locked key.
	right := live.Request
	right.WBEncPrivateKey = "junk"
	wrong := sitetest.AnotherLike(right)
	wrong.ID = right.ID
	w.Equal(w.PostWithProof("/reports", right, "").Code, "")
	for range 20 {
		w.Equal(w.PostWithProof("/reports", wrong, "").Code, "id_taken")
	}
	// The queue is as long as it gets.
	w.SQL(`UPDATE wrong_guesses SET last_turn_ms = $1`, w.Now().Add(6*time.Second).UnixMilli())
	w.Equal(w.PostWithProof("/auth/receipt", wire.ReceiptSignIn{ReceiptHash: right.ReceiptHash}, "").Code, "proof_needed")
	w.Equal(w.PostWithProof("/reports", wrong, "").Code, "proof_needed")
	asked := w.PostWithProof("/reports", right, "")
	w.Equal(asked.Code, "proof_needed")
	w.Equal(w.PostWithProof("/reports", right, w.Solve(asked)).Code, "")
	w.Equal(w.PostWithProof("/reports", live.Request, "").Code, "")
}
