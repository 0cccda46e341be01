package blob

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	. "letterlock/internal/sitetest/must"

	"letterlock/wire"
)

// copiesOf counts the files that hold some content, among the server's objects and their old versions.
func (g *gateway) copiesOf(content []byte) (count int) {
	root := filepath.Dir(filepath.Dir(g.dir))
	for _, dir := range []string{g.dir, filepath.Join(root, "versions", g.store.bucket)} {
		_ = filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error {
			if held, _ := os.ReadFile(path); bytes.Equal(held, content) {
				count++
			}
			return nil
		})
	}
	return count
}

// answerVersions answers the requests that list versions, and passes the others on.
func (g *gateway) answerVersions(handler http.HandlerFunc) {
	g.answer(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Has("versions") {
			handler(w, r)
		} else {
			g.forward.ServeHTTP(w, r)
		}
	})
}

func s3Error(status int, code string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = fmt.Fprintf(w, "<Error><Code>%s</Code><Message>hidden</Message></Error>", code)
	}
}

func TestS3DeletesEveryVersion(t *testing.T) {
	g, content := newGateway(t), []byte(rand.Text())
	s := g.store
	// Versioning begins while the server runs, and after the first version.
	Check(s.Put("1-a", "1", content))
	Check(s.core.EnableVersioning(t.Context(), s.bucket))
	for _, name := range []string{"1", "1", "10", "10", "2"} {
		Check(s.Put("1-a", name, content))
	}
	Check(s.Put("1-ab", "1", content))
	expect := func(want int) {
		t.Helper()
		if got := g.copiesOf(content); got != want {
			t.Errorf("the server has %d copies, want %d", got, want)
		}
	}
	expect(7)
	Check(s.Delete("1-a", "1"))
	expect(4)

	// A deletion that is cut off fails, and the next one finds what it left.
	g.answerVersions(s3Error(http.StatusServiceUnavailable, "SlowDown"))
	expectFailure(t, s.DeleteFolder("1-a"), true, "list old versions")
	g.answer(g.forward.ServeHTTP)
	Check(s.DeleteFolder("1-a"))
	expect(1)
	if left := Must(s.versions(t.Context(), "1-a/")); len(left) > 0 {
		t.Errorf("%d versions or markers are left", len(left))
	}
	expectHealth(t, s, wire.Healthy, "")
}

func TestS3DeletesWhereItCannotListVersions(t *testing.T) {
	for name, answer := range map[string]http.HandlerFunc{
		"not allowed":     s3Error(http.StatusForbidden, "AccessDenied"),
		"not implemented": s3Error(http.StatusNotImplemented, "NotImplemented"),
		"another format": func(w http.ResponseWriter, _ *http.Request) {
			_, _ = io.WriteString(w, "<ListBucketResult><Marker></Marker></ListBucketResult>")
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g := newGateway(t)
			g.answerVersions(answer)
			Check(g.store.Delete("1-hidden", "hidden"))
			expectNames(t, blobsIn(g.store, "1-hidden"), "")
			expectHealth(t, g.store, wire.Healthy, "")

			Check(g.store.core.EnableVersioning(t.Context(), g.store.bucket))
			expectHealth(t, openS3(t, g.address), wire.Worrying, "s3_keeps_versions")
			Check(g.store.Put("1-hidden", "hidden", nil))
			Check(g.store.DeleteFolder("1-hidden"))
			expectHealth(t, g.store, wire.Worrying, "s3_keeps_versions")
		})
	}
}

func TestS3TellsOfVersionsThatItMayNotDelete(t *testing.T) {
	g := newGateway(t)
	Check(g.store.core.EnableVersioning(t.Context(), g.store.bucket))
	g.answer(func(w http.ResponseWriter, r *http.Request) {
		body := Must(io.ReadAll(r.Body))
		if bytes.Contains(body, []byte("<VersionId>")) {
			_, _ = io.WriteString(w, "<DeleteResult><Error><Key>hidden</Key><Code>AccessDenied</Code></Error></DeleteResult>")
			return
		}
		r.Body = io.NopCloser(bytes.NewReader(body))
		g.forward.ServeHTTP(w, r)
	})
	Check(g.store.DeleteFolder("1-hidden"))
	expectHealth(t, g.store, wire.Worrying, "s3_keeps_versions")
	g.answer(g.forward.ServeHTTP)
	Check(g.store.DeleteFolder("1-hidden"))
	expectHealth(t, g.store, wire.Healthy, "")
}
