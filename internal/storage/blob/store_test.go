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

	"golang.org/x/sync/errgroup"

	"letterlock/internal/sitetest/testservers"
	"letterlock/protocol"
)

var s3Server, secureS3Server *testservers.S3

func TestMain(m *testing.M) {
	s3Server = must(testservers.StartS3())
	defer s3Server.Close()
	secureS3Server = must(testservers.StartS3OverHTTPS())
	defer secureS3Server.Close()
	sure(os.Setenv("SSL_CERT_FILE", secureS3Server.Certificate))
	m.Run()
}

func must[T any](value T, err error) T {
	sure(err)
	return value
}

func sure(err error) {
	if err != nil {
		panic(err)
	}
}

func newBucket() (address, dir string) {
	address, dir, err := s3Server.NewBucket()
	sure(err)
	return address, dir
}

// openS3 makes pages small, so that a few blobs take several.
func openS3(t *testing.T, address string) *S3 {
	s := must(OpenS3(t.Context(), address, Credentials{}))
	s.pageSize = 2
	return s
}

func withPrefix(address, prefix string) string {
	return strings.Replace(address, "?", "/"+prefix+"?", 1)
}

func onEveryStore(t *testing.T, test func(*testing.T, Store)) {
	address, _ := newBucket()
	t.Run("disk", func(t *testing.T) { test(t, must(OpenDisk(t.TempDir()))) })
	t.Run("S3", func(t *testing.T) { test(t, openS3(t, address)) })
	address, _ = newBucket()
	sure(openS3(t, withPrefix(address, "some/prefix2")).Put("1-a", "a neighbour's", nil))
	t.Run("S3 with a prefix", func(t *testing.T) { test(t, openS3(t, withPrefix(address, "some/prefix"))) })
	t.Run("S3 over HTTPS", func(t *testing.T) {
		address, _, err := secureS3Server.NewBucket()
		test(t, openS3(t, must(address, err)))
	})
	t.Run("S3 with versioning", func(t *testing.T) {
		address, _ := newBucket()
		s := openS3(t, address)
		sure(s.core.EnableVersioning(t.Context(), s.bucket))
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
	for _, entry := range must(s.List(folder)) {
		names = append(names, entry.Name)
	}
	return names
}

func foldersIn(s Store, prefix string) (names []string) {
	for batch, err := range s.Folders(prefix) {
		names = append(names, must(batch, err)...)
	}
	return names
}

func TestBlobsComeBackAsTheyWerePut(t *testing.T) {
	onEveryStore(t, func(t *testing.T, s Store) {
		for _, size := range []int{0, protocol.MaxSegmentSize, 1} {
			data := make([]byte, size)
			rand.Read(data)
			sure(s.Put("1-a", "0", data))
			if !bytes.Equal(must(s.Get("1-a", "0")), data) {
				t.Errorf("a blob of %d bytes changed", size)
			}
		}
		entries := must(s.List("1-a"))
		if len(entries) != 1 || entries[0].Partial || time.Since(entries[0].Modified).Abs() > time.Hour {
			t.Errorf("listed %v", entries)
		}
	})
}

func TestWhatIsNotThere(t *testing.T) {
	onEveryStore(t, func(t *testing.T, s Store) {
		expectNames(t, foldersIn(s, ""), "")
		sure(s.Put("1-hidden", "hidden2", nil))
		for _, folder := range []string{"1-hidden", "2-hidden"} {
			if _, err := s.Get(folder, "hidden"); !errors.Is(err, fs.ErrNotExist) || strings.Contains(err.Error(), "hidden") {
				t.Errorf("got %v", err)
			}
			sure(s.Delete(folder, "hidden"))
		}
		sure(s.DeleteFolder("2-hidden"))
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
		sure(puts.Wait())
		expectNames(t, blobsIn(s, "1-a"), "0 1 2 3 4")
		expectNames(t, foldersIn(s, ""), "1-a 1-ab 1-b 1-c 1-d 11-a 2-a")
		expectNames(t, foldersIn(s, "1-a"), "1-a 1-ab")
		for _, err := range s.Folders("") {
			sure(err)
			break // An iterator that goes on after this panics.
		}

		sure(s.Delete("1-ab", "3"))
		sure(s.DeleteFolder("1-a"))
		expectNames(t, blobsIn(s, "1-a"), "")
		expectNames(t, blobsIn(s, "1-ab"), "0 1 2 4")
		expectNames(t, foldersIn(s, "1-"), "1-ab 1-b 1-c 1-d")

		for batch, err := range s.Folders("1-") {
			for _, folder := range must(batch, err) {
				sure(s.DeleteFolder(folder))
			}
		}
		expectNames(t, foldersIn(s, ""), "11-a 2-a")
	})
}
