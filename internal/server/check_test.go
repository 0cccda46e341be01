package server_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"letterlock/internal/imported/globaleaks2/oldsite"
	inspection "letterlock/internal/storage/check"
	"letterlock/protocol"
	"letterlock/wire"
)

func (w *world) checkOptions(findings io.Writer) inspection.Options {
	return inspection.Options{
		Database: w.storage().Source(), Blobs: w.storage().BlobStore(),
		Findings: findings, Progress: io.Discard, ProgressEvery: time.Second,
	}
}

func (w *world) inspect() (inspection.Result, string) {
	var findings strings.Builder
	result := must(inspection.Run(w.ctx, w.checkOptions(&findings)))
	if regexp.MustCompile(`[0-9a-f]{32}`).MatchString(findings.String()) {
		w.t.Errorf("check printed an id or a digest:\n%s", &findings)
	}
	return result, findings.String()
}

func (w *world) undamaged() inspection.Result {
	w.t.Helper()
	result, findings := w.inspect()
	if result.Problems > 0 {
		w.t.Errorf("check found damage:\n%s", findings)
	}
	return result
}

// copyOf is a site of its own with what w holds now.
func copyOf(t *testing.T, w *world) *world {
	dir := t.TempDir()
	check(w.app.Reports.DB.EmptyJournal(w.ctx))
	check(os.CopyFS(dir, os.DirFS(w.dir)))
	return &world{t: t, ctx: t.Context(), place: place{dir: dir}}
}

func (w *world) overwrite(path string, at int64) {
	file := must(os.OpenFile(path, os.O_WRONLY, 0))
	must(file.WriteAt([]byte(strings.Repeat("damage", 10)), at))
	check(file.Close())
}

func TestCheckNamesEachKindOfDamage(t *testing.T) {
	t.Parallel()
	onlyOnFiles(t)
	whole := newWorld(t)
	whole.quickKeys()
	whole.send(draft())
	report := whole.send(draft(attachment(strings.Repeat("x", protocol.SegmentSize+1))))
	check(whole.as("first").Comment(whole.ctx, report.id, "a comment"))
	result := whole.undamaged()
	whole.equal([3]int{result.Reports, result.Segments, result.Notes}, [3]int{2, 2, 0})

	run := func(statement string) func(*world) { return func(w *world) { w.sql(statement) } }
	const second = `(SELECT id FROM reports WHERE number = 2)`
	for want, damage := range map[string]func(*world){
		"report 2, item 2 (file): segment 1 is missing":                      func(w *world) { check(os.Remove(w.blobs()[1])) },
		"report 2, item 2 (file): 2 of 2 segments are missing":               func(w *world) { check(os.RemoveAll(filepath.Join(w.dir, "blobs"))) },
		"report 2, item 2 (file): segment 0 has the wrong SHA-256":           func(w *world) { w.overwrite(w.blobs()[0], 5000) },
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
			if result, findings := w.inspect(); result.Problems == 0 || !strings.Contains(findings, "DAMAGED: "+want) {
				t.Errorf("check found only:\n%s", findings)
			}
		})
	}
}

func TestCheckPassesAnImportedSiteBeforeAndAfterSealing(t *testing.T) {
	t.Parallel()
	w := importedWorld(t, writeOldSite(t, 38))
	before := w.undamaged()
	w.equal(before.Segments > 0, true)
	editor := w.claimOld("editor", oldsite.Password)
	w.claimOld("counsel@example.org", oldsite.Password)
	w.sessions["admin"] = w.claimOld("admin", oldsite.Password)
	w.useCustodian(w.claimOld("keeper", oldsite.Password).User.ID)
	check(editor.SealLegacy(w.ctx, oldReport))
	w.equal(w.undamaged().Segments, before.Segments)
}

func TestCheckPassesWhatOrdinaryUseLeaves(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	report := w.send(draft(attachment(""), attachment("content")))
	w.guardIdentity(report)
	check(w.askIdentity("first", report))
	check(w.as("second").Message(w.ctx, report.id, w.id("second"), "private"))
	check(w.as("second").Note(w.ctx, report.id, "a note"))
	check(w.as("first").Call(w.ctx, "PUT /me/recovery", w.recovery("first"), nil))
	next := w.beginNextKey("first")
	w.equal(w.undamaged().Notes, 0)

	// A key packet that does not open stays as it is.
	page := get[wire.PacketsToMove](w, w.as("first"), "/me/next-key/packets")
	page.Packets = page.Packets[:1]
	page.Packets[0].Packet = []byte{}
	check(w.as("first").Call(w.ctx, "POST /me/next-key/packets", page.HeldPackets, nil))
	w.movePackets("first", next)
	check(w.as("first").Call(w.ctx, "PUT /me/key", w.keyChange("first", next), nil))
	check(w.as("admin").Call(w.ctx, "DELETE "+w.userPath("second"), nil, nil))
	check(w.resetRequest("custodian")())
	w.sql(`UPDATE reports SET wb_access_ends_at = 1`)
	w.sweep()
	w.undamaged()
	w.equal(w.count("receipts"), 0)
}

// onWrite is a writer that calls itself.
type onWrite func(string)

func (f onWrite) Write(p []byte) (int, error) {
	f(string(p))
	return len(p), nil
}

func TestCheckTakesADeletionUnderWayForNoDamage(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	report := w.send(draft(attachment("content")))
	// The finding about its rows is printed between reading those and reading its segments.
	w.sql(`DELETE FROM key_packets WHERE reader = $1`, w.id("second"))
	deleteOnce := sync.OnceFunc(func() { check(w.as("first").Call(w.ctx, "DELETE "+report.path, nil, nil)) })
	result := must(inspection.Run(w.ctx, w.checkOptions(onWrite(func(string) { deleteOnce() }))))
	w.equal([3]int{result.Problems, result.Notes, len(w.blobs())}, [3]int{0, 1, 0})
}

func TestCheckOfABusySiteRaisesNoAlarm(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.quickKeys()
	first := w.as("first")
	busy, done := context.WithCancel(w.ctx)
	go func() {
		defer done()
		for range 5 {
			id := must(w.Submit(w.ctx, draft(attachment("a"), attachment("b"), attachment("c")))).Request.ID
			check(first.Call(w.ctx, "DELETE /reports/"+string(id), nil, nil))
		}
	}()
	for w.undamaged(); busy.Err() == nil; {
		w.undamaged()
	}
}

func TestCheckShowsProgress(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	var progress strings.Builder
	options := w.checkOptions(io.Discard)
	options.ProgressEvery, options.Progress = time.Microsecond, &progress
	for i := 0; i < 1000 && progress.Len() == 0; i++ {
		must(inspection.Run(w.ctx, options))
	}
	w.equal(progress.Len() > 0, true)
}

func TestAnInterruptedCheckIsNoPass(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.sql(`UPDATE users SET public_key = 'x' WHERE username = 'first'`)
	ctx, interrupt := context.WithCancel(w.ctx)
	defer interrupt()
	result, err := inspection.Run(ctx, w.checkOptions(onWrite(func(string) { interrupt() })))
	w.equal(result.Problems, 1)
	w.equal(err != nil && strings.Contains(err.Error(), "interrupted"), true)
}
