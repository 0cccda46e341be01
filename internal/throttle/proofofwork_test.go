package throttle_test

import (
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

func TestEachRateStartsPastItsAllowance(t *testing.T) {
	t.Parallel()
	for path, test := range map[string]struct {
		allowance, bits int
		body            func(report wire.NewReport) any
	}{
		"/reports": {200, 8, func(report wire.NewReport) any { return sitetest.AnotherLike(report) }},
		"/uploads": {1000, 8, func(wire.NewReport) any { return nil }},
		"/auth/user": {1000, 11, func(report wire.NewReport) any {
			return wire.UserSignIn{Username: protocol.NewID[string](), AuthTokenHash: report.ReceiptHash}
		}},
	} {
		t.Run(path, func(t *testing.T) {
			t.Parallel()
			w := sitetest.New(t)
			report := Must(w.Seal(w.Ctx, sitetest.Draft())).Request
			// A clock that stands still, so that no load fades meanwhile.
			w.Stopped.Store(new(time.Now()))
			for range test.allowance {
				w.Equal(w.PostWithProof(path, test.body(report), "").Challenge, "")
			}
			asked := w.PostWithProof(path, test.body(report), "")
			w.Equal(fmt.Sprint(asked.Status, asked.Code, asked.Difficulty), fmt.Sprint(429, "proof_needed", test.bits))
			w.Wait(time.Minute)
			w.Equal(w.PostWithProof(path, test.body(report), "").Challenge, "")
		})
	}
}

func TestAProofWorksOnceAndItsDifficultyRises(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	sealed := Must(w.Submit(w.Ctx, sitetest.Draft()))
	w.Stopped.Store(new(time.Now()))
	send := func(proof string) wire.Problem {
		return w.PostWithProof("/reports", sitetest.AnotherLike(sealed.Request), proof)
	}
	w.App.Limiter.RateFactor = 1.0 / 200
	w.Equal(w.PostWithProof("/reports", sealed.Request, "").Code, "")

	first := send("")
	proof, savedUp := w.Solve(first), w.Solve(send(""))
	w.Equal(w.PostWithProof("/auth/receipt", wire.ReceiptSignIn{ReceiptHash: sealed.Request.ReceiptHash}, "").Code, "")
	w.Equal(send(strings.Replace(proof, fmt.Sprintf(".%d.", first.Difficulty), ".0.", 1)).Code, "proof_needed")
	w.Equal(send(proof).Code, "")
	again := send(proof)
	w.Equal(again.Difficulty > first.Difficulty, true)
	// The Go client pays by itself.
	Must(w.Submit(w.Ctx, sitetest.Draft()))

	w.App.Limiter.RateFactor /= 1000
	w.Equal(send(savedUp).Difficulty, protocol.MaxProofBits)
	w.App.Limiter.RateFactor = 1
	w.Equal(w.InboxSize(), 3)
}

func TestAFillingDiskStopsFilesThenStrangersButNeverStaff(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	var free int64 = 256 << 20
	w.App.Disk.Free = func() (int64, error) { return free, nil }
	report, upload := w.SendReport(sitetest.Draft(sitetest.Attachment("content"))), w.StartUpload()
	submit := func(draft client.Draft) error {
		_, err := w.Submit(w.Ctx, draft)
		return err
	}
	free--
	w.Refused(submit(sitetest.Draft(sitetest.Attachment("content"))), 507, "disk_full")
	w.Refused(w.Put(upload, 0, Must(protocol.NewSessionKey().SealSegment([]byte("x")))), 507, "disk_full")
	free = 64 << 20
	Check(submit(sitetest.Draft()))
	free--
	w.Refused(submit(sitetest.Draft()), 507, "disk_full")
	w.Refused(report.Whistleblower.Comment(w.Ctx, report.ID, "more"), 507, "disk_full")
	Check(w.Send(w.Ctx, report.Sealed))
	Check(w.As("first").Comment(w.Ctx, report.ID, "a reply"))
	Check(w.As("first").Call(w.Ctx, "DELETE "+report.Path, nil, nil))
}
