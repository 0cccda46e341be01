package api_test

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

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

var permissions = map[string]permission{
	"GET /site":       {everyone, noInput},
	"POST /auth/salt": {everyone, withBody(wire.SaltRequest{Username: "first"})},
	"POST /auth/user": {everyone, func(s *scene, _ string) (string, any) {
		return "", wire.UserSignIn{Username: "first", AuthTokenHash: s.Secret("first", sitetest.Password).Hash}
	}},
	"POST /auth/receipt": {everyone, func(s *scene, _ string) (string, any) {
		return "", wire.ReceiptSignIn{ReceiptHash: s.report.Request.ReceiptHash}
	}},
	"DELETE /auth/session": {signedIn, noInput},
	"PUT /me/credentials":  {staff, newCredentials},

	"POST /auth/recovery": {everyone, func(s *scene, _ string) (string, any) {
		recovery := s.Recovery("second")
		if !sitetest.Get[wire.Me](s.Fixture, s.As("second"), "/me").HasRecovery {
			Check(s.As("second").Call(s.Ctx, "PUT /me/recovery", recovery, nil))
		}
		return "", wire.RecoverySignIn{Username: "second", RecoveryHash: recovery.RecoveryHash}
	}},
	"GET /me": {staff, noInput},
	"PUT /me/own-data": {claimed, onOwnAccount(func(s *scene, user string) any {
		key := s.As(user).Key
		return wire.OwnData{EncOwnData: s.SealFor(key.Public(), key, protocol.KindOwnData, protocol.OwnData{})}
	})},
	"PUT /me/recovery":         {claimed, onOwnAccount(func(s *scene, user string) any { return s.Recovery(user) })},
	"POST /me/totp":            {claimed, onOwnAccount(passwordProof)},
	"PUT /me/totp":             {claimed, onOwnAccount(func(s *scene, user string) any { return wire.TOTPCode{Code: s.BeginTOTP(user)()} })},
	"POST /me/totp/removal":    {claimed, onOwnAccount(passwordProof)},
	"GET /me/sign-ins":         {claimed, noInput},
	"DELETE /me/sign-ins/{id}": {claimed, func(*scene, string) (string, any) { return "/me/sign-ins/none", nil }},
	"PUT /me/next-key":         {claimed, onOwnAccount(func(s *scene, user string) any { return s.NextKeyRequest(user, s.NewKey()) })},
	"DELETE /me/next-key":      {claimed, noInput},
	"GET /me/next-key/packets": {claimed, noInput},
	"POST /me/next-key/packets": {claimed, onOwnAccount(func(s *scene, user string) any {
		s.BeginNextKey(user)
		return wire.HeldPackets{Packets: []wire.HeldPacket{}}
	})},
	"PUT /me/key": {claimed, onOwnAccount(func(s *scene, user string) any {
		next := s.BeginNextKey(user)
		s.MovePackets(user, next)
		return s.KeyChange(user, next)
	})},
	"GET /admin/security": {"admin", noInput},
	"PUT /admin/security": {"admin", withBody(wire.Security{Profile: protocol.Modern})},
	"GET /admin/keys":     {"admin", noInput},
	"GET /former-lists/{site_key}/{fingerprint}/{name_sha256}": {"custodian outsider stranger whistleblower first", func(s *scene, _ string) (string, any) {
		replaced, second := s.NewKey(), s.Reader("second")
		s.Publish(replaced)
		s.Publish(s.NewKey())
		person := protocol.NewListedPerson(string(second.ID), second.Name, "recipient", s.As("second").Key.Public())
		return fmt.Sprintf("/former-lists/%s/%s/%s", replaced.Public().Fingerprint(), person.Fingerprint, person.NameSHA256), nil
	}},
	"PUT /admin/signed-list": {"admin", func(s *scene, _ string) (string, any) { return "", s.Signed(s.NewKey(), s.EveryoneListed()) }},
	"PUT /admin/users/{id}/site-key": {"admin", func(s *scene, _ string) (string, any) {
		siteKey := s.NewKey()
		s.Publish(siteKey)
		return s.UserPath("admin") + "/site-key", wire.SiteKeyCopy{EncSiteKey: s.Signed(siteKey, protocol.List{IssuedAt: s.Now()}).EncSiteKey}
	}},
	"DELETE /admin/users/{id}/totp": {"admin", onUser("/totp", nil)},

	"POST /reports":          {everyone, func(s *scene, _ string) (string, any) { return "", s.report.Request }},
	"GET /reports":           {recipients, noInput},
	"GET /reports/{id}":      {bothSides, onReport("", nil)},
	"DELETE /reports/{id}":   {"first", onReport("", nil)},
	"PUT /reports/{id}/read": {"first", onReport("/read", wire.ReadMark{Sequence: 1})},
	"POST /reports/{id}/comments": {bothSides, func(s *scene, _ string) (string, any) {
		return s.report.Path + "/comments", s.itemFor(protocol.KindComment, "first", "second", "whistleblower")
	}},
	"POST /reports/{id}/messages": {bothSides, func(s *scene, _ string) (string, any) {
		item := s.itemFor(protocol.KindMessage, "first", "whistleblower")
		return s.report.Path + "/messages", wire.NewMessage{NewItem: item, RecipientID: s.UserID("first")}
	}},

	"GET /me/external-key":               {recipients, noInput},
	"PUT /me/external-key":               {recipients, withBody(wire.ExternalKey{})},
	"POST /entered-reports":              {recipients, func(s *scene, _ string) (string, any) { return "", s.report.Request }},
	"GET /statuses":                      {"admin " + recipients, noInput},
	"GET /statistics":                    {"admin " + recipients, noInput},
	"GET /colleagues":                    {recipients, noInput},
	"PUT /reports/{id}/status":           {"first", onReport("/status", wire.StatusChange{Status: wire.StatusClosed})},
	"POST /reports/{id}/acknowledgement": {"first", onReport("/acknowledgement", nil)},
	"POST /reports/{id}/feedback":        {"first", onReport("/feedback", nil)},
	"PUT /reports/{id}/expiry":           {"first", onReport("/expiry", wire.Postponement{Until: time.Now().Add(1000 * sitetest.Day)})},
	"PUT /reports/{id}/access-end":       {"first", onReport("/access-end", wire.Postponement{Until: time.Now().Add(1000 * sitetest.Day)})},
	"POST /reports/{id}/exports":         {"first", onReport("/exports", nil)},
	"GET /reports/{id}/history":          {"first", onReport("/history", nil)},
	"POST /reports/{id}/notes": {"first", func(s *scene, _ string) (string, any) {
		return s.report.Path + "/notes", s.itemFor(protocol.KindNote, "first", "second")
	}},
	"POST /reports/{id}/labels": {"first", func(s *scene, _ string) (string, any) {
		return s.report.Path + "/labels", s.itemFor(protocol.KindLabel, "first", "second")
	}},
	"DELETE /reports/{id}/labels/{part}": {"first", func(s *scene, _ string) (string, any) {
		Check(s.As("second").Label(s.Ctx, s.report.ID, "label"))
		return s.report.Path + "/labels/" + string(s.StoredReport("second", s.report).Labels[0].ID), nil
	}},
	"POST /reports/{id}/recipients": {"first", func(s *scene, _ string) (string, any) {
		return s.report.Path + "/recipients", Must(s.As("first").PrepareGrant(s.Ctx, s.report.ID, s.Reader("outsider")))
	}},
	"DELETE /reports/{id}/recipients/{part}": {"first", func(s *scene, _ string) (string, any) {
		return s.report.Path + "/recipients/" + string(s.UserID("second")), nil
	}},

	"POST /reports/{id}/identity": {"whistleblower", func(s *scene, _ string) (string, any) {
		return s.report.Path + "/identity", s.IdentityFor(s.report, "first", "second")
	}},
	"POST /reports/{id}/identity-requests": {"first", func(s *scene, _ string) (string, any) {
		s.GuardIdentity(s.report)
		return s.report.Path + "/identity-requests", s.itemFor(protocol.KindIdentityRequest, "first", "custodian")
	}},
	"GET /identity-requests": {"custodian", noInput},
	"PUT /reports/{id}/identity-requests/{request}": {"custodian", func(s *scene, _ string) (string, any) {
		if s.StoredReport("first", s.report).Identity.Request == nil {
			s.GuardIdentity(s.report)
			Check(s.AskIdentity("first", s.report))
		}
		return s.RequestPath("first", s.report), wire.Decision{}
	}},

	"POST /reports/{id}/closing-comment": {"first", func(s *scene, _ string) (string, any) {
		s.SQL(`UPDATE reports SET legacy = 1`)
		return s.report.Path + "/closing-comment", wire.ClosingComment{ID: protocol.NewID[protocol.ItemID](), Text: "x"}
	}},
	"POST /reports/{id}/sealing": {"first", func(s *scene, _ string) (string, any) {
		return s.report.Path + "/sealing", wire.Sealing{Items: []wire.NewItem{s.itemFor(protocol.KindAnswers, "first")}}
	}},
	"GET /logo": {everyone, func(s *scene, _ string) (string, any) {
		s.SQL(`INSERT INTO logos VALUES (1, $1) ON CONFLICT DO NOTHING`, []byte("GIF89a"))
		return "", nil
	}},
	"PUT /admin/logo":         {"admin", withBody([]byte("GIF89a"))},
	"PUT /admin/languages":    {"admin", withBody(wire.LanguageChoices{LanguagesOff: []string{"de"}})},
	"PUT /admin/wording/{id}": {"admin", func(*scene, string) (string, any) { return "/admin/wording/de", wire.Wording{"home.start": "Los"} }},
	"DELETE /admin/logo":      {"admin", noInput},

	"GET /admin/health":                 {"admin", noInput},
	"PUT /admin/health/probe":           {"admin", withBody([]byte("x"))},
	"GET /admin/audit":                  {"admin", noInput},
	"PUT /admin/statuses":               {"admin", withBody(wire.Statuses{Statuses: []wire.Status{}})},
	"GET /admin/questionnaires":         {"admin", noInput},
	"POST /admin/questionnaires":        {"admin", withBody(questionnaire.Default())},
	"POST /admin/questionnaires/import": {"admin", withBody(questionnaire.Default())},
	"GET /admin/questionnaires/{id}":    {"admin", onQuestionnaire(nil)},
	"PUT /admin/questionnaires/{id}":    {"admin", onQuestionnaire(questionnaire.Default())},
	"DELETE /admin/questionnaires/{id}": {"admin", onQuestionnaire(nil)},

	"POST /uploads":        {everyone, noInput},
	"DELETE /uploads/{id}": {everyone, func(s *scene, _ string) (string, any) { return "/uploads/" + string(s.StartUpload().ID), nil }},
	"PUT /uploads/{id}/segments/{number}": {everyone, func(s *scene, _ string) (string, any) {
		return "/uploads/" + string(s.StartUpload().ID) + "/segments/0", Must(protocol.NewSessionKey().SealSegment([]byte("x")))
	}},
	"POST /reports/{id}/files": {bothSides, func(s *scene, caller string) (string, any) {
		readers := []string{"first", "second", "whistleblower"}
		if caller == "whistleblower" {
			readers = readers[:2]
		}
		return s.report.Path + "/files", wire.NewFile{NewItem: s.itemFor(protocol.KindFile, readers...), UploadID: s.StartUpload().ID}
	}},
	"GET /reports/{id}/files/{file}/segments/{number}": {"first", func(s *scene, _ string) (string, any) {
		return s.report.Path + "/files/" + string(s.report.Request.Files[0].ID) + "/segments/0", nil
	}},

	"GET /admin/users":             {"admin", noInput},
	"POST /admin/users":            {"admin", withBody(wire.UserDetails{Username: "new", Name: "New", Role: wire.RoleAdmin})},
	"PUT /admin/users/{id}":        {"admin", onUser("", wire.UserDetails{Username: "x", Name: "X", Role: wire.RoleRecipient})},
	"DELETE /admin/users/{id}":     {"admin", onUser("", nil)},
	"GET /admin/users/{id}/impact": {"admin", onUser("/impact", nil)},
	"POST /admin/users/{id}/reset": {"admin", onUser("/reset", nil)},
	"GET /admin/default-password":  {"admin", noInput},
	"PUT /admin/default-password":  {"admin", withBody(wire.DefaultPassword{DefaultPassword: "another default"})},
	"PUT /admin/site":              {"admin", withBody(wire.Settings{Name: "A name"})},
	"GET /admin/channels":          {"admin", noInput},
	"POST /admin/channels":         {"admin", withBody(someChannel)},
	"PUT /admin/channels/{id}":     {"admin", onChannel(someChannel)},
	"DELETE /admin/channels/{id}":  {"admin", onChannel(nil)},

	"GET /me/mail":          {claimed, noInput},
	"PUT /me/mail":          {claimed, withBody(wire.MailChoices{Muted: true})},
	"GET /admin/mail":       {"admin", noInput},
	"POST /admin/mail/test": {"admin", noInput},
	"GET /admin/onion":      {"admin", noInput},
	"PUT /admin/onion":      {"admin", withBody(wire.OnionOnly{Roles: []wire.Role{}})},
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
