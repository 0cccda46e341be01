package sitetest

import (
	"bytes"
	"io"
	"os"
	"regexp"
	"strings"
	"time"

	. "letterlock/internal/sitetest/must"
	"letterlock/internal/storage/backup"
	inspection "letterlock/internal/storage/check"
)

// NoProgress silences a backup or a restore.
var NoProgress = backup.Progress{To: io.Discard, Every: time.Hour}

// BackupSource is what a backup of the site reads.
func (w *Fixture) BackupSource() backup.Source {
	return backup.Source{
		Database: w.Storage().Source(), Blobs: w.Storage().BlobStore(),
		WorkDir: w.T.TempDir(), Progress: NoProgress,
	}
}

// BackUp returns an unencrypted backup.
func (w *Fixture) BackUp() []byte {
	var archive bytes.Buffer
	Must(backup.Write(w.Ctx, w.BackupSource(), &archive))
	return archive.Bytes()
}

// CheckOptions are those of a check of the site.
func (w *Fixture) CheckOptions(findings io.Writer) inspection.Options {
	return inspection.Options{
		Database: w.Storage().Source(), Blobs: w.Storage().BlobStore(),
		Findings: findings, Progress: io.Discard, ProgressEvery: time.Second,
	}
}

// Inspect checks the site, and returns what it printed too.
func (w *Fixture) Inspect() (inspection.Result, string) {
	var findings strings.Builder
	result := Must(inspection.Run(w.Ctx, w.CheckOptions(&findings)))
	if regexp.MustCompile(`[0-9a-f]{32}`).MatchString(findings.String()) {
		w.T.Errorf("check printed an id or a digest:\n%s", &findings)
	}
	return result, findings.String()
}

// Undamaged fails the test if a check finds damage.
func (w *Fixture) Undamaged() inspection.Result {
	w.T.Helper()
	result, findings := w.Inspect()
	if result.Problems > 0 {
		w.T.Errorf("check found damage:\n%s", findings)
	}
	return result
}

// Overwrite damages a file at an offset.
func (w *Fixture) Overwrite(path string, at int64) {
	file := Must(os.OpenFile(path, os.O_WRONLY, 0))
	Must(file.WriteAt([]byte(strings.Repeat("damage", 10)), at))
	Check(file.Close())
}

// RestoreTo restores a backup.
func (w *Fixture) RestoreTo(to Location, archive []byte) error {
	_, err := backup.Restore(w.Ctx, bytes.NewReader(archive), backup.Target{Storage: to.Storage(), Progress: NoProgress})
	return err
}
