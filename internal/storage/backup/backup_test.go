package backup_test

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/internal/storage/backup"
	"letterlock/internal/storage/datadir"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
)

func restored(w *sitetest.Fixture, archive []byte) *sitetest.Fixture {
	dir := w.T.TempDir()
	Must(backup.Restore(w.Ctx, bytes.NewReader(archive), backup.Target{Storage: datadir.Storage{Dir: dir}, Progress: sitetest.NoProgress}))
	return sitetest.NewFromCopy(w.T, dir)
}

func refusesToRestore(w *sitetest.Fixture, archive []byte, reason string) {
	w.T.Helper()
	parent := w.T.TempDir()
	_, err := backup.Restore(w.Ctx, bytes.NewReader(archive), backup.Target{Storage: datadir.Storage{Dir: filepath.Join(parent, "data")}, Progress: sitetest.NoProgress})
	if err == nil || !strings.Contains(err.Error(), reason) {
		w.T.Errorf("got %v, want %q", err, reason)
	}
	w.Equal(len(Must(os.ReadDir(parent))), 0)
}

func firstFile(w *sitetest.Fixture, id protocol.ReportID) string {
	return w.DownloadText(w.As("first"), id, Must(w.As("first").Report(w.Ctx, id)).Files[0])
}

func TestRestoredSitesWorkAsBefore(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	content := strings.Repeat("x", protocol.SegmentSize+1)
	report := w.SendReport(sitetest.Draft(sitetest.Attachment(content)))
	Check(w.As("first").Comment(w.Ctx, report.ID, "a comment"))
	w.AddSite(sitetest.OtherHost)
	Check(w.Call(w.Ctx, "PUT /uploads/"+string(w.StartUpload().ID)+"/segments/0", Must(os.ReadFile(w.Blobs()[0])), nil))
	w.SQL(`INSERT INTO logos VALUES (1, $1)`, []byte{})
	w.SQL(`INSERT INTO events VALUES (9007199254740993, 1, -1, ` + w.Dialect(`CAST(x'ff' AS TEXT), 'a' || char(0) || 'b'`, `'', ''`) + `, '<é>', 0, '', '')`)
	Check(w.App.Sites.DB.Write(w.Ctx, 1, func(tx *store.Tx) error { return tx.AddOnionKey("an.onion", "its key") }))
	archive := w.BackUp()

	after := restored(w, archive)
	w.Equal(Must(store.Query(w.Ctx, after.App.Sites.DB, 1, (*store.Tx).OnionKey)), "its key")
	w.Equal(Must(after.Site(after.Ctx)).OnionAddress, "an.onion")
	w.SQL(`DELETE FROM sessions; DELETE FROM wrong_guesses; DELETE FROM spent_challenges;
		DELETE FROM segments WHERE upload_id IN (SELECT id FROM uploads WHERE state = 'open'); DELETE FROM uploads WHERE state = 'open'`)
	// Each server has counted on since.
	w.SQL(`DELETE FROM counted_time`)
	after.SQL(`DELETE FROM counted_time`)
	w.Equal(after.RowsOfFirstSite() == w.RowsOfFirstSite(), true)
	w.Equal(bytes.Contains(archive, []byte(`"a\u0000b"`)), !sitetest.OnServers)
	w.Equal(len(after.Blobs()), 2)
	w.Equal(firstFile(after, report.ID) == content, true)
	w.Equal(sitetest.Texts(Must(Must(after.SignInByReceipt(after.Ctx, report.Receipt)).Report(after.Ctx, report.ID)).Comments), "a comment")
	other := after.At(sitetest.OtherHost)
	w.Equal(Must(other.SignIn(other.Ctx, "admin", sitetest.DefaultPassword)).User.PasswordChangeNeeded, true)
}

// meddler acts once, when the first bytes of a backup arrive.
type meddler struct {
	bytes.Buffer
	act func()
}

func (m *meddler) Write(data []byte) (int, error) {
	if m.Len() == 0 {
		m.act()
	}
	return m.Buffer.Write(data)
}

func TestDeletionDuringBackupLeavesNoHole(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	kept, deleted := w.SendReport(sitetest.Draft(sitetest.Attachment("kept"))), w.SendReport(sitetest.Draft(sitetest.Attachment(strings.Repeat("x", protocol.SegmentSize+1))))
	var added sitetest.SentReport
	out := &meddler{act: func() {
		Check(w.As("first").Call(w.Ctx, "DELETE "+deleted.Path, nil, nil))
		added = w.SendReport(sitetest.Draft(sitetest.Attachment("added")))
	}}
	// The deleted file's first segment was on its way, and the kept one is not copied twice.
	w.Equal(Must(backup.Write(w.Ctx, w.BackupSource(), out)).Segments, int64(3))
	after := restored(w, out.Bytes())
	w.Equal(after.InboxSize(), 2)
	w.Equal(len(after.Blobs()), 2)
	w.Equal(firstFile(after, kept.ID)+firstFile(after, added.ID), "keptadded")
}

func TestDamagedSiteIsBackedUpOnlyOnRequest(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	w.SendReport(sitetest.Draft(sitetest.Attachment("a file")))
	w.Overwrite(w.Blobs()[0], 0)
	source, dir := w.BackupSource(), t.TempDir()
	err := backup.CreateFile(filepath.Join(dir, "backup"), func(out io.Writer) error {
		_, err := backup.Write(w.Ctx, source, out)
		return err
	})
	w.Equal(strings.Contains(fmt.Sprint(err), "missing or altered"), true)
	w.Equal(len(Must(os.ReadDir(dir))), 0)

	var archive bytes.Buffer
	source.AllowDamage = true
	Must(backup.Write(w.Ctx, source, &archive))
	refusesToRestore(w, archive.Bytes(), "the site in it is damaged")
	result := Must(backup.Restore(w.Ctx, &archive, backup.Target{Storage: datadir.Storage{Dir: dir}, AllowDamage: true, Progress: sitetest.NoProgress}))
	w.Equal([2]int{result.Reports, result.Problems}, [2]int{1, 1})
}

