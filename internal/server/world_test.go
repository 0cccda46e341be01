package server_test

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"letterlock/client"
	"letterlock/internal/server"
	"letterlock/internal/site"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

const (
	defaultPassword = "the default password"
	password        = "a password of their own"
	day             = 24 * time.Hour
)

// template is a data directory with claimed accounts, which each test gets a copy of.
var scratch, template string

var templateStaff = []wire.UserDetails{
	{Username: "first", Name: "First", Role: wire.RoleRecipient},
	{Username: "second", Name: "Second", Role: wire.RoleRecipient},
	{Username: "outsider", Name: "Outsider", Role: wire.RoleRecipient, ChannelIDs: []wire.ChannelID{}},
	{Username: "custodian", Name: "Custodian", Role: wire.RoleCustodian},
}

func TestMain(m *testing.M) {
	scratch = must(os.MkdirTemp("", "letterlock-template-"))
	defer os.RemoveAll(scratch)
	template = filepath.Join(scratch, "staff")
	w := open(context.Background(), place{dir: template})
	must(w.app.Sites.Create(w.ctx, store.FirstSite, site.Choices{DefaultPassword: defaultPassword}))
	admin := w.claim("admin")
	for _, user := range templateStaff {
		must(admin.CreateUser(w.ctx, user))
		w.claim(user.Username)
	}
	w.close()
	if onServers {
		defer startServers()()
	}
	m.Run()
}

// must and check fail the test by panicking, which names the line.
func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// world is a running site with a clock that tests can move.
type world struct {
	*client.Client
	place
	t     *testing.T
	ctx   context.Context
	app   *server.Server
	http  *httptest.Server
	ahead atomic.Int64
	// wrongBy is how far the clock is from the true time.
	wrongBy  atomic.Int64
	stopped  atomic.Pointer[time.Time]
	sessions map[string]*client.Session
}

func open(ctx context.Context, at place) *world {
	w := &world{ctx: ctx, place: at, sessions: map[string]*client.Session{}}
	w.app = must(server.Open(ctx, at.storage(), w.now))
	started := w.trueTime()
	w.app.Clock.Uptime = func() time.Duration { return w.trueTime().Sub(started) }
	w.http = httptest.NewServer(w.app.Handler())
	w.ctx = context.WithValue(ctx, ownServer{}, w.http)
	w.Client = client.New(w.http.URL, ownServer{})
	return w
}

// ownServer sends a request to the server of the world whose context it has.
type ownServer struct{}

func (key ownServer) RoundTrip(r *http.Request) (*http.Response, error) {
	server := r.Context().Value(key).(*httptest.Server)
	r = r.Clone(r.Context())
	r.URL.Host = server.Listener.Addr().String()
	r.Host, _ = r.Context().Value(hostHeader{}).(string)
	return server.Client().Transport.RoundTrip(r)
}

func newWorld(t *testing.T) *world { return copyWorld(t, template) }

func copyWorld(t *testing.T, original string) *world {
	w := worldAt(t, copyOfDirectory(t, original))
	w.checkClock()
	return w
}

func worldAt(t *testing.T, at place) *world {
	w := open(t.Context(), at)
	w.t = t
	t.Cleanup(w.close)
	return w
}

func (w *world) close() {
	w.http.Close()
	check(w.app.Close())
}

func (w *world) now() time.Time { return w.trueTime().Add(time.Duration(w.wrongBy.Load())) }

func (w *world) trueTime() time.Time {
	return cmp.Or(w.stopped.Load(), new(time.Now())).Add(time.Duration(w.ahead.Load()))
}

// wait lets time pass while the server runs. Staff sign in again when next needed.
func (w *world) wait(d time.Duration) {
	w.pass(d)
	clear(w.sessions)
}

func (w *world) pass(d time.Duration) {
	w.checkClock()
	w.ahead.Add(int64(d))
	w.checkClock()
}

func (w *world) checkClock() { check(w.app.Clock.Check(w.ctx)) }

func (w *world) sweep() {
	w.checkClock()
	check(w.app.Sweep(w.ctx, false))
}

func (w *world) claim(username string) *client.Session {
	session := must(w.SignIn(w.ctx, username, defaultPassword))
	check(session.SetPassword(w.ctx, password))
	w.sessions[username] = session
	return session
}

