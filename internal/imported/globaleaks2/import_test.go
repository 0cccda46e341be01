package globaleaks2_test

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"letterlock/client"
	"letterlock/internal/imported/globaleaks2/oldsite"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
)

func TestEveryDatabaseVersionImports(t *testing.T) {
	sitetest.OnlyOnFiles(t)
	t.Parallel()
	for version := 24; version <= 38; version++ {
		t.Run(fmt.Sprint(version), func(t *testing.T) {
			t.Parallel()
			w := sitetest.NewImported(t, sitetest.WriteOldSite(t, version))
			site := Must(w.Site(w.Ctx))
			w.Equal(fmt.Sprint(site.Name, site.Intro, site.Languages, site.HasLogo, site.Channels[0].Questionnaire.Steps[0].Questions[0].Label),
				"The old siteWelcome back [en pt-BR] true Title")
			editor, counsel := w.ClaimOld("editor", oldsite.Password), w.ClaimOld("Counsel@example.org", oldsite.Password)
			whistleblower := Must(w.SignInByReceipt(w.Ctx, oldsite.Receipt))
			w.Equal(w.OldView(editor), sitetest.EditorView)
			w.Equal(w.OldView(counsel), sitetest.CounselView)
			w.Equal(w.OldView(whistleblower), sitetest.OldAnswers+"Only for editor|Only for counsel;")
			for session, seesIdentity := range map[*client.Session]bool{editor: false, counsel: true, whistleblower: true} {
				w.Equal(strings.Contains(string(sitetest.Get[[]byte](w, session, "/reports/"+string(sitetest.OldReport))), "night porter"), seesIdentity)
			}
			w.Sessions["admin"] = w.ClaimOld("admin", oldsite.Password)
			w.Equal(w.Channel().RetentionDays, 20)
		})
	}
}

func TestImportIsAllOrNothing(t *testing.T) {
	t.Parallel()
	sitetest.OnlyOnFiles(t)
	old, w := sitetest.WriteOldSite(t, 38), &sitetest.Fixture{T: t, Location: sitetest.Location{Dir: t.TempDir()}}
	database := filepath.Join(old, "db", "glbackend-38.db")
	before := Must(os.ReadFile(database))
	dry := Must(sitetest.RunImport(t.Context(), old, w.Dir, true))
	w.Equal(len(w.Files()), 0)

	// What a kill between moving the blobs and moving the database leaves.
	for _, path := range []string{"blobs/1-x/0", "unfinished-import/letterlock.db"} {
		Check(os.MkdirAll(filepath.Dir(filepath.Join(w.Dir, path)), 0o700))
		Check(os.WriteFile(filepath.Join(w.Dir, path), []byte(sitetest.Marker), 0o600))
	}
	summary := Must(sitetest.RunImport(t.Context(), old, w.Dir, false))
	common, _, _ := strings.Cut(dry, "This was a dry run")
	w.Equal(strings.HasPrefix(summary, common) && strings.Contains(common, `"lost.txt" is missing`) && strings.Contains(common, "7 days:\n  \"Editor\"\n\n"), true)
	w.Equal(w.Holds([]byte(sitetest.Marker)), false)
	files := w.Files()
	w.Equal(strings.Contains(Must(sitetest.RunImport(t.Context(), old, w.Dir, false)), "Nothing was changed"), true)
	w.Equal(slices.Equal(files, w.Files()) && slices.Equal(before, Must(os.ReadFile(database))), true)
	_, err := sitetest.RunImport(t.Context(), old, sitetest.Template(), false)
	w.Equal(strings.Contains(fmt.Sprint(err), "already holds another site"), true)
}

func TestUnsupportedDataIsNamedAndWritesNothing(t *testing.T) {
	sitetest.OnlyOnFiles(t)
	t.Parallel()
	change := func(statement string) func(string) {
		return func(path string) {
			db := Must(sql.Open("sqlite", path))
			defer db.Close()
			Must(db.ExecContext(t.Context(), statement))
		}
	}
	for want, spoil := range map[string]func(string){
		"GlobaLeaks 3 or later": change(`UPDATE node SET version_db = '45'`),
		"database version 20":   change(`UPDATE node SET version_db = '20'`),
		"GlobaLeaks 2.99":       change(`ALTER TABLE user RENAME password TO auth_token_hash`),
		"no GlobaLeaks version": change(`DROP TABLE node`),
		"is damaged":            func(path string) { Check(os.Truncate(path, 20_000)) },
		"not an SQLite file":    func(path string) { Check(os.WriteFile(path, []byte("text"), 0o600)) },
	} {
		old, data := sitetest.WriteOldSite(t, 33), filepath.Join(t.TempDir(), "new")
		spoil(filepath.Join(old, "db", "glbackend-33.db"))
		_, err := sitetest.RunImport(t.Context(), old, data, false)
		if _, statErr := os.Stat(data); !strings.Contains(fmt.Sprint(err), want) || statErr == nil {
			t.Errorf("got %v, want %s and no directory", err, want)
		}
	}
}

func TestPublishedSampleDatabases(t *testing.T) {
	sitetest.OnlyOnFiles(t)
	t.Parallel()
	const folder = "../../../../shared/globaleaks-2x"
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
	Check(json.Unmarshal(listing, &expected))
	for _, sample := range expected.Databases {
		t.Run(sample.File, func(t *testing.T) {
			t.Parallel()
			w := sitetest.NewImported(t, filepath.Join(folder, sample.File))
			w.Equal(Must(w.Site(w.Ctx)).Name, sample.Name)
			for old, table := range map[string]string{
				"user": "users", "context": "channels", "internaltip": "reports", "receivertip": "report_recipients",
				"whistleblowertip": "receipts", "comment": "items WHERE kind = 'comment'",
			} {
				w.Equal(fmt.Sprint(old, w.Count(table)), fmt.Sprint(old, sample.Counts[old]))
			}
			w.Equal(w.Count("items WHERE kind = 'file'"), sample.Counts["internalfile"]+sample.Counts["whistleblowerfile"])
			seen := map[protocol.ReportID]string{}
			for _, user := range sample.Users {
				if user.Password == "" {
					continue
				}
				session := w.ClaimOld(user.Username, user.Password)
				if user.Role != "receiver" {
					continue
				}
				for _, row := range Must(session.Inbox(w.Ctx)) {
					seen[row.ID] += string(sitetest.Get[[]byte](w, session, "/reports/"+string(row.ID)))
				}
			}
			w.Equal(len(seen), len(sample.Tips))
			for _, tip := range sample.Tips {
				wanted := slices.Concat(tip.Comments, tip.Messages, tip.Files)
				for question, answer := range tip.Answers {
					wanted = append(wanted, question, answer)
				}
				for _, text := range wanted {
					asJSON := cmp.Or(map[string]string{"True": `":true`, "False": `":false`}[text], `"`+text+`"`)
					if !strings.Contains(seen[sitetest.IDOf(tip.ID)], asJSON) {
						t.Errorf("report %s lacks %q", tip.ID, text)
					}
				}
			}
		})
	}
}
