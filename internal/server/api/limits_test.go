package api_test

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"

	"letterlock/client"
	"letterlock/internal/site"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

// boundary is a row of docs/limits.md. The numbers are written out, so that a changed constant fails here.
type boundary struct {
	what  string
	limit int
	// code is the refusal of limit+1.
	code string
	try  func(n int) error
}

func holdsTo(w *sitetest.Fixture, boundaries []boundary) {
	w.T.Helper()
	for _, b := range boundaries {
		if err := b.try(b.limit); err != nil {
			w.T.Errorf("%s: %d refused: %v", b.what, b.limit, err)
		}
		if err := b.try(b.limit + 1); !client.HasCode(err, b.code) {
			w.T.Errorf("%s: %d gave %v, want %s", b.what, b.limit+1, err, b.code)
		}
	}
}

// passing is for a request that is within a limit but makes no sense: it may fail only in the way named.
func passing(err error, code string) error {
	if client.HasCode(err, code) {
		return nil
	}
	return err
}

func letters(n int) string { return strings.Repeat("é", n) }

func inEnglish(n int) wire.Text { return wire.Text{"en": letters(n)} }

func TestLimitsOfFields(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	admin := func(route string, body any) error { return w.As("admin").Call(w.Ctx, route, body, nil) }
	settings := func(change func(*wire.Settings, int)) func(int) error {
		return func(n int) error {
			body := wire.Settings{Name: "a"}
			change(&body, n)
			return admin("PUT /admin/site", body)
		}
	}
	channel := func(change func(*wire.ChannelDetails, int)) func(int) error {
		return func(n int) error {
			body := someChannel
			change(&body, n)
			return admin("POST /admin/channels", body)
		}
	}
	user := func(username, name string) error {
		return admin("POST /admin/users", wire.UserDetails{Username: username, Name: name, Role: wire.RoleCustodian})
	}
	setDefault := func(n int) error {
		return admin("PUT /admin/default-password", wire.DefaultPassword{DefaultPassword: letters(n)})
	}
	statuses := func(count, length int) error {
		var body wire.Statuses
		for range count {
			body.Statuses = append(body.Statuses, wire.Status{ID: protocol.NewID[wire.StatusID](), Name: inEnglish(length)})
		}
		return admin("PUT /admin/statuses", body)
	}
	holdsTo(w, []boundary{
		{"site's name", 200, "invalid", settings(func(s *wire.Settings, n int) { s.Name = letters(n) })},
		{"headline", 300, "invalid", settings(func(s *wire.Settings, n int) { s.Headline = inEnglish(n) })},
		{"introduction", 10_000, "invalid", settings(func(s *wire.Settings, n int) { s.Intro = inEnglish(n) })},
		{"footer", 10_000, "invalid", settings(func(s *wire.Settings, n int) { s.Footer = inEnglish(n) })},
		{"channel's name", 300, "invalid", channel(func(c *wire.ChannelDetails, n int) { c.Name = inEnglish(n) })},
		{"channel's description", 10_000, "invalid", channel(func(c *wire.ChannelDetails, n int) { c.Description = inEnglish(n) })},
		{"days of access", 3650, "invalid", channel(func(c *wire.ChannelDetails, n int) { c.AccessDays = n })},
		{"days of access, negated", -1, "invalid", channel(func(c *wire.ChannelDetails, n int) { c.AccessDays = -n })},
		{"days to acknowledge", 365, "invalid", channel(func(c *wire.ChannelDetails, n int) { c.AcknowledgeDays = n })},
		{"months to give feedback", 60, "invalid", channel(func(c *wire.ChannelDetails, n int) { c.FeedbackMonths = n })},
		{"days of retention", 36_500, "invalid", channel(func(c *wire.ChannelDetails, n int) { c.RetentionDays = n })},
		{"username", 254, "invalid", func(n int) error { return user(letters(n), "a") }},
		{"user's name", 200, "invalid", func(n int) error { return user(fmt.Sprint("u", n), letters(n)) }},
		{"default password", 200, "invalid", setDefault},
		{"default password, negated", -10, "invalid", func(n int) error { return setDefault(-n) }},
		{"own statuses", 50, "invalid", func(n int) error { return statuses(n, 1) }},
		{"status's name", 60, "invalid", func(n int) error { return statuses(1, n) }},
	})
	logo := func(size int) string { return site.LogoType(append([]byte("GIF89a"), make([]byte, size-6)...)) }
	w.Equal(logo(1<<20)+"|"+logo(1<<20+1), "image/gif|")
}

