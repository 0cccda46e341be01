package api_test

import (
	"letterlock/wire"
)

var peoplePermissions = map[string]permission{
	"GET /statistics":              {"admin " + recipients, noInput},
	"GET /reports/{id}/history":    {"first", onReport("/history", nil)},
	"GET /admin/health":            {"admin", noInput},
	"PUT /admin/health/probe":      {"admin", withBody([]byte("x"))},
	"GET /admin/audit":             {"admin", noInput},
	"GET /admin/users":             {"admin", noInput},
	"POST /admin/users":            {"admin", withBody(wire.UserDetails{Username: "new", Name: "New", Role: wire.RoleAdmin})},
	"PUT /admin/users/{id}":        {"admin", onUser("", wire.UserDetails{Username: "x", Name: "X", Role: wire.RoleRecipient})},
	"DELETE /admin/users/{id}":     {"admin", onUser("", nil)},
	"GET /admin/users/{id}/impact": {"admin", onUser("/impact", nil)},
	"POST /admin/users/{id}/reset": {"admin", onUser("/reset", nil)},
	"GET /admin/default-password":  {"admin", noInput},
	"PUT /admin/default-password":  {"admin", withBody(wire.DefaultPassword{DefaultPassword: "another default"})},
	"GET /admin/channels":          {"admin", noInput},
	"POST /admin/channels":         {"admin", withBody(someChannel)},
	"PUT /admin/channels/{id}":     {"admin", onChannel(someChannel)},
	"DELETE /admin/channels/{id}":  {"admin", onChannel(nil)},

	"GET /admin/users/{id}":               {"admin", onUser("", nil)},
	"POST /admin/users/{id}/consequences": {"admin", onUser("/consequences", wire.UserChange{Action: wire.ActionDelete})},
	"POST /admin/channels/{id}/consequences": {"admin", func(s *scene, caller string) (string, any) {
		path, body := onChannel(wire.ChannelChange{Action: wire.ActionDelete})(s, caller)
		return path + "/consequences", body
	}},
}
