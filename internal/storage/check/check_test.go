package check_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"letterlock/internal/imported/globaleaks2/oldsite"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	inspection "letterlock/internal/storage/check"
	"letterlock/protocol"
	"letterlock/wire"
)

// copyOf is a site of its own with what w holds now.
func copyOf(t *testing.T, w *sitetest.Fixture) *sitetest.Fixture {
	dir := t.TempDir()
	Check(w.App.Reports.DB.EmptyJournal(w.Ctx))
	Check(os.CopyFS(dir, os.DirFS(w.Dir)))
	return &sitetest.Fixture{T: t, Ctx: t.Context(), Location: sitetest.Location{Dir: dir}}
}

func TestCheckNamesEachKindOfDamage(t *testing.T) {
	t.Parallel()
	sitetest.OnlyOnFiles(t)
	whole := sitetest.New(t)
	whole.QuickKeys()
	whole.SendReport(sitetest.Draft())
	report := whole.SendReport(sitetest.Draft(sitetest.Attachment(strings.Repeat("x", protocol.SegmentSize+1))))
	Check(whole.As("first").Comment(whole.Ctx, report.ID, "a comment"))
	result := whole.Undamaged()
	whole.Equal([3]int{result.Reports, result.Segments, result.Notes}, [3]int{2, 2, 0})

	run := func(statement string) func(*sitetest.Fixture) { return func(w *sitetest.Fixture) { w.SQL(statement) } }
	const second = `(SELECT id FROM reports WHERE number = 2)`
	for want, damage := range map[string]func(*sitetest.Fixture){
		"report 2, item 2 (file): segment 1 is missing":                      func(w *sitetest.Fixture) { Check(os.Remove(w.Blobs()[1])) },
		"report 2, item 2 (file): 2 of 2 segments are missing":               func(w *sitetest.Fixture) { Check(os.RemoveAll(filepath.Join(w.Dir, "blobs"))) },
		"report 2, item 2 (file): segment 0 has the wrong SHA-256":           func(w *sitetest.Fixture) { w.Overwrite(w.Blobs()[0], 5000) },
		"report 2, item 2 (file): segment 0 is not recorded":                 run(`DELETE FROM segments WHERE number = 0`),
		"report 2, item 2 (file): segment 1 is not recorded":                 run(`DELETE FROM segments WHERE number = 1`),
		"report 2, item 2 (file): its upload is open":                        run(`UPDATE uploads SET state = 'open'`),
		"report 2, item 2 (file): its upload is missing":                     run(`DELETE FROM uploads`),
		"uploads: 1 attached to no report":                                   run(`DELETE FROM items WHERE kind = 'file'`),
		"report 2: its answers are missing":                                  run(`DELETE FROM items WHERE id = ` + second),
		"report 2, item 1 (answers): has a key packet for the whistleblower": run(`DELETE FROM receipts WHERE report_id = ` + second),

		"report 2: the whistleblower's public key":                                          run(`UPDATE reports SET wb_public_key = 'x' WHERE number = 2`),
		"report 1: the whistleblower's locked key: does not match":                          run(`UPDATE receipts SET wb_enc_private_key = (SELECT min(enc_private_key) FROM users)`),
		"report 2: an author's public key is unreadable":                                    run(`UPDATE authors SET public_key = 'x'`),
		"report 2, item 3 (comment): is not an encrypted OpenPGP":                           run(`UPDATE items SET body = substr(body, 1, 100) WHERE kind = 'comment'`),
		"report 1, item 1 (answers): the whistleblower's key packet":                        run(`DELETE FROM key_packets WHERE reader = ''`),
		`report 2, item 2 (file): the key packet of user "first"`:                           run(`UPDATE key_packets SET packet = (SELECT max(packet) FROM key_packets WHERE reader = '')`),
		`report 1, item 1 (answers): has a key packet for user "second", who has no access`: run(`DELETE FROM report_recipients`),
		`user "second": locked key: does not match`:                                         run(`UPDATE users SET enc_private_key = (SELECT enc_private_key FROM users WHERE username = 'first')`),
		"database: rows of items whose row in reports is missing: 1":                        run(`DELETE FROM reports WHERE number = 1`),
		`site 7, accounts: the site's settings cannot be read`: run(`INSERT INTO sites (id, settings, node_salt, secret, default_password, profile, statuses, languages)
			VALUES (7, '{', '', x'00', '', '', '', '')`),
		"database: row 1 missing from index inbox": run(`PRAGMA writable_schema = ON;
			UPDATE sqlite_schema SET sql = replace(sql, 'user_id, report_number', 'report_number, user_id') WHERE name = 'inbox'`),
	} {
		t.Run(want, func(t *testing.T) {
			w := copyOf(t, whole)
			damage(w)
			if result, findings := w.Inspect(); result.Problems == 0 || !strings.Contains(findings, "DAMAGED: "+want) {
				t.Errorf("check found only:\n%s", findings)
			}
		})
	}
}

