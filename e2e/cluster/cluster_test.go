// Package cluster_test runs two copies of the real binary on one PostgreSQL database and one S3 bucket.
package cluster_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"os"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"golang.org/x/sync/errgroup"

	"letterlock/client"
	"letterlock/e2e/process"
	"letterlock/internal/sitetest/testservers"
	"letterlock/protocol"
	"letterlock/wire"
)

const (
	// siteURL leads nowhere by itself: each server's transport dials that server.
	siteURL  = "http://127.0.0.1"
	password = "a password of their own"
	summary  = "what happened"
)

var (
	postgres *testservers.Postgres
	s3       *testservers.S3
)

func TestMain(m *testing.M) {
	postgres = Must(testservers.StartPostgres())
	defer postgres.Close()
	s3 = Must(testservers.StartS3())
	defer s3.Close()
	process.Main(m)
}

// cluster is two servers, and a client whose requests go to each in turn.
type cluster struct {
	*testing.T
	*client.Client
	ctx                        context.Context
	database, blobs, bucketDir string
	servers                    [2]*process.Server
	requests                   atomic.Int64
	defaultPassword            string
	admin                      *client.Session
}

func newCluster(t *testing.T) *cluster {
	blobs, bucketDir, err := s3.NewBucket()
	Check(err)
	c := &cluster{T: t, ctx: t.Context(), database: Must(postgres.NewDatabase("")), blobs: blobs, bucketDir: bucketDir}
	c.Client = client.New(siteURL, c)
	c.servers = [2]*process.Server{c.newServer(blobs), c.newServer(blobs)}
	return c
}

func (c *cluster) newServer(blobs string) *process.Server {
	server := process.New(c.T, "--database", c.database, "--blobs", blobs)
	c.Cleanup(func() {
		if server.End(os.Kill); server.Log.Len() > 0 {
			c.Logf("a server logged:\n%s", &server.Log)
		}
	})
	return server
}

func (c *cluster) RoundTrip(request *http.Request) (*http.Response, error) {
	return c.servers[c.requests.Add(1)%2].Transport.RoundTrip(request)
}

// start starts both servers at the same moment on the empty database, and claims the admin's account.
func (c *cluster) start(flags ...string) {
	var starts errgroup.Group
	var printed [2]string
	for i, server := range c.servers {
		own := append([]string{"--data", c.TempDir(), "--profile", "modern"}, flags...)
		starts.Go(func() (err error) {
			printed[i], err = server.Start(own...)
			return err
		})
	}
	Check(starts.Wait())
	passwords := regexp.MustCompile(`Default password: (.+)`).FindAllStringSubmatch(printed[0]+printed[1], -1)
	c.require(len(passwords) == 1, "exactly one server must print the default password: %q", printed)
	c.defaultPassword = passwords[0][1]
	c.admin = c.claim("admin")
}

func (c *cluster) claim(username string) *client.Session {
	session := Must(c.SignIn(c.ctx, username, c.defaultPassword))
	Check(session.SetPassword(c.ctx, password))
	return session
}

func (c *cluster) addRecipient(username string) *client.Session {
	Must(c.admin.CreateUser(c.ctx, wire.UserDetails{Username: username, Name: username, Role: wire.RoleRecipient, Mail: new(username + "@staff.example")}))
	return c.claim(username)
}

func (c *cluster) require(holds bool, format string, args ...any) {
	c.Helper()
	if !holds {
		c.Fatalf(format, args...)
	}
}

func (c *cluster) eventually(what string, holds func() bool) {
	c.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(50 * time.Millisecond) {
		c.require(time.Now().Before(deadline), "never happened: %s", what)
	}
}

// fileOf returns a file that takes this many segments.
func fileOf(segments int) []byte {
	content := make([]byte, (segments-1)*protocol.SegmentSize+100)
	rand.Read(content)
	return content
}

func draftWith(content []byte) client.Draft {
	return client.Draft{
		Answers: map[string]any{"summary": summary},
		Files:   []client.Attachment{{Name: "a.bin", Type: "application/octet-stream", Content: bytes.NewReader(content)}},
	}
}

// reads fails the test unless reader gets a report's answers and its one file as they were sent.
func (c *cluster) reads(reader *client.Session, sent *client.Sealed, content []byte) *client.Report {
	c.Helper()
	report := Must(reader.Report(c.ctx, sent.Request.ID))
	c.require(report.Answers.Body["summary"] == summary && len(report.Files) == 1, "the report is not whole: %v", report.Answers.Err)
	var got bytes.Buffer
	Check(reader.Download(c.ctx, sent.Request.ID, report.Files[0], &got))
	c.require(bytes.Equal(got.Bytes(), content), "the file has changed")
	return report
}

// holds fails the test unless `letterlock check` finds just this, and nothing wrong.
func (c *cluster) holds(reports, segments int) {
	c.Helper()
	output := c.servers[1].Check()
	want := fmt.Sprintf("Reports: %d. Segments: %d ", reports, segments)
	c.require(strings.Contains(output, want) && strings.Contains(output, "Problems: 0."), "check did not say %q:\n%s", want, output)
}

// stop ends both servers, and returns what they logged.
func (c *cluster) stop() (log string) {
	for _, server := range c.servers {
		server.End(os.Interrupt)
		log += server.Log.String()
	}
	return log
}

func (c *cluster) stopWithoutErrors() {
	c.Helper()
	c.require(!strings.Contains(c.stop(), "ERROR"), "a server logged an error")
}
