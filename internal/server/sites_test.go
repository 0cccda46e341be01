package server_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"letterlock/client"
	"letterlock/internal/server/api"
	"letterlock/internal/site"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

const otherHost = "other.example"

type hostHeader struct{}

// at returns the world as a visitor finds it who uses a host name.
func (w *world) at(host string) *world {
	return &world{Client: w.Client, t: w.t, ctx: context.WithValue(w.ctx, hostHeader{}, host), place: w.place, app: w.app, sessions: map[string]*client.Session{}}
}

func (w *world) addSite(host string) store.SiteID {
	id := site.NewID()
	must(w.app.Sites.Create(w.ctx, id, site.Choices{DefaultPassword: defaultPassword, Hosts: []string{host}}))
	return id
}

// withStaff claims a new site's admin, and gives it a recipient and a custodian with the first site's usernames.
func (w *world) withStaff() *world {
	admin := w.claim("admin")
	for _, user := range []wire.UserDetails{templateStaff[0], templateStaff[3]} {
		must(admin.CreateUser(w.ctx, user))
		w.claim(user.Username)
	}
	return w
}

// twoSites is the scene of the permission tests, with a second site beside it.
var twoSites = sync.OnceValue(func() *world {
	dir := filepath.Join(scratch, "two sites")
	check(os.CopyFS(dir, os.DirFS(sceneTemplate().dir)))
	w := open(context.Background(), place{dir: dir})
	defer w.close()
	w.addSite(otherHost)
	other := w.at(otherHost).withStaff()
	other.sessions["whistleblower"] = other.send(draft(attachment("theirs"))).whistleblower
	return other
})

var anyID = regexp.MustCompile(`\b[0-9a-f]{32}\b`)

func TestNoRouteReachesAnotherSite(t *testing.T) {
	t.Parallel()
	for pattern, permission := range permissions {
		t.Run(pattern, func(t *testing.T) {
			t.Parallel()
			original := sceneTemplate()
			s := &scene{world: copyWorld(t, twoSites().dir), report: original.report, callers: original.callers}
			maps.Copy(s.sessions, original.sessions)
			allowed := strings.Fields(permission.allowed)
			caller := allowed[len(allowed)-1]
			route, there := pattern, s.at(otherHost).ctx
			path, body := permission.request(s, caller)
			if method, _, _ := strings.Cut(route, " "); path != "" {
				route = method + " " + path
			}
			before, asked := s.rowsOfFirstSite(), route+string(must(json.Marshal(body)))
			public := permission.allowed == everyone

			if !public {
				s.refused(s.callers[caller].Call(there, route, body, nil), 401, "signed_out")
			}
			for name, neighbour := range twoSites().sessions {
				if !public {
					s.refused(neighbour.Call(s.ctx, route, body, nil), 401, "signed_out")
				}
				var reply []byte
				status := statusOf(neighbour.Call(there, route, body, &reply))
				if status >= 500 || (status == 200 && (anyID.MatchString(path) || strings.Contains(string(reply), "session_token"))) {
					t.Errorf("the other site's %s got %d", name, status)
				}
				for _, id := range anyID.FindAllString(string(reply), -1) {
					// Equal questionnaires have the same version on every site.
					if strings.Contains(before, id) && !strings.Contains(asked, id) && !strings.Contains(string(reply), `version":"`+id) {
						t.Errorf("the other site's %s was shown %s", name, id)
					}
				}
			}
			s.equal(s.rowsOfFirstSite() == before, true)
			// That the same request works at home shows why it did nothing there.
			s.equal(statusOf(s.callers[caller].Call(s.ctx, route, body, nil)), 200)
		})
	}
}

func TestWhichSiteAHostNameMeans(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	const onion = "2gzyxa5ihm7nsggfxnu52rck2vv4rvmdlkiu3zzui5du4xyclen53wid.onion"
	names := map[string]string{must(w.Site(w.ctx)).NodeSalt: "first", "": "none"}
	expect := func(transport wire.Transport, want map[string]string) {
		t.Helper()
		for host, name := range want {
			request, reply := httptest.NewRequestWithContext(w.ctx, http.MethodGet, "/api/v1/site", nil), httptest.NewRecorder()
			request.Host = host
			api.Over(transport, w.app.Handler()).ServeHTTP(reply, request)
			var found wire.Site
			check(json.Unmarshal(reply.Body.Bytes(), &found))
			w.equal(host+" is "+names[found.NodeSalt], host+" is "+name)
		}
	}
	expect("", map[string]string{"anything.example": "first", "": "first"})
	check(w.app.Sites.AddHosts(w.ctx, store.FirstSite, "first.example"))
	expect("", map[string]string{"anything.example": "none", "FIRST.example.:443": "first", "127.0.0.1:8080": "first", "[::1]": "first"})

	other := w.addSite(must(site.ParseHost("Bücher.example")))
	names[must(w.Site(w.at("xn--bcher-kva.example").ctx)).NodeSalt] = "other"
	check(w.app.Sites.AddHosts(w.ctx, other, onion))
	expect(wire.OverHTTPS, map[string]string{"xn--bcher-kva.example": "other", "first.example": "first", "127.0.0.1:8080": "none", onion: "none"})
	expect(wire.OverTor, map[string]string{onion: "other", "first.example": "none", "xn--bcher-kva.example": "none"})
	w.equal(len(names), 3)
	w.equal(w.app.Sites.AddHosts(w.ctx, other, "first.example") != nil, true)

	for path, want := range map[string]string{"/": "421 No site here has this address", "/healthz": "200 ok"} {
		response, err := w.http.Client().Do(must(http.NewRequestWithContext(w.ctx, http.MethodGet, w.http.URL+path, nil)))
		check(err)
		w.equal(strings.HasPrefix(fmt.Sprint(response.StatusCode, " ", string(must(io.ReadAll(response.Body)))), want), true)
		check(response.Body.Close())
	}
}

func TestEverySiteIsSweptAndOneCanBeRemovedAlone(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	ours, id := w.send(draft(attachment("ours"))), w.addSite(otherHost)
	other := w.at(otherHost).withStaff()
	theirs := other.send(draft(attachment("theirs")))
	w.wait(16 * day)
	w.sweep()
	w.equal(w.holds(secretLines(theirs.Request.WBEncPrivateKey)...), false)
	w.equal(w.holds([]byte(theirs.id)), true)

	before := w.rowsOfFirstSite()
	check(w.app.Reports.RemoveSite(w.ctx, id))
	w.equal(w.holds([]byte(theirs.id), []byte(otherHost)), false)
	w.equal(len(w.blobs()), 1)
	w.equal(w.rowsOfFirstSite() == before, true)
	w.equal(w.download(w.as("first"), ours.id, must(w.as("first").Report(w.ctx, ours.id)).Files[0]), "ours")
}

func TestHealthFollowsTheDisk(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	for free, state := range map[int64]string{2 << 30: wire.Healthy, 2<<30 - 1: wire.Worrying, 256<<20 - 1: wire.Failing} {
		w.app.Reports.Room.FreeDisk = func() (int64, error) { return free, nil }
		w.equal(get[wire.Health](w, w.as("admin"), "/admin/health").Parts[0], wire.PartHealth{Part: "disk", State: state, FreeBytes: free})
	}
}