func TestCheckPassesAnImportedSiteBeforeAndAfterSealing(t *testing.T) {
	t.Parallel()
	w := sitetest.NewImported(t, sitetest.WriteOldSite(t, 38))
	before := w.Undamaged()
	w.Equal(before.Segments > 0, true)
	editor := w.ClaimOld("editor", oldsite.Password)
	w.ClaimOld("counsel@example.org", oldsite.Password)
	w.Sessions["admin"] = w.ClaimOld("admin", oldsite.Password)
	w.UseCustodian(w.ClaimOld("keeper", oldsite.Password).User.ID)
	Check(editor.SealLegacy(w.Ctx, sitetest.OldReport))
	w.Equal(w.Undamaged().Segments, before.Segments)
}

func TestCheckPassesWhatOrdinaryUseLeaves(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft(sitetest.Attachment(""), sitetest.Attachment("content")))
	w.GuardIdentity(report)
	Check(w.AskIdentity("first", report))
	Check(w.As("second").Message(w.Ctx, report.ID, w.UserID("second"), "private"))
	Check(w.As("second").Note(w.Ctx, report.ID, "a note"))
	Check(w.As("first").Call(w.Ctx, "PUT /me/recovery", w.Recovery("first"), nil))
	next := w.BeginNextKey("first")
	w.Equal(w.Undamaged().Notes, 0)

	// A key packet that does not open stays as it is.
	page := sitetest.Get[wire.PacketsToMove](w, w.As("first"), "/me/next-key/packets")
	page.Packets = page.Packets[:1]
	page.Packets[0].Packet = []byte{}
	Check(w.As("first").Call(w.Ctx, "POST /me/next-key/packets", page.HeldPackets, nil))
	w.MovePackets("first", next)
	Check(w.As("first").Call(w.Ctx, "PUT /me/key", w.KeyChange("first", next), nil))
	Check(w.As("admin").Call(w.Ctx, "DELETE "+w.UserPath("second"), nil, nil))
	Check(w.ResetRequest("custodian")())
	w.SQL(`UPDATE reports SET wb_access_ends_at = 1`)
	w.Sweep()
	w.Undamaged()
	w.Equal(w.Count("receipts"), 0)
}

// onWrite is a writer that calls itself.
type onWrite func(string)

func (f onWrite) Write(p []byte) (int, error) {
	f(string(p))
	return len(p), nil
}

func TestCheckTakesADeletionUnderWayForNoDamage(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft(sitetest.Attachment("content")))
	// The finding about its rows is printed between reading those and reading its segments.
	w.SQL(`DELETE FROM key_packets WHERE reader = $1`, w.UserID("second"))
	deleteOnce := sync.OnceFunc(func() { Check(w.As("first").Call(w.Ctx, "DELETE "+report.Path, nil, nil)) })
	result := Must(inspection.Run(w.Ctx, w.CheckOptions(onWrite(func(string) { deleteOnce() }))))
	w.Equal([3]int{result.Problems, result.Notes, len(w.Blobs())}, [3]int{0, 1, 0})
}

func TestCheckOfABusySiteRaisesNoAlarm(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	first := w.As("first")
	busy, done := context.WithCancel(w.Ctx)
	go func() {
		defer done()
		for range 5 {
			id := Must(w.Submit(w.Ctx, sitetest.Draft(sitetest.Attachment("a"), sitetest.Attachment("b"), sitetest.Attachment("c")))).Request.ID
			Check(first.Call(w.Ctx, "DELETE /reports/"+string(id), nil, nil))
		}
	}()
	for w.Undamaged(); busy.Err() == nil; {
		w.Undamaged()
	}
}

func TestCheckShowsProgress(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	var progress strings.Builder
	options := w.CheckOptions(io.Discard)
	options.ProgressEvery, options.Progress = time.Microsecond, &progress
	for i := 0; i < 1000 && progress.Len() == 0; i++ {
		Must(inspection.Run(w.Ctx, options))
	}
	w.Equal(progress.Len() > 0, true)
}

func TestAnInterruptedCheckIsNoPass(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.SQL(`UPDATE users SET public_key = 'x' WHERE username = 'first'`)
	ctx, interrupt := context.WithCancel(w.Ctx)
	defer interrupt()
	result, err := inspection.Run(ctx, w.CheckOptions(onWrite(func(string) { interrupt() })))
	w.Equal(result.Problems, 1)
	w.Equal(err != nil && strings.Contains(err.Error(), "interrupted"), true)
}

func TestCheckGoesOnAfterAReportThatItCannotRead(t *testing.T) {
	t.Parallel()
	sitetest.OnlyOnFiles(t)
	w := sitetest.New(t)
	w.QuickKeys()
	for range 3 {
		w.SendReport(sitetest.Draft())
	}
	w.SQL(`DROP TABLE authors`)
	result, findings := w.Inspect()
	w.Equal(result.Reports, 3)
	for number := 1; number <= 3; number++ {
		w.Equal(strings.Contains(findings, fmt.Sprintf("report %d: cannot be read", number)), true)
	}
}
