package api_test

import (
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

var reportPermissions = map[string]permission{
	"POST /reports":             {everyone, func(s *scene, _ string) (string, any) { return "", s.report.Request }},
	"GET /reports/{id}":         {bothSides, onReport("", nil)},
	"DELETE /reports/{id}":      {"first", onReport("", nil)},
	"PUT /reports/{id}/read":    {"first", onReport("/read", wire.ReadMark{Sequence: 1})},
	"GET /reports/{id}/version": {bothSides, onReport("/version", nil)},
	"PUT /reports/{id}/seen": {"whistleblower", func(s *scene, _ string) (string, any) {
		return s.report.Path + "/seen", wire.SeenMark{ItemID: protocol.ItemID(s.report.ID)}
	}},
	"POST /reports/{id}/comments": {bothSides, func(s *scene, _ string) (string, any) {
		return s.report.Path + "/comments", s.itemFor(protocol.KindComment, "first", "second", "whistleblower")
	}},
	"POST /reports/{id}/messages": {bothSides, func(s *scene, _ string) (string, any) {
		item := s.itemFor(protocol.KindMessage, "first", "whistleblower")
		return s.report.Path + "/messages", wire.NewMessage{NewItem: item, RecipientID: s.UserID("first")}
	}},
	"POST /entered-reports": {recipients, func(s *scene, _ string) (string, any) { return "", s.report.Request }},
	"POST /uploads":         {everyone, noInput},
	"DELETE /uploads/{id}":  {everyone, func(s *scene, _ string) (string, any) { return "/uploads/" + string(s.StartUpload().ID), nil }},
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
}
