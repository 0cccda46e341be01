package api_test

import (
	"testing"
	"time"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

// The clock runs on while a test does, so these come within minutes of a limit and not seconds.

func TestLimitsOfTime(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	holdsTo(w, []boundary{
		{"years of postponement", 100, "not_later", func(n int) error {
			until := w.Now().UTC().AddDate(100, 0, n-100)
			return w.As("first").Call(w.Ctx, "PUT "+report.Path+"/access-end", wire.Postponement{Until: until}, nil)
		}},
		{"half hours that a token is idle", 1, "signed_out", func(n int) error {
			session := Must(w.SignIn(w.Ctx, "first", sitetest.Password))
			w.Wait([]time.Duration{1: 28 * time.Minute, 2: 30*time.Minute + time.Second}[n])
			return session.Call(w.Ctx, "GET /me", nil, nil)
		}},
		{"hours that a key is dated ahead", 1, "bad_key", func(n int) error {
			// A key is dated to midnight.
			midnight := w.Now().Truncate(sitetest.Day).Add(2 * sitetest.Day)
			w.Wait(midnight.Sub(w.Now()) - []time.Duration{1: time.Hour - time.Second, 2: time.Hour + 2*time.Minute}[n])
			next := Must(protocol.GenerateKey(protocol.Modern, midnight))
			return w.As("first").Call(w.Ctx, "PUT /me/next-key", w.NextKeyRequest("first", next), nil)
		}},
	})
}