func TestLimitsOfRequests(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	// An empty object and spaces are read to the end, and then found wanting.
	padded := func(username, method, path string) func(int) error {
		header := map[string][]string{"Authorization": {"Bearer " + w.As(username).Token}}
		return func(n int) error {
			return passing(w.Raw(method, path, header, "{}"+strings.Repeat(" ", n-2)), "invalid")
		}
	}
	call := func(route string, body any, harmless string) error {
		return passing(w.As("first").Call(w.Ctx, route, body, nil), harmless)
	}
	nowhere := "POST /reports/" + string(protocol.NewID[protocol.ReportID]())
	someItem := wire.NewItem{ID: protocol.NewID[protocol.ItemID](), EncBody: "x"}
	submit := func(change func(*wire.NewReport)) error {
		request := report.Request
		request.ID, request.ReceiptHash, request.ChannelID = protocol.NewID[protocol.ReportID](), strings.Repeat("0", 128), "none"
		change(&request)
		return call("POST /reports", request, "not_found")
	}
	holdsTo(w, []boundary{
		{"a report", 8 << 20, "too_large", padded("first", "POST", "/reports")},
		{"a grant", 8 << 20, "too_large", padded("first", "POST", report.Path+"/recipients")},
		{"a questionnaire", 8 << 20, "too_large", padded("admin", "POST", "/admin/questionnaires")},
		{"a signed list", 4 << 20, "too_large", padded("admin", "PUT", "/admin/signed-list")},
		{"an item", 3 << 19, "too_large", padded("first", "POST", report.Path+"/comments")},
		{"the site's texts", 2 << 20, "too_large", padded("admin", "PUT", "/admin/site")},
		{"any other", 256 << 10, "too_large", padded("admin", "PUT", "/admin/default-password")},
		{"files of a new report", 200, "invalid", func(n int) error {
			return submit(func(r *wire.NewReport) { r.Files = slices.Repeat([]wire.NewFile{{NewItem: someItem}}, n) })
		}},
		{"recipients of a new report", 50, "invalid", func(n int) error {
			return submit(func(r *wire.NewReport) { r.RecipientIDs = copyIDs("r", n) })
		}},
		{"an id of the server's", 64, "invalid", func(n int) error {
			return submit(func(r *wire.NewReport) { r.ChannelID = wire.ChannelID(letters(n)) })
		}},
		{"segments of a file", 2048, "invalid", func(n int) error {
			return call(nowhere+"/files", wire.NewFile{NewItem: someItem, Segments: n}, "not_found")
		}},
		{"key packets of a grant", 10_000, "invalid", func(n int) error {
			return call(nowhere+"/recipients", wire.Grant{KeyPackets: make([]wire.KeyPacket, n)}, "not_found")
		}},
		{"items of a report to encrypt", 10_000, "invalid", func(n int) error {
			return call(nowhere+"/sealing", map[string]any{"items": slices.Repeat([]wire.NewItem{someItem}, n)}, "not_found")
		}},
		{"a closing comment", 20_000, "invalid", func(n int) error {
			return call(nowhere+"/closing-comment", map[string]any{"id": someItem.ID, "text": letters(n)}, "not_found")
		}},
		{"key packets moved at once", 200, "invalid", func(n int) error {
			return call("POST /me/next-key/packets", wire.HeldPackets{Packets: make([]wire.HeldPacket, n)}, "no_next_key")
		}},
	})
}

