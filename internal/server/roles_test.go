package server_test

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"letterlock/client"
	"letterlock/internal/questionnaire"
	"letterlock/internal/server/api"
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
	*world
	report  sent
	callers map[string]*client.Session
}

// request returns a valid request by one caller. Its path may be empty if the route has no parameters.
type request func(s *scene, caller string) (path string, body any)

func noInput(*scene, string) (string, any) { return "", nil }

func withBody(body any) request { return func(*scene, string) (string, any) { return "", body } }

func onReport(rest string, body any) request {
	return func(s *scene, _ string) (string, any) { return s.report.path + rest, body }
}

func onUser(rest string, body any) request {
	return func(s *scene, _ string) (string, any) { return s.userPath("second") + rest, body }
}

func onChannel(body any) request {
	return func(s *scene, _ string) (string, any) { return "/admin/channels/" + string(s.newChannel().ID), body }
}

func onQuestionnaire(body any) request {
	return func(s *scene, _ string) (string, any) {
		var stored wire.StoredQuestionnaire
		check(s.as("admin").Call(s.ctx, "POST /admin/questionnaires", questionnaire.Default(), &stored))
		return "/admin/questionnaires/" + string(stored.ID), body
	}
}

var someChannel = wire.ChannelDetails{Name: wire.Text{"en": "Other"}, AccessDays: 1, RecipientIDs: []wire.UserID{}}

func (w *world) newChannel() (channel wire.AdminChannel) {
	check(w.as("admin").Call(w.ctx, "POST /admin/channels", someChannel, &channel))
	return channel
}

func (s *scene) itemFor(kind protocol.Kind, readers ...string) wire.NewItem {
	var sessions []*client.Session
	for _, name := range readers {
		sessions = append(sessions, s.callers[name])
	}
	return s.item(s.as("first"), kind, s.report.id, "text", sessions...)
}

func (w *world) secret(username, password string) protocol.Secret {
	var salt wire.Salt
	check(w.Call(w.ctx, "POST /auth/salt", wire.SaltRequest{Username: username}, &salt))
	derive, _ := secrets.LoadOrStore(fmt.Sprint(password, salt), sync.OnceValue(func() protocol.Secret {
		return must(protocol.Derive(password, salt.UserSalt, salt.KDFLogN))
	}))
	return derive.(func() protocol.Secret)()
}

var secrets sync.Map