func TestRestoreRefusesDamagedAndHostileBackups(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	w.SendReport(sitetest.Draft(sitetest.Attachment("a file")))
	whole := w.BackUp()
	find := func(text string) int { return bytes.Index(whole, []byte(text)) }
	for _, length := range []int{0, 600, len(whole) / 2, find("manifest.json"), len(whole) - 1} {
		refusesToRestore(w, whole[:length], "cut short")
	}
	for _, at := range []int{100, 1000, 1540, find(sitetest.DefaultPassword), find(`"segment_bytes"`), len(whole) - 1} {
		flipped := bytes.Clone(whole)
		flipped[at] ^= 1
		refusesToRestore(w, flipped, "damaged")
	}
	refusesToRestore(w, regexp.MustCompile(`"schema":\d+,"created":"[^"]+"`).ReplaceAllFunc(whole, func(old []byte) []byte {
		return fmt.Appendf(nil, "%-*s", len(old), `"schema":9999`)
	}), "run a newer Letterlock")
	refusesToRestore(w, bytes.Replace(whole, []byte(`"format":1`), []byte(`"format":2`), 1), "run a newer Letterlock")

	const logos = `["site_id","image"]` + "\n"
	for _, c := range []struct {
		file            tar.Header
		content, reason string
	}{
		{tar.Header{Name: "segments/../../../escaped"}, "x", "unknown entry"},
		{tar.Header{Name: "segments/link", Typeflag: tar.TypeSymlink, Linkname: ".."}, "", "not a plain file"},
		{tar.Header{Name: "rows/logos/1.jsonl", Size: 1 << 32}, "", "at most 32 MiB"},
		{tar.Header{Name: `rows/sites"; DROP TABLE users/1.jsonl`}, `["id"]`, "no table"},
		{tar.Header{Name: "rows/sessions/1.jsonl"}, `["digest"]`, "no table"},
		{tar.Header{Name: "rows/logos/1.jsonl"}, `["site_id","image) --"]`, "columns of logos"},
		{tar.Header{Name: "rows/logos/1.jsonl"}, logos + `[1,2,3]`, "one value for each"},
		{tar.Header{Name: "rows/logos/1.jsonl"}, logos + `[1,[[]]]`, "one value for each"},
		{tar.Header{Name: "rows/logos/1.jsonl"}, logos + `[7,{"blob":""}]`, "FOREIGN KEY"},
	} {
		archive := bytes.NewBuffer(bytes.Clone(whole[:1024]))
		writer := tar.NewWriter(archive)
		c.file.Size += int64(len(c.content))
		Check(writer.WriteHeader(&c.file))
		Must(io.WriteString(writer, c.content))
		refusesToRestore(w, archive.Bytes(), c.reason)
	}
}

func TestRestoreKeepsWhatIsLeftOfAnEarlierSite(t *testing.T) {
	t.Parallel()
	for _, name := range []string{datadir.DatabaseFile, datadir.DatabaseFile + "-wal", datadir.BlobFolder} {
		dir := t.TempDir()
		Check(os.WriteFile(filepath.Join(dir, name), []byte("earlier"), 0o600))
		_, err := backup.Restore(t.Context(), strings.NewReader(""), backup.Target{Storage: datadir.Storage{Dir: dir}})
		if !strings.Contains(fmt.Sprint(err), "a new directory") || string(Must(os.ReadFile(filepath.Join(dir, name)))) != "earlier" {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestBackupOfTheFirstSchemaRestores(t *testing.T) {
	t.Parallel()
	sitetest.OnlyOnFiles(t)
	w := sitetest.New(t)
	w.QuickKeys()
	report := w.SendReport(sitetest.Draft(sitetest.Attachment("a file")))
	old := &sitetest.Fixture{T: t, Ctx: w.Ctx, Location: sitetest.Location{Dir: t.TempDir()}}
	migration := Must(os.ReadFile("../store/migrations/0001_core.sql"))
	old.SQL(string(migration) + `CREATE TABLE goose_db_version (version_id INTEGER); INSERT INTO goose_db_version VALUES (1);`)
	Check(os.CopyFS(filepath.Join(old.Dir, datadir.BlobFolder), os.DirFS(filepath.Join(w.Dir, datadir.BlobFolder))))
	copyRows := `ATTACH '` + w.BackupSource().Database.String() + `' AS current;`
	for _, table := range Must(store.ReadOnly(w.Ctx, old.BackupSource().Database, store.FirstSite, (*store.Tx).Tables)) {
		copyRows += fmt.Sprintf(`INSERT INTO main.%s SELECT %s FROM current.%[1]s;`, table.Name, strings.Join(table.Columns, ", "))
	}
	old.SQL(copyRows)
	archive := old.BackUp()
	w.Equal(bytes.Contains(archive, []byte(`"schema":1,`)), true)
	w.Equal(firstFile(restored(w, archive), report.ID), "a file")

	old.SQL(`UPDATE goose_db_version SET version_id = 9999`)
	_, err := backup.Write(w.Ctx, old.BackupSource(), io.Discard)
	w.Equal(strings.Contains(fmt.Sprint(errors.Unwrap(err)), "run a newer Letterlock"), true)
}
