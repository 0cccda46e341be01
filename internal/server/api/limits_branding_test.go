package api_test

import (
	"fmt"
	"strings"
	"testing"

	"letterlock/internal/sitetest"
	"letterlock/wire"
)

func TestLimitsOfBranding(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	holdsTo(w, []boundary{
		{"a logo", 1 << 20, "too_large", func(n int) error { return w.AsAdmin("PUT /admin/logo", []byte("GIF89a"+strings.Repeat("x", n-6))) }},
		{"a privacy notice", 30_000, "invalid", func(n int) error {
			return w.AsAdmin("PUT /admin/site", wire.Settings{Name: "a", Privacy: inEnglish(n)})
		}},
		{"a block of the home page", 10_000, "invalid", func(n int) error {
			return w.AsAdmin("PUT /admin/site", wire.Settings{Name: "a", HomeBlocks: &wire.HomeBlocks{Scope: inEnglish(n)}})
		}},
		{"a reworded string", 2000, "invalid", func(n int) error { return w.AsAdmin("PUT /admin/wording/en", wire.Wording{"a": letters(n)}) }},
		{"reworded strings", 2000, "too_large", func(n int) error {
			wording := wire.Wording{}
			for i := range n {
				wording[fmt.Sprint("a", i)] = "a"
			}
			return w.AsAdmin("PUT /admin/wording/en", wording)
		}},
		{"reworded languages", 30, "too_large", func(n int) (err error) {
			for i := 1; i < n && err == nil; i++ {
				err = w.AsAdmin(fmt.Sprintf("PUT /admin/wording/en-%03d", i), wire.Wording{"a": "a"})
			}
			return err
		}},
	})
}