func newCredentials(s *scene, caller string) (string, any) {
	next := s.secret(caller, "another password")
	body := wire.Credentials{OldAuthTokenHash: s.secret(caller, password).Hash, NewAuthTokenHash: next.Hash}
	if caller == "unclaimed" {
		key := must(protocol.GenerateKey(protocol.Classic, s.now()))
		body.OldAuthTokenHash = s.secret(caller, defaultPassword).Hash
		body.PublicKey, body.EncPrivateKey = must(key.Public().Armor()), must(key.Lock(next.Passphrase))
	} else if session := s.callers[caller]; session != nil {
		body.EncPrivateKey = must(session.Key.Lock(next.Passphrase))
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

func passwordProof(s *scene, user string) any { return s.proof(user) }

type permission struct {
	allowed string
	request request
}

var permissions = map[string]permission{
	"GET /site":       {everyone, noInput},
	"POST /auth/salt": {everyone, withBody(wire.SaltRequest{Username: "first"})},
	"POST /auth/user": {everyone, func(s *scene, _ string) (string, any) {
		return "", wire.UserSignIn{Username: "first", AuthTokenHash: s.secret("first", password).Hash}
	}},
	"POST /auth/receipt": {everyone, func(s *scene, _ string) (string, any) {
		return "", wire.ReceiptSignIn{ReceiptHash: s.report.Request.ReceiptHash}
	}},
	"DELETE /auth/session": {signedIn, noInput},
	"PUT /me/credentials":  {staff, newCredentials},

	"POST /auth/recovery": {everyone, func(s *scene, _ string) (string, any) {
		recovery := s.recovery("second")
		if !get[wire.Me](s.world, s.as("second"), "/me").HasRecovery {
			check(s.as("second").Call(s.ctx, "PUT /me/recovery", recovery, nil))
		}
		return "", wire.RecoverySignIn{Username: "second", RecoveryHash: recovery.RecoveryHash}
	}},
	"GET /me": {staff, noInput},
	"PUT /me/own-data": {claimed, onOwnAccount(func(s *scene, user string) any {
		key := s.as(user).Key
		return wire.OwnData{EncOwnData: s.sealFor(key.Public(), key, protocol.KindOwnData, protocol.OwnData{})}
	})},
	"PUT /me/recovery":         {claimed, onOwnAccount(func(s *scene, user string) any { return s.recovery(user) })},
	"POST /me/totp":            {claimed, onOwnAccount(passwordProof)},
	"PUT /me/totp":             {claimed, onOwnAccount(func(s *scene, user string) any { return wire.TOTPCode{Code: s.beginTOTP(user)()} })},
	"POST /me/totp/removal":    {claimed, onOwnAccount(passwordProof)},
	"GET /me/sign-ins":         {claimed, noInput},
	"DELETE /me/sign-ins/{id}": {claimed, func(*scene, string) (string, any) { return "/me/sign-ins/none", nil }},
	"PUT /me/next-key":         {claimed, onOwnAccount(func(s *scene, user string) any { return s.nextKeyRequest(user, s.newKey()) })},
	"DELETE /me/next-key":      {claimed, noInput},
	"GET /me/next-key/packets": {claimed, noInput},
	"POST /me/next-key/packets": {claimed, onOwnAccount(func(s *scene, user string) any {
		s.beginNextKey(user)
		return wire.HeldPackets{Packets: []wire.HeldPacket{}}
	})},
	"PUT /me/key": {claimed, onOwnAccount(func(s *scene, user string) any {
		next := s.beginNextKey(user)
		s.movePackets(user, next)
		return s.keyChange(user, next)
	})},
	"GET /admin/security":    {"admin", noInput},
	"PUT /admin/security":    {"admin", withBody(wire.Security{Profile: protocol.Modern})},
	"GET /admin/keys":        {"admin", noInput},
	"PUT /admin/signed-list": {"admin", func(s *scene, _ string) (string, any) { return "", s.signed(s.newKey(), s.everyoneListed()) }},
	"PUT /admin/users/{id}/site-key": {"admin", func(s *scene, _ string) (string, any) {
		siteKey := s.newKey()
		s.publish(siteKey)
		return s.userPath("admin") + "/site-key", wire.SiteKeyCopy{EncSiteKey: s.signed(siteKey, protocol.List{IssuedAt: s.now()}).EncSiteKey}
	}},
	"DELETE /admin/users/{id}/totp": {"admin", onUser("/totp", nil)},

	"POST /reports":          {everyone, func(s *scene, _ string) (string, any) { return "", s.report.Request }},
	"GET /reports":           {recipients, noInput},
	"GET /reports/{id}":      {bothSides, onReport("", nil)},
	"DELETE /reports/{id}":   {"first", onReport("", nil)},
	"PUT /reports/{id}/read": {"first", onReport("/read", wire.ReadMark{Sequence: 1})},
	"POST /reports/{id}/comments": {bothSides, func(s *scene, _ string) (string, any) {
		return s.report.path + "/comments", s.itemFor(protocol.KindComment, "first", "second", "whistleblower")
	}},
	"POST /reports/{id}/messages": {bothSides, func(s *scene, _ string) (string, any) {
		item := s.itemFor(protocol.KindMessage, "first", "whistleblower")
		return s.report.path + "/messages", wire.NewMessage{NewItem: item, RecipientID: s.id("first")}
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
	"PUT /reports/{id}/expiry":           {"first", onReport("/expiry", wire.Postponement{Until: time.Now().Add(1000 * day)})},
	"PUT /reports/{id}/access-end":       {"first", onReport("/access-end", wire.Postponement{Until: time.Now().Add(1000 * day)})},
	"POST /reports/{id}/exports":         {"first", onReport("/exports", nil)},
	"GET /reports/{id}/history":          {"first", onReport("/history", nil)},
	"POST /reports/{id}/notes": {"first", func(s *scene, _ string) (string, any) {
		return s.report.path + "/notes", s.itemFor(protocol.KindNote, "first", "second")
	}},
	"POST /reports/{id}/labels": {"first", func(s *scene, _ string) (string, any) {
		return s.report.path + "/labels", s.itemFor(protocol.KindLabel, "first", "second")
	}},
	"DELETE /reports/{id}/labels/{part}": {"first", func(s *scene, _ string) (string, any) {
		check(s.as("second").Label(s.ctx, s.report.id, "label"))
		return s.report.path + "/labels/" + string(s.stored("second", s.report).Labels[0].ID), nil
	}},
	"POST /reports/{id}/recipients": {"first", func(s *scene, _ string) (string, any) {
		return s.report.path + "/recipients", must(s.as("first").PrepareGrant(s.ctx, s.report.id, s.reader("outsider")))
	}},
	"DELETE /reports/{id}/recipients/{part}": {"first", func(s *scene, _ string) (string, any) {
		return s.report.path + "/recipients/" + string(s.id("second")), nil
	}},

	"POST /reports/{id}/identity": {"whistleblower", func(s *scene, _ string) (string, any) {
		return s.report.path + "/identity", s.identityFor(s.report, "first", "second")
	}},
	"POST /reports/{id}/identity-requests": {"first", func(s *scene, _ string) (string, any) {
		s.guardIdentity(s.report)
		return s.report.path + "/identity-requests", s.itemFor(protocol.KindIdentityRequest, "first", "custodian")
	}},
	"GET /identity-requests": {"custodian", noInput},
	"PUT /reports/{id}/identity-requests/{request}": {"custodian", func(s *scene, _ string) (string, any) {
		if s.stored("first", s.report).Identity.Request == nil {
			s.guardIdentity(s.report)
			check(s.askIdentity("first", s.report))
		}
		return s.requestPath("first", s.report), wire.Decision{}
	}},

	"POST /reports/{id}/closing-comment": {"first", func(s *scene, _ string) (string, any) {
		s.sql(`UPDATE reports SET legacy = 1`)
		return s.report.path + "/closing-comment", wire.ClosingComment{ID: protocol.NewID[protocol.ItemID](), Text: "x"}
	}},
	"POST /reports/{id}/sealing": {"first", func(s *scene, _ string) (string, any) {
		return s.report.path + "/sealing", wire.Sealing{Items: []wire.NewItem{s.itemFor(protocol.KindAnswers, "first")}}
	}},
	"GET /logo": {everyone, func(s *scene, _ string) (string, any) {
		s.sql(`INSERT INTO logos VALUES (1, $1) ON CONFLICT DO NOTHING`, []byte("GIF89a"))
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
	"DELETE /uploads/{id}": {everyone, func(s *scene, _ string) (string, any) { return "/uploads/" + string(s.upload().ID), nil }},
	"PUT /uploads/{id}/segments/{number}": {everyone, func(s *scene, _ string) (string, any) {
		return "/uploads/" + string(s.upload().ID) + "/segments/0", must(protocol.NewSessionKey().SealSegment([]byte("x")))
	}},
	"POST /reports/{id}/files": {bothSides, func(s *scene, caller string) (string, any) {
		readers := []string{"first", "second", "whistleblower"}
		if caller == "whistleblower" {
			readers = readers[:2]
		}
		return s.report.path + "/files", wire.NewFile{NewItem: s.itemFor(protocol.KindFile, readers...), UploadID: s.upload().ID}
	}},
	"GET /reports/{id}/files/{file}/segments/{number}": {"first", func(s *scene, _ string) (string, any) {
		return s.report.path + "/files/" + string(s.report.Request.Files[0].ID) + "/segments/0", nil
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

// sceneTemplate is built once, as each sign-in and key is dear. Its sessions follow a request's context to a copy.
var sceneTemplate = sync.OnceValue(func() *scene {
	dir := filepath.Join(scratch, "scene")
	check(os.CopyFS(dir, os.DirFS(template)))
	w := open(context.Background(), place{dir: dir})
	defer w.close()
	must(w.as("admin").CreateUser(w.ctx, wire.UserDetails{Username: "unclaimed", Name: "Unclaimed", Role: wire.RoleAdmin}))
	s := &scene{world: w, report: w.send(draft(attachment("content")))}
	s.callers = map[string]*client.Session{
		"unclaimed":     must(w.SignIn(w.ctx, "unclaimed", defaultPassword)),
		"stranger":      w.send(draft()).whistleblower,
		"whistleblower": s.report.whistleblower,
	}
	for _, name := range []string{"admin", "custodian", "outsider", "first", "second"} {
		s.callers[name] = w.as(name)
	}
	return s
})

func newScene(t *testing.T) *scene {
	original := sceneTemplate()
	w := copyWorld(t, original.dir)
	maps.Copy(w.sessions, original.sessions)
	return &scene{world: w, report: original.report, callers: original.callers}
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
	return statusOf(through.Call(s.ctx, route, body, nil))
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
