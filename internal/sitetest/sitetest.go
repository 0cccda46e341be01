// Package sitetest gives any package's tests a running site: the real handlers and storage, claimed accounts, and a
// clock that they can move. A package that uses it calls [Main] from its TestMain.
package sitetest

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"letterlock/client"
	"letterlock/internal/server"
	"letterlock/internal/site"
	. "letterlock/internal/sitetest/must"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// What the tests have in common.
const (
	DefaultPassword = "the default password"
	Password        = "a password of their own"
	Day             = 24 * time.Hour
)

// TemplateStaff are the accounts of a new [Fixture], besides its admin. All have [Password].
var TemplateStaff = []wire.UserDetails{
	{Username: "first", Name: "First", Role: wire.RoleRecipient},
	{Username: "second", Name: "Second", Role: wire.RoleRecipient},
	{Username: "outsider", Name: "Outsider", Role: wire.RoleRecipient, ChannelIDs: []wire.ChannelID{}},
	{Username: "custodian", Name: "Custodian", Role: wire.RoleCustodian},
}

// Scratch is a directory that lasts as long as a package's tests.
var Scratch = sync.OnceValue(func() string {
	dir := Must(os.MkdirTemp("", "letterlock-template-"))
	afterAllTests(func() { Check(os.RemoveAll(dir)) })
	return dir
})

// Template is a data directory with claimed accounts, of which each test gets a copy.
var Template = sync.OnceValue(func() string {
	dir := filepath.Join(Scratch(), "staff")
	w := Open(context.Background(), Location{Dir: dir})
	defer w.Close()
	Must(w.App.Sites.Create(w.Ctx, store.FirstSite, site.Choices{DefaultPassword: DefaultPassword}))
	admin := w.Claim("admin")
	for _, user := range TemplateStaff {
		Must(admin.CreateUser(w.Ctx, user))
		w.Claim(user.Username)
	}
	return dir
})

var cleanups struct {
	sync.Mutex
	list []func()
}

func afterAllTests(cleanup func()) {
	cleanups.Lock()
	defer cleanups.Unlock()
	cleanups.list = append(cleanups.list, cleanup)
}

// Main runs a package's tests, and then removes the directories and servers that they shared.
func Main(m *testing.M) {
	m.Run()
	for _, cleanup := range slices.Backward(cleanups.list) {
		cleanup()
	}
}

// Fixture is a running site with a clock that tests can move.
type Fixture struct {
	*client.Client
	Location
	T     *testing.T
	Ctx   context.Context
	App   *server.Server
	HTTP  *httptest.Server
	Ahead atomic.Int64
	// wrongBy is how far the clock is from the true time.
	wrongBy  atomic.Int64
	Stopped  atomic.Pointer[time.Time]
	Sessions map[string]*client.Session
}

// Open starts a server that the caller must close.
func Open(ctx context.Context, at Location) *Fixture {
	w := &Fixture{Ctx: ctx, Location: at, Sessions: map[string]*client.Session{}}
	w.App = Must(server.Open(ctx, at.Storage(), w.Now))
	started := w.TrueTime()
	w.App.Clock.Uptime = func() time.Duration { return w.TrueTime().Sub(started) }
	w.HTTP = httptest.NewServer(w.App.Handler())
	w.Ctx = context.WithValue(ctx, OwnServer{}, w.HTTP)
	w.Client = client.New(w.HTTP.URL, OwnServer{})
	return w
}

// OwnServer sends a request to the server of the site whose context it has.
type OwnServer struct{}

// RoundTrip implements [http.RoundTripper].
func (key OwnServer) RoundTrip(r *http.Request) (*http.Response, error) {
	server := r.Context().Value(key).(*httptest.Server)
	r = r.Clone(r.Context())
	r.URL.Host = server.Listener.Addr().String()
	r.Host, _ = r.Context().Value(hostHeader{}).(string)
	return server.Client().Transport.RoundTrip(r)
}

// New starts a copy of [Template].
func New(t *testing.T) *Fixture { return NewFromCopy(t, Template()) }

// NewFromCopy starts a copy of a closed data directory.
func NewFromCopy(t *testing.T, original string) *Fixture {
	w := NewAt(t, copyOfDirectory(t, original))
	w.CheckClock()
	return w
}

// NewAt starts a server that ends with the test.
func NewAt(t *testing.T, at Location) *Fixture {
	w := Open(t.Context(), at)
	w.T = t
	t.Cleanup(w.Close)
	return w
}

// Close stops the server.
func (w *Fixture) Close() {
	w.HTTP.Close()
	Check(w.App.Close())
}

// Claim signs in with [DefaultPassword], and sets [Password].
func (w *Fixture) Claim(username string) *client.Session {
	session := Must(w.SignIn(w.Ctx, username, DefaultPassword))
	Check(session.SetPassword(w.Ctx, Password))
	w.Sessions[username] = session
	return session
}

// As returns a user's session, and signs them in if need be.
func (w *Fixture) As(username string) *client.Session {
	if w.Sessions[username] == nil {
		w.Sessions[username] = Must(w.SignIn(w.Ctx, username, Password))
	}
	return w.Sessions[username]
}

