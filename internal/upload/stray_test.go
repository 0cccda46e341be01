package upload_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
)

// sweepAt sweeps in the next minute in which it is each folder's turn to be searched for leftovers.
func sweepAt(w *sitetest.Fixture, folders ...string) {
	const cycle = 256 * time.Minute
	for _, folder := range folders {
		turn := time.Duration(Must(strconv.ParseInt(filepath.Base(folder)[2:4], 16, 0))) * time.Minute
		w.Wait((cycle + turn - time.Duration(w.Now().UnixNano())%cycle) % cycle)
		w.Sweep()
	}
}

// leave writes what a killed server would have left.
func leave(folder, name string) {
	Check(os.MkdirAll(folder, 0o700))
	Check(os.WriteFile(filepath.Join(folder, name), []byte("left behind"), 0o600))
}

func strayFolder(w *sitetest.Fixture) string {
	return filepath.Join(w.Dir, "blobs", "1-"+protocol.NewID[string]())
}

func TestWhatAKillLeavesOfUploadsIsCleanedAway(t *testing.T) {
	t.Parallel()
	sitetest.OnlyOnFiles(t)
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft(sitetest.Attachment("content")))
	attached, abandoned := filepath.Dir(w.Blobs()[0]), w.StartUpload()
	Check(w.Call(w.Ctx, "PUT /uploads/"+string(abandoned.ID)+"/segments/0", Must(protocol.NewSessionKey().SealSegment([]byte("x"))), nil))
	stray, empty := strayFolder(w), strayFolder(w)
	leave(attached, "partial-1")
	leave(filepath.Join(w.Dir, "blobs", "1-"+string(abandoned.ID)), "partial-2")
	leave(stray, "partial-3")
	leave(stray, "0-"+strings.Repeat("0", 64))
	Check(os.Mkdir(empty, 0o700))
	w.Equal(w.Undamaged().Notes, 3)

	sweepAt(w, attached, stray)
	w.Equal(len(w.Blobs()), 6)
	w.Wait(sitetest.Day)
	sweepAt(w, attached, stray, empty)
	w.Equal(len(w.Blobs()), 1)
	w.Equal(len(Must(os.ReadDir(filepath.Join(w.Dir, "blobs")))), 1)
	w.Equal(w.Count("uploads"), 1)
	w.Equal(w.Undamaged().Notes, 0)
	w.Equal(w.DownloadText(w.As("first"), report.ID, Must(w.As("first").Report(w.Ctx, report.ID)).Files[0]), "content")
}

func TestANewDatabaseDoesNotSweepAwayAnOldOnesBlobs(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	folder := strayFolder(w)
	Check(w.App.Uploads.Blobs.Put(filepath.Base(folder), "0-"+strings.Repeat("0", 64), []byte("left behind")))
	w.Wait(2 * sitetest.Day)
	sweepAt(w, folder)
	w.Equal(len(w.Blobs()), 1)
	w.SendReport(sitetest.Draft())
	sweepAt(w, folder)
	w.Equal(len(w.Blobs()), 0)
}
