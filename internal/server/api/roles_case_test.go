package api_test

import (
	"time"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

var casePermissions = map[string]permission{
	"GET /statuses":                      {"admin " + recipients, noInput},
	"GET /colleagues":                    {recipients, noInput},
	"PUT /reports/{id}/status":           {"first", onReport("/status", wire.StatusChange{Status: wire.StatusClosed})},
	"POST /reports/{id}/acknowledgement": {"first", onReport("/acknowledgement", nil)},
	"POST /reports/{id}/feedback":        {"first", onReport("/feedback", nil)},
	"PUT /reports/{id}/expiry":           {"first", onReport("/expiry", wire.Postponement{Until: time.Now().Add(1000 * sitetest.Day)})},
	"PUT /reports/{id}/access-end":       {"first", onReport("/access-end", wire.Postponement{Until: time.Now().Add(1000 * sitetest.Day)})},
	"POST /reports/{id}/exports":         {"first", onReport("/exports", nil)},
	"POST /reports/{id}/export-progress": {"first", onReport("/export-progress", wire.ExportProgress{State: wire.ExportStarted})},
	"POST /reports/{id}/departure":       {"first", onReport("/departure", wire.Departure{})},
	"GET /unread-messages":               {recipients, noInput},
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
	"GET /identity-requests":         {"custodian", noInput},
	"GET /identity-requests/pending": {"custodian", noInput},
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
}