// UserID returns a user's id.
func (w *Fixture) UserID(username string) wire.UserID { return w.As(username).User.ID }

// UserPath is the admin's path for a user.
func (w *Fixture) UserPath(username string) string {
	return "/admin/users/" + string(w.UserID(username))
}

// Channel returns the first channel.
func (w *Fixture) Channel() wire.AdminChannel {
	return Get[wire.AdminChannels](w, w.As("admin"), "/admin/channels").Channels[0]
}

// ChangeChannel edits the first channel.
func (w *Fixture) ChangeChannel(change func(*wire.ChannelDetails)) {
	channel := w.Channel()
	change(&channel.ChannelDetails)
	Check(w.As("admin").Call(w.Ctx, "PUT /admin/channels/"+string(channel.ID), channel.ChannelDetails, nil))
}

// QuickKeys makes the whistleblowers' keys of the kind that takes no time to generate.
func (w *Fixture) QuickKeys() { Check(w.SetSecurity(wire.Security{Profile: protocol.Modern})) }

// Get returns the reply to a GET that must succeed.
func Get[T any](w *Fixture, as *client.Session, path string) (reply T) {
	Check(as.Call(w.Ctx, "GET "+path, nil, &reply))
	return reply
}

// SentReport is a report with its signed-in whistleblower.
type SentReport struct {
	*client.Sealed
	ID            protocol.ReportID
	Path          string
	Whistleblower *client.Session
}

// StoredReport returns a report as the server sends it to a user.
func (w *Fixture) StoredReport(username string, report SentReport) wire.Report {
	return Get[wire.Report](w, w.As(username), report.Path)
}

// Reader describes a user as someone to encrypt to.
func (w *Fixture) Reader(username string) wire.Reader {
	return wire.Reader{ID: w.UserID(username), Name: w.As(username).User.Name, PublicKey: Must(w.As(username).Key.Public().Armor())}
}

// Draft is a report with a title and these files.
func Draft(files ...client.Attachment) client.Draft {
	return client.Draft{Answers: map[string]any{"summary": "A title"}, Files: files}
}

// Attachment is a text file.
func Attachment(content string) client.Attachment {
	return client.Attachment{Name: "a.txt", Type: "text/plain", Content: strings.NewReader(content)}
}

// SendReport sends a report, and signs its whistleblower in.
func (w *Fixture) SendReport(draft client.Draft) SentReport {
	sealed := Must(w.Submit(w.Ctx, draft))
	id := sealed.Request.ID
	return SentReport{sealed, id, "/reports/" + string(id), Must(w.SignInByReceipt(w.Ctx, sealed.Receipt))}
}

// SealItem seals an item to exactly the keys given, right or wrong.
func (w *Fixture) SealItem(author *client.Session, kind protocol.Kind, report protocol.ReportID, body any, readers ...*client.Session) wire.NewItem {
	place := protocol.Place{Kind: kind, ReportID: report, ID: protocol.NewID[protocol.ItemID]()}
	var keys []*protocol.PublicKey
	for _, reader := range readers {
		keys = append(keys, reader.Key.Public())
	}
	return wire.NewItem{ID: place.ID, EncBody: Must(author.Key.Seal(place, body, protocol.NewSessionKey(), keys, w.Now()))}
}

// StartUpload opens an upload.
func (w *Fixture) StartUpload() (upload wire.Upload) {
	Check(w.Call(w.Ctx, "POST /uploads", nil, &upload))
	return upload
}

// StatusOf returns a refusal's status, or 200 for none.
func StatusOf(err error) int {
	if problem, ok := errors.AsType[*wire.Problem](err); ok {
		return problem.Status
	}
	Check(err)
	return 200
}

// Refused fails the test unless err is a refusal with this status and code.
func (w *Fixture) Refused(err error, status int, code string) {
	w.T.Helper()
	if StatusOf(err) != status || !client.HasCode(err, code) {
		w.T.Errorf("got %d %#v, want %d %s", StatusOf(err), err, status, code)
	}
}

// Equal fails the test unless the two are equal.
func (w *Fixture) Equal(got, want any) {
	w.T.Helper()
	if got != want {
		w.T.Errorf("got %v, want %v", got, want)
	}
}

// Texts joins the bodies of items that must all have opened.
func Texts(items []client.Item[string]) string {
	var all []string
	for _, item := range items {
		Check(item.Err)
		all = append(all, item.Body)
	}
	return strings.Join(all, "|")
}

// DownloadText returns a file's content.
func (w *Fixture) DownloadText(as *client.Session, report protocol.ReportID, file client.Item[protocol.File]) string {
	var content strings.Builder
	Check(as.Download(w.Ctx, report, file, &content))
	return content.String()
}

// SecretLines returns the lines of a locked key's armor that only its secret parts can produce.
func SecretLines(locked string) (lines [][]byte) {
	// In an RSA-2048 key, the first secret part spans bytes 300 to 960.
	for _, line := range strings.Split(locked, "\n")[10:20] {
		lines = append(lines, []byte(line))
	}
	return lines
}
