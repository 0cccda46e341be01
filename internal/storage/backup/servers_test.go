package backup_test

import (
	"bytes"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"letterlock/internal/server"
	"letterlock/internal/site"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/internal/storage/backup"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
)

// readerThen calls then when its reader has run out, and fails.
type readerThen struct {
	io.Reader
	then func()
}

func (r readerThen) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil {
		r.then()
		return n, os.ErrClosed
	}
	return n, nil
}

func TestAServerRefusesStorageThatIsBeingRestoredInto(t *testing.T) {
	t.Parallel()
	archive := sitetest.New(t).BackUp()
	target := sitetest.Location{Dir: t.TempDir()}
	if sitetest.OnServers {
		target = sitetest.LocationOnServers(t)
	}
	restore := func(in io.Reader) error {
		_, err := backup.Restore(t.Context(), in, backup.Target{Storage: target.Storage(), Progress: sitetest.NoProgress})
		return err
	}
	var refusal error
	cutOff := restore(readerThen{bytes.NewReader(archive[:len(archive)/2]), func() { _, refusal = server.Open(t.Context(), target.Storage(), time.Now) }})
	if cutOff == nil || refusal == nil || !strings.Contains(refusal.Error(), "is running, or was cut off") {
		t.Fatalf("the restore gave %v, and the server %v", cutOff, refusal)
	}
	Check(restore(bytes.NewReader(archive)))
	w := sitetest.NewAt(t, target)
	w.As("first")
	w.Equal(len(w.Blobs()), 0)
}

func TestABackupMovesASiteToServersAndBack(t *testing.T) {
	t.Parallel()
	sitetest.OnlyOnServers(t)
	original := sitetest.NewAt(t, sitetest.Location{Dir: t.TempDir()})
	Must(original.App.Sites.Create(original.Ctx, store.FirstSite, site.Choices{DefaultPassword: sitetest.DefaultPassword, Profile: protocol.Classic}))
	content := strings.Repeat("x", protocol.SegmentSize+1)
	report := original.WithStaff().SendReport(sitetest.Draft(sitetest.Attachment(content)))
	original.AddSite(sitetest.OtherHost)
	original.SQL(`INSERT INTO logos VALUES (1, x''); DELETE FROM sessions; DELETE FROM wrong_guesses`)
	w, want := original, original.Dump("TRUE")
	for _, to := range []sitetest.Location{sitetest.LocationOnServers(t), {Dir: t.TempDir()}} {
		Check(w.RestoreTo(to, w.BackUp()))
		w = sitetest.NewAt(t, to)
		w.Equal(w.Dump("TRUE") == want, true)
		w.Equal(firstFile(w, report.ID) == content, true)
		// This adds to the audit log, whose numbers must go on from the restored ones.
		Check(w.As("first").Comment(w.Ctx, report.ID, "a comment"))
		Must(w.SignInByReceipt(w.Ctx, report.Receipt))
		w.SQL(`DELETE FROM sessions; DELETE FROM wrong_guesses`)
		want = w.Dump("TRUE")
	}
}

func TestARestoreToServersIsWholeAndOverwritesNothing(t *testing.T) {
	t.Parallel()
	sitetest.OnlyOnServers(t)
	w := sitetest.New(t)
	w.SendReport(sitetest.Draft(sitetest.Attachment("a file")))
	archive, to, before := w.BackUp(), sitetest.LocationOnServers(t), w.Dump("TRUE")

	w.Fails(w.RestoreTo(to, archive[:len(archive)-1]), "cut short")
	w.Equal([3]int{to.Count("sites"), len(to.Blobs()), len(to.Files())}, [3]int{})
	usedDatabase, usedBucket := to, to
	usedDatabase.Source, usedBucket.Bucket = w.Source, w.Bucket
	w.Fails(w.RestoreTo(usedDatabase, archive), "already holds a site")
	w.Fails(w.RestoreTo(usedBucket, archive), "not empty")
	w.Equal(w.Dump("TRUE") == before && len(w.Blobs()) == 1, true)
	Check(w.RestoreTo(to, archive))
}
