package server_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"letterlock/internal/imported/globaleaks2/oldsite"
	"letterlock/internal/server"
	"letterlock/internal/storage/backup"
	"letterlock/wire"
)

func TestImportedPlaintextGoesWithItsLastReader(t *testing.T) {
	t.Parallel()
	w := importedWorld(t, writeOldSite(t, 38))
	// Nothing expires by its date in this test.
	w.sql(`UPDATE reports SET expires_at = NULL`)
	editor, counsel := w.claimOld("editor", oldsite.Password), w.claimOld("counsel@example.org", oldsite.Password)
	admin := w.claimOld("admin", oldsite.Password)
	remove := func(id wire.UserID) { check(admin.Call(w.ctx, "DELETE /admin/users/"+string(id), nil, nil)) }

	w.equal(w.holds([]byte("external.txt.pgp")), true)
	remove(counsel.User.ID)
	w.equal(w.holds([]byte("Only for counsel")), false)
	w.equal(w.holds([]byte("label of counsel")), false)
	w.equal(w.holds([]byte("external.txt.pgp")), false)
	w.equal(w.oldView(editor), editorView)

	remove(editor.User.ID)
	w.sweep()
	w.equal(texts(must(must(w.SignInByReceipt(w.ctx, oldsite.Receipt)).Report(w.ctx, oldReport)).Comments), "An old comment")
	w.wait(365 * day)
	w.sweep()
	w.equal(w.holds([]byte("An old title"), []byte("An old comment"), []byte("night porter")), false)
	w.equal(len(w.blobs()), 0)
}

func TestStaffCannotTestGuessesAtTheDefaultPassword(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	me, guess := w.as("first"), w.secret("first", defaultPassword)
	put := func(old, lockedKey string) error {
		return me.Call(w.ctx, "PUT /me/credentials", wire.Credentials{OldAuthTokenHash: old, NewAuthTokenHash: guess.Hash, EncPrivateKey: lockedKey}, nil)
	}
	w.refused(put(strings.Repeat("0", 128), must(me.Key.Lock(guess.Passphrase))), 403, "wrong_old_password")
	w.refused(put(w.secret("first", password).Hash, must(w.as("second").Key.Lock("x"))), 422, "bad_key")
}

func TestCheckGoesOnAfterAReportThatItCannotRead(t *testing.T) {
	t.Parallel()
	onlyOnFiles(t)
	w := newWorld(t)
	w.quickKeys()
	for range 3 {
		w.send(draft())
	}
	w.sql(`DROP TABLE authors`)
	result, findings := w.inspect()
	w.equal(result.Reports, 3)
	for number := 1; number <= 3; number++ {
		w.equal(strings.Contains(findings, fmt.Sprintf("report %d: cannot be read", number)), true)
	}
}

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
	archive := newWorld(t).backUp()
	target := place{dir: t.TempDir()}
	if onServers {
		target = placeOnServers(t)
	}
	restore := func(in io.Reader) error {
		_, err := backup.Restore(t.Context(), in, backup.Target{Storage: target.storage(), Progress: noProgress})
		return err
	}
	var refusal error
	cutOff := restore(readerThen{bytes.NewReader(archive[:len(archive)/2]), func() { _, refusal = server.Open(t.Context(), target.storage(), time.Now) }})
	if cutOff == nil || refusal == nil || !strings.Contains(refusal.Error(), "is running, or was cut off") {
		t.Fatalf("the restore gave %v, and the server %v", cutOff, refusal)
	}
	check(restore(bytes.NewReader(archive)))
	w := worldAt(t, target)
	w.as("first")
	w.equal(len(w.blobs()), 0)
}
