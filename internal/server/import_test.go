package server_test

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"letterlock/client"
	"letterlock/internal/imported/globaleaks2"
	"letterlock/internal/imported/globaleaks2/oldsite"
	"letterlock/protocol"
	"letterlock/wire"
)

var oldReport = idOf(oldsite.ReportID)

func idOf(uuid string) protocol.ReportID { return protocol.ReportID(strings.ReplaceAll(uuid, "-", "")) }

func writeOldSite(t *testing.T, version int) string {
	dir := filepath.Join(t.TempDir(), "old")
	check(oldsite.Write(t.Context(), dir, version, 0))
	return dir
}

func runImport(ctx context.Context, old, data string, dryRun bool) (string, error) {
	var summary strings.Builder
	err := globaleaks2.Import(ctx, globaleaks2.Options{Old: old, Data: data, DryRun: dryRun, Now: time.Now(), Summary: &summary, Progress: io.Discard})
	return summary.String(), err
}

func importedWorld(t *testing.T, old string) *world {
	dir := t.TempDir()
	must(runImport(t.Context(), old, dir, false))
	return copyWorld(t, dir)
}

func (w *world) claimOld(username, oldPassword string) *client.Session {
	session := must(w.SignIn(w.ctx, username, oldPassword))
	w.refused(session.Call(w.ctx, "GET /reports", nil, nil), 403, "password_change_needed")
	check(session.SetPassword(w.ctx, password))
	return session
}

// oldView words all that someone can read of the full report, apart from the identity.
func (w *world) oldView(as *client.Session) string {
	report := must(as.Report(w.ctx, oldReport))
	check(report.Answers.Err)
	view := fmt.Sprint(string(must(json.Marshal(report.Answers.Body))), texts(report.Comments), ";", texts(report.Messages), ";", texts(report.Labels))
	for _, file := range report.Files {
		if file.Err == nil && file.Body.Missing {
			view += ";" + file.Body.Name + " missing"
		} else if file.Err == nil && file.Body.Name != "form.txt" {
			content := w.download(as, oldReport, file)
			view += fmt.Sprintf(";%s %.11s %d", file.Body.Name, content, len(content))
		}
	}
	return view
}

const (
	oldAnswers = `{"day":"2016-01-01T23:00:00.000Z","list":"a","people":[{"job":"Clerk"},{"job":"Driver"}],"radio":"b",` +
		`"story":"Zwei\nZeilen ü","stray":"Unasked","terms":true,"ticks":["b"],"title":"An old title"}An old comment;`
	oldFiles    = ";undelivered.txt undelivered 11;lost.txt missing;unavailable.txt missing;link.txt missing"
	editorView  = oldAnswers + "Only for editor;label of editor;plain.txt plain plain 1200000;external.txt missing" + oldFiles
	counselView = oldAnswers + "Only for counsel;label of counsel;plain.txt plain plain 1200000;external.txt.pgp as it is 8" + oldFiles
)

func TestEveryDatabaseVersionImports(t *testing.T) {
	onlyOnFiles(t)
	t.Parallel()
	for version := 24; version <= 38; version++ {
		t.Run(fmt.Sprint(version), func(t *testing.T) {
			t.Parallel()
			w := importedWorld(t, writeOldSite(t, version))
			site := must(w.Site(w.ctx))
			w.equal(fmt.Sprint(site.Name, site.Intro, site.Languages, site.HasLogo, site.Channels[0].Questionnaire.Steps[0].Questions[0].Label),
				"The old siteWelcome back [en pt-BR] true Title")
			editor, counsel := w.claimOld("editor", oldsite.Password), w.claimOld("Counsel@example.org", oldsite.Password)
			whistleblower := must(w.SignInByReceipt(w.ctx, oldsite.Receipt))
			w.equal(w.oldView(editor), editorView)
			w.equal(w.oldView(counsel), counselView)
			w.equal(w.oldView(whistleblower), oldAnswers+"Only for editor|Only for counsel;")
			for session, seesIdentity := range map[*client.Session]bool{editor: false, counsel: true, whistleblower: true} {
				w.equal(strings.Contains(string(get[[]byte](w, session, "/reports/"+string(oldReport))), "night porter"), seesIdentity)
			}
			w.sessions["admin"] = w.claimOld("admin", oldsite.Password)
			w.equal(w.channel().RetentionDays, 20)
		})
	}
}