func TestLimitOfHeaders(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	listener := Must(net.Listen("tcp", "127.0.0.1:0"))
	ctx, stop := context.WithCancel(w.Ctx)
	var serving sync.WaitGroup
	serving.Go(func() { Check(w.App.Serve(ctx, listener)) })
	defer serving.Wait()
	defer stop()
	const start, end, limit = "GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nPadding: ", "\r\n\r\n", 36 << 10
	for size, want := range map[int]string{limit: "HTTP/1.1 200", limit + 1: "HTTP/1.1 431"} {
		conn := Must(net.Dial("tcp", listener.Addr().String()))
		Must(io.WriteString(conn, start+strings.Repeat("x", size-len(start+end))+end))
		w.Equal(string(Must(io.ReadAll(io.LimitReader(conn, int64(len(want)))))), want)
		Check(conn.Close())
	}
}

func TestLimitsOfItems(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	first, second, custodian := w.As("first"), w.As("second"), w.As("custodian")
	report := w.SendReport(sitetest.Draft())
	w.GuardIdentity(report)
	sized := func(author *client.Session, kind protocol.Kind, size int, readers ...*client.Session) wire.NewItem {
		return sitetest.BodyOfSize(w.SealItem(author, kind, report.ID, "x", readers...), size, readers...)
	}
	add := func(author *client.Session, where string, size int, readers ...*client.Session) error {
		return author.Call(w.Ctx, "POST "+report.Path+"/"+where, sized(author, protocol.KindNote, size, readers...), nil)
	}
	identity := func(outer, inner int) error {
		other := w.SendReport(sitetest.Draft())
		author := other.Whistleblower
		return author.Call(w.Ctx, "POST "+other.Path+"/identity", wire.NewIdentity{
			Outer: sized(author, protocol.KindIdentity, outer, author, custodian),
			Inner: sized(author, protocol.KindIdentityKey, inner, author, first, second),
		}, nil)
	}
	// secondHasAdded replaces what the second recipient has added by items of the given total size.
	secondHasAdded := func(items, size int) {
		author := string(second.Key.Public().Fingerprint())
		w.SQL(`DELETE FROM items WHERE author_key = $1`, author)
		copyRows(w, "items", "kind = 'answers' AND report_id = '"+string(report.ID)+"'", items, map[string]string{
			"id": "'filler' || n", "kind": "'note'", "author_key": "'" + author + "'", "body": fmt.Sprintf(w.Dialect("zeroblob(%d)", "repeat('0', %d)::bytea"), size/items),
		})
	}
	upload := w.StartUpload()
	put := func(number int, segment []byte) error {
		return w.Call(w.Ctx, fmt.Sprintf("PUT /uploads/%s/segments/%d", upload.ID, number), segment, nil)
	}
	segment := func(size int) []byte {
		return append(binary.BigEndian.AppendUint32([]byte{0xc0 | 18, 255}, uint32(size-6)), slices.Repeat([]byte{1}, size-6)...)
	}
	holdsTo(w, []boundary{
		{"a note", 1<<20 + 8<<10, "too_large", func(n int) error { return add(first, "notes", n, first, second) }},
		{"a label", 4 << 10, "too_large", func(n int) error { return add(first, "labels", n, first, second) }},
		{"a reason", 64 << 10, "too_large", func(n int) error {
			asker := []*client.Session{first, second}[n%2]
			return add(asker, "identity-requests", n, asker, custodian)
		}},
		{"an identity", 64 << 10, "too_large", func(n int) error { return identity(n, 100) }},
		{"an identity's key", 4 << 10, "too_large", func(n int) error { return identity(100, n) }},
		{"an item of an account", 32 << 10, "too_large", func(n int) error {
			armored := w.SealFor(first.Key.Public(), first.Key, protocol.KindOwnData, protocol.OwnData{})
			return first.Call(w.Ctx, "PUT /me/own-data", wire.OwnData{EncOwnData: armored + strings.Repeat(" ", n-len(armored))}, nil)
		}},
		{"items by one author", 1000, "report_full", func(n int) error {
			secondHasAdded(n-1, n)
			return add(second, "notes", 100, first, second)
		}},
		{"bytes by one author", 16 << 20, "report_full", func(n int) error {
			secondHasAdded(1, n-100)
			return add(second, "notes", 100, first, second)
		}},
		{"a segment", 1<<20 + 8<<10, "too_large", func(n int) error { return put(n%2, segment(n)) }},
		{"a segment's number", 2047, "file_too_large", func(n int) error { return put(n, segment(100)) }},
	})
}
