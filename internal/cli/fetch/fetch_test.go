package fetch_test

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"letterlock/internal/cli/fetch"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
)

func TestMain(m *testing.M) { sitetest.Main(m) }

func TestWhatIsInDoubtIsSavedWithAWarning(t *testing.T) {
	w := sitetest.New(t)
	siteKey, report := w.NewKey(), w.SendReport(sitetest.Draft())
	Check(w.As("second").Comment(w.Ctx, report.ID, "Tell me your name"))
	Check(w.As("second").AddFile(w.Ctx, report.ID, sitetest.Attachment("content")))
	Check(w.As("first").Grant(w.Ctx, report.ID, w.Reader("outsider"), false))
	w.Publish(siteKey)
	w.SQL(`UPDATE authors SET name = 'The director'`)
	w.SQL(`UPDATE questionnaire_versions SET document = replace(document, 'What is this about?', 'What did you make up?')`)

	var warnings strings.Builder
	folder, session := t.TempDir(), Must(w.ByLink(siteKey).SignIn(w.Ctx, "first", sitetest.Password))
	Check(fetch.Run(w.Ctx, session, fetch.Options{Folder: folder, Out: io.Discard, Problems: &warnings}))
	saved := Must(filepath.Glob(filepath.Join(folder, "report-*")))[0]
	text := string(Must(os.ReadFile(filepath.Join(saved, "report.txt"))))
	for _, want := range []string{
		"Added later: Outsider", "WARNING: the questions are not", "Question: summary\n    A title",
		"comment from Unverified, said to be The director\n    Tell me your name",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
	w.Equal(strings.Contains(text, "make up"), false)
	w.Equal(string(Must(os.ReadFile(filepath.Join(saved, "files", "a.txt")))), "content")
	w.Equal(strings.Count(warnings.String(), "Warning: "), 3)
}