func TestOldReportsTakeOneCommentAndExpire(t *testing.T) {
	t.Parallel()
	w := importedWorld(t, writeOldSite(t, 38))
	path := "/reports/" + string(oldReport)
	for _, hash := range []string{w.secret("editor", oldsite.Password).Passphrase, must(protocol.Derive(oldsite.Receipt, "site salt", 14)).Passphrase} {
		w.equal(w.holds([]byte(hash)), false)
	}
	check(w.signInError("Editor", "globaleaks"))
	w.wait(29 * day)
	w.sweep()
	w.refused(w.signInError("Editor", "globaleaks"), 401, "account_lapsed")
	editor := w.claimOld("editor", oldsite.Password)
	w.refused(editor.Call(w.ctx, "DELETE "+path, nil, nil), 409, "legacy_report")
	w.refused(editor.Call(w.ctx, "POST "+path+"/comments", w.item(editor, protocol.KindComment, oldReport, "x", editor), nil), 409, "legacy_report")
	check(editor.CloseLegacy(w.ctx, oldReport, "Goodbye"))
	w.refused(editor.CloseLegacy(w.ctx, oldReport, "Again"), 409, "closed_already")
	w.equal(texts(must(must(w.SignInByReceipt(w.ctx, oldsite.Receipt)).Report(w.ctx, oldReport)).Comments), "An old comment|Goodbye")
	w.wait(2 * day)
	w.sweep()
	w.equal(w.holds([]byte("An old title")), false)
	w.equal(len(w.blobs()), 0)
}

func TestSealingKeepsEveryonesViewAndErasesThePlaintext(t *testing.T) {
	t.Parallel()
	w := importedWorld(t, writeOldSite(t, 38))
	editor := w.claimOld("editor", oldsite.Password)
	w.refused(editor.Call(w.ctx, "POST /reports/"+string(oldReport)+"/sealing", wire.Sealing{Items: []wire.NewItem{w.item(editor, "", "", "x", editor)}}, nil), 409, "keys_missing")
	counsel := w.claimOld("counsel@example.org", oldsite.Password)
	w.refused(editor.SealLegacy(w.ctx, oldReport), 409, "custodian_missing")
	w.sessions["admin"] = w.claimOld("admin", oldsite.Password)
	w.useCustodian(w.claimOld("keeper", oldsite.Password).User.ID)
	check(editor.SealLegacy(w.ctx, oldReport))

	for _, text := range []string{"An old title", "An old comment", "Only for", "label of", "night porter", "plain.txt", "external.txt", "session_key"} {
		w.equal(w.holds([]byte(text)), false)
	}
	w.equal(w.oldView(editor), editorView)
	w.equal(w.oldView(counsel), counselView)
	for session, hasOuterKey := range map[*client.Session]bool{editor: false, counsel: true} {
		w.equal(get[wire.Report](w, session, "/reports/"+string(oldReport)).Identity.Outer != nil, hasOuterKey)
	}
	_, err := w.SignInByReceipt(w.ctx, oldsite.Receipt)
	w.refused(err, 401, "wrong_receipt")
	check(editor.Comment(w.ctx, oldReport, "An ordinary report now"))
	w.refused(editor.CloseLegacy(w.ctx, oldReport, "plaintext"), 409, "not_legacy")
}

func TestImportIsAllOrNothing(t *testing.T) {
	t.Parallel()
	onlyOnFiles(t)
	old, w := writeOldSite(t, 38), &world{t: t, place: place{dir: t.TempDir()}}
	database := filepath.Join(old, "db", "glbackend-38.db")
	before := must(os.ReadFile(database))
	dry := must(runImport(t.Context(), old, w.dir, true))
	w.equal(len(w.files()), 0)

	// What a kill between moving the blobs and moving the database leaves.
	for _, path := range []string{"blobs/1-x/0", "unfinished-import/letterlock.db"} {
		check(os.MkdirAll(filepath.Dir(filepath.Join(w.dir, path)), 0o700))
		check(os.WriteFile(filepath.Join(w.dir, path), []byte(marker), 0o600))
	}
	summary := must(runImport(t.Context(), old, w.dir, false))
	common, _, _ := strings.Cut(dry, "This was a dry run")
	w.equal(strings.HasPrefix(summary, common) && strings.Contains(common, `"lost.txt" is missing`) && strings.Contains(common, "7 days:\n  \"Editor\"\n\n"), true)
	w.equal(w.holds([]byte(marker)), false)
	files := w.files()
	w.equal(strings.Contains(must(runImport(t.Context(), old, w.dir, false)), "Nothing was changed"), true)
	w.equal(slices.Equal(files, w.files()) && slices.Equal(before, must(os.ReadFile(database))), true)
	_, err := runImport(t.Context(), old, template, false)
	w.equal(strings.Contains(fmt.Sprint(err), "already holds another site"), true)
}

