package api_test

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"letterlock/client"
	"letterlock/internal/questionnaire"
	"letterlock/internal/server/api"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

// The callers. "first" is a recipient of the report, "outsider" is not, and
// "stranger" is the whistleblower of another report.
const (
	everyone   = "visitor unclaimed admin custodian outsider stranger whistleblower first"
	signedIn   = "unclaimed admin custodian outsider stranger whistleblower first"
	staff      = "unclaimed admin custodian outsider first"
	bothSides  = "whistleblower first"
	recipients = "outsider first"
	claimed    = "admin custodian outsider first"
)

// scene is a site on which every route has something to act on.
type scene struct {
	*sitetest.Fixture
	report  sitetest.SentReport
	callers map[string]*client.Session
}

// request returns a valid request by one caller. Its path may be empty if the route has no parameters.
type request func(s *scene, caller string) (path string, body any)

func noInput(*scene, string) (string, any) { return "", nil }

func withBody(body any) request { return func(*scene, string) (string, any) { return "", body } }

func onReport(rest string, body any) request {
	return func(s *scene, _ string) (string, any) { return s.report.Path + rest, body }
}

func onUser(rest string, body any) request {
	return func(s *scene, _ string) (string, any) { return s.UserPath("second") + rest, body }
}

func onChannel(body any) request {
	return func(s *scene, _ string) (string, any) {
		return "/admin/channels/" + string(newChannel(s.Fixture).ID), body
	}
}

func onQuestionnaire(body any) request {
	return func(s *scene, _ string) (string, any) {
		var stored wire.StoredQuestionnaire
		Check(s.As("admin").Call(s.Ctx, "POST /admin/questionnaires", questionnaire.Default(), &stored))
		return "/admin/questionnaires/" + string(stored.ID), body
	}
}

var someChannel = wire.ChannelDetails{Name: wire.Text{"en": "Other"}, AccessDays: 1, RecipientIDs: []wire.UserID{}}

func newChannel(w *sitetest.Fixture) (channel wire.AdminChannel) {
	Check(w.As("admin").Call(w.Ctx, "POST /admin/channels", someChannel, &channel))
	return channel
}

func (s *scene) itemFor(kind protocol.Kind, readers ...string) wire.NewItem {
	var sessions []*client.Session
	for _, name := range readers {
		sessions = append(sessions, s.callers[name])
	}
	return s.SealItem(s.As("first"), kind, s.report.ID, "text", sessions...)
}

func newCredentials(s *scene, caller string) (string, any) {
	next := s.Secret(caller, "another password")
	body := wire.Credentials{OldAuthTokenHash: s.Secret(caller, sitetest.Password).Hash, NewAuthTokenHash: next.Hash}
	if caller == "unclaimed" {
		key := Must(protocol.GenerateKey(protocol.Classic, s.Now()))
		body.OldAuthTokenHash = s.Secret(caller, sitetest.DefaultPassword).Hash
		body.PublicKey, body.EncPrivateKey = Must(key.Public().Armor()), Must(key.Lock(next.Passphrase))
	} else if session := s.callers[caller]; session != nil {
		body.EncPrivateKey = Must(session.Key.Lock(next.Passphrase))
	}
	return "", body
}

// onOwnAccount makes each member of staff's own request. The other callers send one that would suit "first".
func onOwnAccount(body func(s *scene, user string) any) request {
	return func(s *scene, caller string) (string, any) {
		if !slices.Contains(strings.Fields(claimed), caller) {
			caller = "first"
		}
		return "", body(s, caller)
	}
}

func passwordProof(s *scene, user string) any { return s.Proof(user) }

type permission struct {
	allowed string
	request request
}

// permissions has every route. Each routes file has its part in a test file of the same name.
var permissions = joined(
	accountPermissions, inboxPermissions, reportPermissions, casePermissions, peoplePermissions, settingsPermissions,
)

func joined(parts ...map[string]permission) map[string]permission {
	all := map[string]permission{}
	for _, part := range parts {
		maps.Copy(all, part)
	}
	return all
}

