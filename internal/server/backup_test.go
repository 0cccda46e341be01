package server_test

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
	"time"

	"letterlock/internal/storage/backup"
	"letterlock/internal/storage/datadir"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
)

var noProgress = backup.Progress{To: io.Discard, Every: time.Hour}

func (w *world) backupSource() backup.Source {
	return backup.Source{
		Database: w.storage().Source(), Blobs: w.storage().BlobStore(),
		WorkDir: w.t.TempDir(), Progress: noProgress,
	}
}

func (w *world) backUp() []byte {
	var archive bytes.Buffer
	must(backup.Write(w.ctx, w.backupSource(), &archive))
	return archive.Bytes()
}

func (w *world) restored(archive []byte) *world {
	dir := w.t.TempDir()
	must(backup.Restore(w.ctx, bytes.NewReader(archive), backup.Target{Storage: datadir.Storage{Dir: dir}, Progress: noProgress}))
	return copyWorld(w.t, dir)
}

func (w *world) refusesToRestore(archive []byte, reason string) {
	w.t.Helper()
	parent := w.t.TempDir()
	_, err := backup.Restore(w.ctx, bytes.NewReader(archive), backup.Target{Storage: datadir.Storage{Dir: filepath.Join(parent, "data")}, Progress: noProgress})
	if err == nil || !strings.Contains(err.Error(), reason) {
		w.t.Errorf("got %v, want %q", err, reason)
	}
	w.equal(len(must(os.ReadDir(parent))), 0)
}

func (w *world) firstFile(id protocol.ReportID) string {
	return w.download(w.as("first"), id, must(w.as("first").Report(w.ctx, id)).Files[0])
}

func TestRestoredSitesWorkAsBefore(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.quickKeys()
	content := strings.Repeat("x", protocol.SegmentSize+1)
	report := w.send(draft(attachment(content)))
	check(w.as("first").Comment(w.ctx, report.id, "a comment"))
	w.addSite(otherHost)
	check(w.Call(w.ctx, "PUT /uploads/"+string(w.upload().ID)+"/segments/0", must(os.ReadFile(w.blobs()[0])), nil))
	w.sql(`INSERT INTO logos VALUES (1, $1)`, []byte{})
	w.sql(`INSERT INTO events VALUES (9007199254740993, 1, -1, ` + w.dialect(`CAST(x'ff' AS TEXT), 'a' || char(0) || 'b'`, `'', ''`) + `, '<é>', 0, '')`)
	check(w.app.Sites.DB.Write(w.ctx, 1, func(tx *store.Tx) error { return tx.AddOnionKey("an.onion", "its key") }))
	archive := w.backUp()

	after := w.restored(archive)
	w.equal(must(store.Query(w.ctx, after.app.Sites.DB, 1, (*store.Tx).OnionKey)), "its key")
	w.equal(must(after.Site(after.ctx)).OnionAddress, "an.onion")
	w.sql(`DELETE FROM sessions; DELETE FROM wrong_guesses; DELETE FROM spent_challenges;
		DELETE FROM segments WHERE upload_id IN (SELECT id FROM uploads WHERE state = 'open'); DELETE FROM uploads WHERE state = 'open'`)
	// Each server has counted on since.
	w.sql(`DELETE FROM counted_time`)
	after.sql(`DELETE FROM counted_time`)
	w.equal(after.rowsOfFirstSite() == w.rowsOfFirstSite(), true)
	w.equal(bytes.Contains(archive, []byte(`"a\u0000b"`)), !onServers)
	w.equal(len(after.blobs()), 2)
	w.equal(after.firstFile(report.id) == content, true)
	w.equal(texts(must(must(after.SignInByReceipt(after.ctx, report.Receipt)).Report(after.ctx, report.id)).Comments), "a comment")
	other := after.at(otherHost)
	w.equal(must(other.SignIn(other.ctx, "admin", defaultPassword)).User.PasswordChangeNeeded, true)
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
	w := newWorld(t)
	w.quickKeys()
	kept, deleted := w.send(draft(attachment("kept"))), w.send(draft(attachment(strings.Repeat("x", protocol.SegmentSize+1))))
	var added sent
	out := &meddler{act: func() {
		check(w.as("first").Call(w.ctx, "DELETE "+deleted.path, nil, nil))
		added = w.send(draft(attachment("added")))
	}}
	// The deleted file's first segment was on its way, and the kept one is not copied twice.
	w.equal(must(backup.Write(w.ctx, w.backupSource(), out)).Segments, int64(3))
	after := w.restored(out.Bytes())
	w.equal(after.inboxSize(), 2)
	w.equal(len(after.blobs()), 2)
	w.equal(after.firstFile(kept.id)+after.firstFile(added.id), "keptadded")
}

