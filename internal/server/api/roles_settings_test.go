package api_test

import (
	"fmt"

	"letterlock/internal/questionnaire"
	"letterlock/protocol"
	"letterlock/wire"
)

var settingsPermissions = map[string]permission{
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
	"DELETE /admin/users/{id}/totp":     {"admin", onUser("/totp", nil)},
	"PUT /admin/logo":                   {"admin", withBody([]byte("GIF89a"))},
	"PUT /admin/languages":              {"admin", withBody(wire.LanguageChoices{LanguagesOff: []string{"de"}})},
	"PUT /admin/wording/{id}":           {"admin", func(*scene, string) (string, any) { return "/admin/wording/de", wire.Wording{"home.start": "Los"} }},
	"DELETE /admin/logo":                {"admin", noInput},
	"PUT /admin/statuses":               {"admin", withBody(wire.Statuses{Statuses: []wire.Status{}})},
	"GET /admin/questionnaires":         {"admin", noInput},
	"POST /admin/questionnaires":        {"admin", withBody(questionnaire.Default())},
	"POST /admin/questionnaires/import": {"admin", withBody(questionnaire.Default())},
	"GET /admin/questionnaires/{id}":    {"admin", onQuestionnaire(nil)},
	"PUT /admin/questionnaires/{id}":    {"admin", onQuestionnaire(questionnaire.Default())},
	"DELETE /admin/questionnaires/{id}": {"admin", onQuestionnaire(nil)},
	"PUT /admin/site":                   {"admin", withBody(wire.Settings{Name: "A name"})},
	"GET /admin/site":                   {"admin", noInput},
	"GET /admin/languages":              {"admin", noInput},
	"GET /admin/wording/{id}":           {"admin", func(*scene, string) (string, any) { return "/admin/wording/de", nil }},
	"GET /admin/setup":                  {"admin", noInput},
	"PUT /admin/setup":                  {"admin", withBody(wire.SetupProgress{Step: "name"})},
	"GET /admin/questionnaires/{id}/current": {"admin", func(s *scene, caller string) (string, any) {
		path, _ := onQuestionnaire(nil)(s, caller)
		return path + "/current", nil
	}},
	"GET /admin/onion": {"admin", noInput},
	"PUT /admin/onion": {"admin", withBody(wire.OnionOnly{Roles: []wire.Role{}})},
}
