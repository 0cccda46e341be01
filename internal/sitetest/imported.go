package sitetest

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"letterlock/client"
	"letterlock/internal/imported/globaleaks2"
	"letterlock/internal/imported/globaleaks2/oldsite"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
)

// OldReport is the imported report that has every kind of item.
var OldReport = IDOf(oldsite.ReportID)

// IDOf returns the id that a GlobaLeaks report gets.
func IDOf(uuid string) protocol.ReportID { return protocol.ReportID(strings.ReplaceAll(uuid, "-", "")) }

// WriteOldSite makes a GlobaLeaks 2.x data directory of a database version.
func WriteOldSite(t *testing.T, version int) string {
	dir := filepath.Join(t.TempDir(), "old")
	Check(oldsite.Write(t.Context(), dir, version, 0))
	return dir
}

// RunImport imports an old site, and returns the summary.
func RunImport(ctx context.Context, old, data string, dryRun bool) (string, error) {
	var summary strings.Builder
	err := globaleaks2.Import(ctx, globaleaks2.Options{Old: old, Data: data, DryRun: dryRun, Now: time.Now(), Summary: &summary, Progress: io.Discard})
	return summary.String(), err
}

// NewImported starts a site that was imported from old.
func NewImported(t *testing.T, old string) *Fixture {
	dir := t.TempDir()
	Must(RunImport(t.Context(), old, dir, false))
	return NewFromCopy(t, dir)
}

// ClaimOld signs in an imported user, and sets [Password].
func (w *Fixture) ClaimOld(username, oldPassword string) *client.Session {
	session := Must(w.SignIn(w.Ctx, username, oldPassword))
	w.Refused(session.Call(w.Ctx, "GET /reports", nil, nil), 403, "password_change_needed")
	Check(session.SetPassword(w.Ctx, Password))
	return session
}

// OldView words all that someone can read of the full report, apart from the identity.
func (w *Fixture) OldView(as *client.Session) string {
	report := Must(as.Report(w.Ctx, OldReport))
	Check(report.Answers.Err)
	view := fmt.Sprint(string(Must(json.Marshal(report.Answers.Body))), Texts(report.Comments), ";", Texts(report.Messages), ";", Texts(report.Labels))
	for _, file := range report.Files {
		if file.Err == nil && file.Body.Missing {
			view += ";" + file.Body.Name + " missing"
		} else if file.Err == nil && file.Body.Name != "form.txt" {
			content := w.DownloadText(as, OldReport, file)
			view += fmt.Sprintf(";%s %.11s %d", file.Body.Name, content, len(content))
		}
	}
	return view
}

// What each recipient can read of [OldReport].
const (
	OldAnswers = `{"day":"2016-01-01T23:00:00.000Z","list":"a","people":[{"job":"Clerk"},{"job":"Driver"}],"radio":"b",` +
		`"story":"Zwei\nZeilen ü","stray":"Unasked","terms":true,"ticks":["b"],"title":"An old title"}An old comment;`
	oldFiles    = ";undelivered.txt undelivered 11;lost.txt missing;unavailable.txt missing;link.txt missing"
	EditorView  = OldAnswers + "Only for editor;label of editor;plain.txt plain plain 1200000;external.txt missing" + oldFiles
	CounselView = OldAnswers + "Only for counsel;label of counsel;plain.txt plain plain 1200000;external.txt.pgp as it is 8" + oldFiles
)