func TestUnsupportedDataIsNamedAndWritesNothing(t *testing.T) {
	onlyOnFiles(t)
	t.Parallel()
	change := func(statement string) func(string) {
		return func(path string) {
			db := must(sql.Open("sqlite", path))
			defer db.Close()
			must(db.ExecContext(t.Context(), statement))
		}
	}
	for want, spoil := range map[string]func(string){
		"GlobaLeaks 3 or later": change(`UPDATE node SET version_db = '45'`),
		"database version 20":   change(`UPDATE node SET version_db = '20'`),
		"GlobaLeaks 2.99":       change(`ALTER TABLE user RENAME password TO auth_token_hash`),
		"no GlobaLeaks version": change(`DROP TABLE node`),
		"is damaged":            func(path string) { check(os.Truncate(path, 20_000)) },
		"not an SQLite file":    func(path string) { check(os.WriteFile(path, []byte("text"), 0o600)) },
	} {
		old, data := writeOldSite(t, 33), filepath.Join(t.TempDir(), "new")
		spoil(filepath.Join(old, "db", "glbackend-33.db"))
		_, err := runImport(t.Context(), old, data, false)
		if _, statErr := os.Stat(data); !strings.Contains(fmt.Sprint(err), want) || statErr == nil {
			t.Errorf("got %v, want %s and no directory", err, want)
		}
	}
}

func TestPublishedSampleDatabases(t *testing.T) {
	onlyOnFiles(t)
	t.Parallel()
	const folder = "../../../shared/globaleaks-2x"
	listing, err := os.ReadFile(filepath.Join(folder, "expected.json"))
	if err != nil {
		t.Skip("GlobaLeaks' sample databases are not here")
	}
	var expected struct {
		Databases []struct {
			File   string
			Name   string `json:"node_name"`
			Counts map[string]int
			Users  []struct{ Username, Role, Password string }
			Tips   []struct {
				ID                        string
				Answers                   map[string]string
				Comments, Messages, Files []string
			}
		}
	}
	check(json.Unmarshal(listing, &expected))
	for _, sample := range expected.Databases {
		t.Run(sample.File, func(t *testing.T) {
			t.Parallel()
			w := importedWorld(t, filepath.Join(folder, sample.File))
			w.equal(must(w.Site(w.ctx)).Name, sample.Name)
			for old, table := range map[string]string{
				"user": "users", "context": "channels", "internaltip": "reports", "receivertip": "report_recipients",
				"whistleblowertip": "receipts", "comment": "items WHERE kind = 'comment'",
			} {
				w.equal(fmt.Sprint(old, w.count(table)), fmt.Sprint(old, sample.Counts[old]))
			}
			w.equal(w.count("items WHERE kind = 'file'"), sample.Counts["internalfile"]+sample.Counts["whistleblowerfile"])
			seen := map[protocol.ReportID]string{}
			for _, user := range sample.Users {
				if user.Password == "" {
					continue
				}
				session := w.claimOld(user.Username, user.Password)
				if user.Role != "receiver" {
					continue
				}
				for _, row := range must(session.Inbox(w.ctx)) {
					seen[row.ID] += string(get[[]byte](w, session, "/reports/"+string(row.ID)))
				}
			}
			w.equal(len(seen), len(sample.Tips))
			for _, tip := range sample.Tips {
				wanted := slices.Concat(tip.Comments, tip.Messages, tip.Files)
				for question, answer := range tip.Answers {
					wanted = append(wanted, question, answer)
				}
				for _, text := range wanted {
					asJSON := cmp.Or(map[string]string{"True": `":true`, "False": `":false`}[text], `"`+text+`"`)
					if !strings.Contains(seen[idOf(tip.ID)], asJSON) {
						t.Errorf("report %s lacks %q", tip.ID, text)
					}
				}
			}
		})
	}
}