func TestDamagedSiteIsBackedUpOnlyOnRequest(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.quickKeys()
	w.send(draft(attachment("a file")))
	w.overwrite(w.blobs()[0], 0)
	source, dir := w.backupSource(), t.TempDir()
	err := backup.CreateFile(filepath.Join(dir, "backup"), func(out io.Writer) error {
		_, err := backup.Write(w.ctx, source, out)
		return err
	})
	w.equal(strings.Contains(fmt.Sprint(err), "missing or altered"), true)
	w.equal(len(must(os.ReadDir(dir))), 0)

	var archive bytes.Buffer
	source.AllowDamage = true
	must(backup.Write(w.ctx, source, &archive))
	w.refusesToRestore(archive.Bytes(), "the site in it is damaged")
	result := must(backup.Restore(w.ctx, &archive, backup.Target{Storage: datadir.Storage{Dir: dir}, AllowDamage: true, Progress: noProgress}))
	w.equal([2]int{result.Reports, result.Problems}, [2]int{1, 1})
}

func TestRestoreRefusesDamagedAndHostileBackups(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.quickKeys()
	w.send(draft(attachment("a file")))
	whole := w.backUp()
	find := func(text string) int { return bytes.Index(whole, []byte(text)) }
	for _, length := range []int{0, 600, len(whole) / 2, find("manifest.json"), len(whole) - 1} {
		w.refusesToRestore(whole[:length], "cut short")
	}
	for _, at := range []int{100, 1000, 1540, find(defaultPassword), find(`"segment_bytes"`), len(whole) - 1} {
		flipped := bytes.Clone(whole)
		flipped[at] ^= 1
		w.refusesToRestore(flipped, "damaged")
	}
	w.refusesToRestore(regexp.MustCompile(`"schema":\d+,"created":"[^"]+"`).ReplaceAllFunc(whole, func(old []byte) []byte {
		return fmt.Appendf(nil, "%-*s", len(old), `"schema":9999`)
	}), "run a newer Letterlock")
	w.refusesToRestore(bytes.Replace(whole, []byte(`"format":1`), []byte(`"format":2`), 1), "run a newer Letterlock")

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
		check(writer.WriteHeader(&c.file))
		must(io.WriteString(writer, c.content))
		w.refusesToRestore(archive.Bytes(), c.reason)
	}
}

func TestRestoreKeepsWhatIsLeftOfAnEarlierSite(t *testing.T) {
	t.Parallel()
	for _, name := range []string{datadir.DatabaseFile, datadir.DatabaseFile + "-wal", datadir.BlobFolder} {
		dir := t.TempDir()
		check(os.WriteFile(filepath.Join(dir, name), []byte("earlier"), 0o600))
		_, err := backup.Restore(t.Context(), strings.NewReader(""), backup.Target{Storage: datadir.Storage{Dir: dir}})
		if !strings.Contains(fmt.Sprint(err), "a new directory") || string(must(os.ReadFile(filepath.Join(dir, name)))) != "earlier" {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestBackupOfTheFirstSchemaRestores(t *testing.T) {
	t.Parallel()
	onlyOnFiles(t)
	w := newWorld(t)
	w.quickKeys()
	report := w.send(draft(attachment("a file")))
	old := &world{t: t, ctx: w.ctx, place: place{dir: t.TempDir()}}
	migration := must(os.ReadFile("../storage/store/migrations/0001_core.sql"))
	old.sql(string(migration) + `CREATE TABLE goose_db_version (version_id INTEGER); INSERT INTO goose_db_version VALUES (1);`)
	check(os.CopyFS(filepath.Join(old.dir, datadir.BlobFolder), os.DirFS(filepath.Join(w.dir, datadir.BlobFolder))))
	copyRows := `ATTACH '` + w.backupSource().Database.String() + `' AS current;`
	for _, table := range must(store.Look(w.ctx, old.backupSource().Database, store.FirstSite, (*store.Tx).Tables)) {
		copyRows += fmt.Sprintf(`INSERT INTO main.%s SELECT %s FROM current.%[1]s;`, table.Name, strings.Join(table.Columns, ", "))
	}
	old.sql(copyRows)
	archive := old.backUp()
	w.equal(bytes.Contains(archive, []byte(`"schema":1,`)), true)
	w.equal(w.restored(archive).firstFile(report.id), "a file")

	old.sql(`UPDATE goose_db_version SET version_id = 9999`)
	_, err := backup.Write(w.ctx, old.backupSource(), io.Discard)
	w.equal(strings.Contains(fmt.Sprint(errors.Unwrap(err)), "run a newer Letterlock"), true)
}