func TestEveryRouteIsInTheTable(t *testing.T) {
	t.Parallel()
	var served []string
	for path, item := range api.Document().Paths {
		for method, present := range map[string]bool{
			"GET": item.Get != nil, "POST": item.Post != nil, "PUT": item.Put != nil, "DELETE": item.Delete != nil,
			"PATCH": item.Patch != nil, "HEAD": item.Head != nil, "OPTIONS": item.Options != nil,
		} {
			if present {
				served = append(served, method+" "+path)
			}
		}
	}
	slices.Sort(served)
	if listed := slices.Sorted(maps.Keys(permissions)); !slices.Equal(served, listed) {
		t.Errorf("the API serves\n%q\nbut the table has\n%q", served, listed)
	}
}

// sceneTemplate is built once, as each sign-in and key takes long. Its sessions follow a request's context to a copy.
var sceneTemplate = sync.OnceValue(func() *scene {
	dir := filepath.Join(sitetest.Scratch(), "scene")
	Check(os.CopyFS(dir, os.DirFS(sitetest.Template())))
	w := sitetest.Open(context.Background(), sitetest.Location{Dir: dir})
	defer w.Close()
	Must(w.As("admin").CreateUser(w.Ctx, wire.UserDetails{Username: "unclaimed", Name: "Unclaimed", Role: wire.RoleAdmin}))
	s := &scene{Fixture: w, report: w.SendReport(sitetest.Draft(sitetest.Attachment("content")))}
	s.callers = map[string]*client.Session{
		"unclaimed":     Must(w.SignIn(w.Ctx, "unclaimed", sitetest.DefaultPassword)),
		"stranger":      w.SendReport(sitetest.Draft()).Whistleblower,
		"whistleblower": s.report.Whistleblower,
	}
	for _, name := range []string{"admin", "custodian", "outsider", "first", "second"} {
		s.callers[name] = w.As(name)
	}
	return s
})

func newScene(t *testing.T) *scene {
	original := sceneTemplate()
	w := sitetest.NewFromCopy(t, original.Dir)
	maps.Copy(w.Sessions, original.Sessions)
	return &scene{Fixture: w, report: original.report, callers: original.callers}
}

func (s *scene) try(route string, request request, caller string) int {
	path, body := request(s, caller)
	if method, _, _ := strings.Cut(route, " "); path != "" {
		route = method + " " + path
	}
	var through interface {
		Call(context.Context, string, any, any) error
	} = s.Client
	if caller != "visitor" {
		through = s.callers[caller]
	}
	return sitetest.StatusOf(through.Call(s.Ctx, route, body, nil))
}

func TestEveryRouteAgainstEveryRole(t *testing.T) {
	t.Parallel()
	for route, permission := range permissions {
		t.Run(route, func(t *testing.T) {
			t.Parallel()
			s, allowed := newScene(t), strings.Fields(permission.allowed)
			// Refusals come first: that the same request then succeeds shows why they failed.
			for _, caller := range strings.Fields(everyone) {
				if slices.Contains(allowed, caller) {
					continue
				}
				want, special := map[string]int{"visitor": 401, "unclaimed": 403}[caller]
				if !special {
					want = 404
				}
				if got := s.try(route, permission.request, caller); got != want {
					t.Errorf("%s got %d, want %d", caller, got, want)
				}
			}
			for _, caller := range allowed {
				if got := s.try(route, permission.request, caller); got != 200 {
					t.Errorf("%s got %d, want success", caller, got)
				}
			}
		})
	}
}

func TestTheProtocolPageHasEveryRoute(t *testing.T) {
	_, table, _ := strings.Cut(string(Must(os.ReadFile("../../../docs/protocol.md"))), "\n## Every route\n")
	var documented []string
	for _, row := range regexp.MustCompile("(?m)^\\| `(.+?)`").FindAllStringSubmatch(table, -1) {
		documented = append(documented, row[1])
	}
	slices.Sort(documented)
	if served := slices.Sorted(maps.Keys(permissions)); !slices.Equal(documented, served) {
		t.Errorf("the API serves\n%q\nbut the page has\n%q", served, documented)
	}
}