func (w *world) as(username string) *client.Session {
	if w.sessions[username] == nil {
		w.sessions[username] = must(w.SignIn(w.ctx, username, password))
	}
	return w.sessions[username]
}

func (w *world) id(username string) wire.UserID { return w.as(username).User.ID }

func (w *world) userPath(username string) string { return "/admin/users/" + string(w.id(username)) }

func (w *world) channel() wire.AdminChannel {
	return get[wire.AdminChannels](w, w.as("admin"), "/admin/channels").Channels[0]
}

func (w *world) changeChannel(change func(*wire.ChannelDetails)) {
	channel := w.channel()
	change(&channel.ChannelDetails)
	check(w.as("admin").Call(w.ctx, "PUT /admin/channels/"+string(channel.ID), channel.ChannelDetails, nil))
}

// quickKeys makes the whistleblowers' keys of the kind that takes no time to generate.
func (w *world) quickKeys() { check(w.setSecurity(wire.Security{Profile: protocol.Modern})) }

func get[T any](w *world, as *client.Session, path string) (reply T) {
	check(as.Call(w.ctx, "GET "+path, nil, &reply))
	return reply
}

// sent is a report with its signed-in whistleblower.
type sent struct {
	*client.Sealed
	id            protocol.ReportID
	path          string
	whistleblower *client.Session
}

func (w *world) stored(username string, report sent) wire.Report {
	return get[wire.Report](w, w.as(username), report.path)
}

func (w *world) reader(username string) wire.Reader {
	return wire.Reader{ID: w.id(username), Name: w.as(username).User.Name, PublicKey: must(w.as(username).Key.Public().Armor())}
}

func draft(files ...client.Attachment) client.Draft {
	return client.Draft{Answers: map[string]any{"summary": "A title"}, Files: files}
}

func attachment(content string) client.Attachment {
	return client.Attachment{Name: "a.txt", Type: "text/plain", Content: strings.NewReader(content)}
}

func (w *world) send(draft client.Draft) sent {
	sealed := must(w.Submit(w.ctx, draft))
	id := sealed.Request.ID
	return sent{sealed, id, "/reports/" + string(id), must(w.SignInByReceipt(w.ctx, sealed.Receipt))}
}

// item seals an item to exactly the keys given, right or wrong.
func (w *world) item(author *client.Session, kind protocol.Kind, report protocol.ReportID, body any, readers ...*client.Session) wire.NewItem {
	place := protocol.Place{Kind: kind, ReportID: report, ID: protocol.NewID[protocol.ItemID]()}
	var keys []*protocol.PublicKey
	for _, reader := range readers {
		keys = append(keys, reader.Key.Public())
	}
	return wire.NewItem{ID: place.ID, EncBody: must(author.Key.Seal(place, body, protocol.NewSessionKey(), keys, w.now()))}
}

func (w *world) upload() (upload wire.Upload) {
	check(w.Call(w.ctx, "POST /uploads", nil, &upload))
	return upload
}

func statusOf(err error) int {
	if problem, ok := errors.AsType[*wire.Problem](err); ok {
		return problem.Status
	}
	check(err)
	return 200
}

func (w *world) refused(err error, status int, code string) {
	w.t.Helper()
	if statusOf(err) != status || !client.HasCode(err, code) {
		w.t.Errorf("got %d %#v, want %d %s", statusOf(err), err, status, code)
	}
}

func (w *world) equal(got, want any) {
	w.t.Helper()
	if got != want {
		w.t.Errorf("got %v, want %v", got, want)
	}
}

func texts(items []client.Item[string]) string {
	var all []string
	for _, item := range items {
		check(item.Err)
		all = append(all, item.Body)
	}
	return strings.Join(all, "|")
}

func (w *world) download(as *client.Session, report protocol.ReportID, file client.Item[protocol.File]) string {
	var content strings.Builder
	check(as.Download(w.ctx, report, file, &content))
	return content.String()
}

// secretLines returns the lines of a locked key's armor that only its secret parts can produce.
func secretLines(locked string) (lines [][]byte) {
	// In an RSA-2048 key, the first secret part spans bytes 300 to 960.
	for _, line := range strings.Split(locked, "\n")[10:20] {
		lines = append(lines, []byte(line))
	}
	return lines
}
