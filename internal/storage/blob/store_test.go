package blob

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"golang.org/x/sync/errgroup"

	"letterlock/internal/sitetest/testservers"
	"letterlock/protocol"
)

var s3Server, secureS3Server *testservers.S3

func TestMain(m *testing.M) {
	s3Server = Must(testservers.StartS3())
	defer s3Server.Close()
	secureS3Server = Must(testservers.StartS3OverHTTPS())
	defer secureS3Server.Close()
	Check(os.Setenv("SSL_CERT_FILE", secureS3Server.Certificate))
	m.Run()
}

func newBucket() (address, dir string) {
	address, dir, err := s3Server.NewBucket()
	Check(err)
	return address, dir
}

// openS3 makes pages small, so that a few blobs take several.
func openS3(t *testing.T, address string) *S3 {
	s := Must(OpenS3(t.Context(), address, Credentials{}))
	s.pageSize = 2
	return s
}

func withPrefix(address, prefix string) string {
	return strings.Replace(address, "?", "/"+prefix+"?", 1)
}

func onEveryStore(t *testing.T, test func(*testing.T, Store)) {
	address, _ := newBucket()
	t.Run("disk", func(t *testing.T) { test(t, Must(OpenDisk(t.TempDir()))) })
	t.Run("S3", func(t *testing.T) { test(t, openS3(t, address)) })
	address, _ = newBucket()
	Check(openS3(t, withPrefix(address, "some/prefix2")).Put("1-a", "a neighbour's", nil))
	t.Run("S3 with a prefix", func(t *testing.T) { test(t, openS3(t, withPrefix(address, "some/prefix"))) })
	t.Run("S3 over HTTPS", func(t *testing.T) {
		address, _, err := secureS3Server.NewBucket()
		test(t, openS3(t, Must(address, err)))
	})
	t.Run("S3 with versioning", func(t *testing.T) {
		address, _ := newBucket()
		s := openS3(t, address)
		Check(s.core.EnableVersioning(t.Context(), s.bucket))
		test(t, s)
	})
}

func expectNames(t *testing.T, got []string, want string) {
	t.Helper()
	if slices.Sort(got); strings.Join(got, " ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}

func blobsIn(s Store, folder string) (names []string) {
	for _, entry := range Must(s.List(folder)) {
		names = append(names, entry.Name)
	}
	return names
}

func foldersIn(s Store, prefix string) (names []string) {
	for batch, err := range s.Folders(prefix) {
		names = append(names, Must(batch, err)...)
	}
	return names
}

func TestBlobsComeBackAsTheyWerePut(t *testing.T) {
	onEveryStore(t, func(t *testing.T, s Store) {
		for _, size := range []int{0, protocol.MaxSegmentSize, 1} {
			data := make([]byte, size)
			rand.Read(data)
			Check(s.Put("1-a", "0", data))
			if !bytes.Equal(Must(s.Get("1-a", "0")), data) {
				t.Errorf("a blob of %d bytes changed", size)
			}
		}
		entries := Must(s.List("1-a"))
		if len(entries) != 1 || entries[0].Partial || time.Since(entries[0].Modified).Abs() > time.Hour {
			t.Errorf("listed %v", entries)
		}
	})
}

func TestWhatIsNotThere(t *testing.T) {
	onEveryStore(t, func(t *testing.T, s Store) {
		expectNames(t, foldersIn(s, ""), "")
		Check(s.Put("1-hidden", "hidden2", nil))
		for _, folder := range []string{"1-hidden", "2-hidden"} {
			if _, err := s.Get(folder, "hidden"); !errors.Is(err, fs.ErrNotExist) || strings.Contains(err.Error(), "hidden") {
				t.Errorf("got %v", err)
			}
			Check(s.Delete(folder, "hidden"))
		}
		Check(s.DeleteFolder("2-hidden"))
		expectNames(t, blobsIn(s, "2-hidden"), "")
		expectNames(t, blobsIn(s, "1-hidden"), "hidden2")
	})
}

func TestListingAndDeletingOverSeveralPages(t *testing.T) {
	onEveryStore(t, func(t *testing.T, s Store) {
		var puts errgroup.Group
		for _, folder := range []string{"1-a", "1-ab", "1-b", "1-c", "1-d", "11-a", "2-a"} {
			for n := range 5 {
				puts.Go(func() error { return s.Put(folder, fmt.Sprint(n), []byte(folder)) })
			}
		}
		Check(puts.Wait())
		expectNames(t, blobsIn(s, "1-a"), "0 1 2 3 4")
		expectNames(t, foldersIn(s, ""), "1-a 1-ab 1-b 1-c 1-d 11-a 2-a")
		expectNames(t, foldersIn(s, "1-a"), "1-a 1-ab")
		for _, err := range s.Folders("") {
			Check(err)
			break // An iterator that goes on after this panics.
		}

		Check(s.Delete("1-ab", "3"))
		Check(s.DeleteFolder("1-a"))
		expectNames(t, blobsIn(s, "1-a"), "")
		expectNames(t, blobsIn(s, "1-ab"), "0 1 2 4")
		expectNames(t, foldersIn(s, "1-"), "1-ab 1-b 1-c 1-d")

		for batch, err := range s.Folders("1-") {
			for _, folder := range Must(batch, err) {
				Check(s.DeleteFolder(folder))
			}
		}
		expectNames(t, foldersIn(s, ""), "11-a 2-a")
	})
}
