package server_test

import (
	"testing"
	"time"

	"letterlock/protocol"
	"letterlock/wire"
)

// The clock runs on while a test does, so these come within minutes of a limit and not seconds.

func TestLimitsOfTime(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	report := w.send(draft())
	w.holdsTo([]boundary{
		{"years of postponement", 100, "not_later", func(n int) error {
			until := w.now().UTC().AddDate(100, 0, n-100)
			return w.as("first").Call(w.ctx, "PUT "+report.path+"/access-end", wire.Postponement{Until: until}, nil)
		}},
		{"half hours that a token is idle", 1, "signed_out", func(n int) error {
			session := must(w.SignIn(w.ctx, "first", password))
			w.wait([]time.Duration{1: 28 * time.Minute, 2: 30*time.Minute + time.Second}[n])
			return session.Call(w.ctx, "GET /me", nil, nil)
		}},
		{"hours that a key is dated ahead", 1, "bad_key", func(n int) error {
			// A key is dated to midnight.
			midnight := w.now().Truncate(day).Add(2 * day)
			w.wait(midnight.Sub(w.now()) - []time.Duration{1: time.Hour - time.Second, 2: time.Hour + 2*time.Minute}[n])
			next := must(protocol.GenerateKey(protocol.Modern, midnight))
			return w.as("first").Call(w.ctx, "PUT /me/next-key", w.nextKeyRequest("first", next), nil)
		}},
	})
}
