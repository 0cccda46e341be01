package api

import (
	"context"

	"letterlock/internal/account"
	"letterlock/internal/questionnaire"
	"letterlock/internal/throttle/budget"
	"letterlock/protocol"
	"letterlock/wire"
)

func (r *router) reportRoutes() {
	answerBody(r, route{pattern: "POST /reports", summary: "Send a report", limit: reportBodyLimit, status: created}, r.Reports.Submit)
	answerBody(r, route{pattern: "POST /entered-reports", summary: "Enter a report that came by phone or in person", limit: reportBodyLimit, status: created}, r.Reports.Enter)
	handle(r, route{pattern: "GET /reports/{id}", summary: "Get a report"},
		func(ctx context.Context, caller account.SignedIn, in *reportInLanguages) (*body[wire.Report], error) {
			audience, err := questionnaire.ParseAudience(in.Languages)
			if err != nil {
				return nil, err
			}
			report, err := r.Reports.Get(ctx, caller, in.ID)
			audience.NarrowAll(report.Questionnaire)
			return reply(report, err)
		})
	answerID(r, route{pattern: "GET /reports/{id}/version", summary: "Find out whether a report has changed"}, r.Reports.Version)
	doID(r, route{pattern: "DELETE /reports/{id}", summary: "Delete a report for everyone"}, r.Reports.Delete)
	answerIDBody(r, route{pattern: "PUT /reports/{id}/read", summary: "Mark a report as read"}, r.Reports.MarkRead)
	doIDBody(r, route{pattern: "PUT /reports/{id}/seen", summary: "Remember how far the whistleblower has read"}, r.Reports.MarkSeen)
	doIDBody(r, route{pattern: "POST /reports/{id}/comments", summary: "Add a comment", limit: itemBodyLimit}, r.Reports.AddText(protocol.KindComment))
	doIDBody(r, route{pattern: "POST /reports/{id}/messages", summary: "Add a private message", limit: itemBodyLimit}, r.Reports.AddMessage)
}

func (r *router) fileRoutes() {
	type newSegment struct {
		ID      wire.UploadID `path:"id"`
		Number  int           `path:"number"`
		RawBody []byte        `contentType:"application/octet-stream"`
	}
	type segment struct {
		ID     protocol.ReportID `path:"id"`
		File   protocol.ItemID   `path:"file"`
		Number int               `path:"number"`
	}
	answer(r, route{pattern: "POST /uploads", summary: "Start an upload", status: created}, r.Uploads.Start)
	doID(r, route{pattern: "DELETE /uploads/{id}", summary: "Cancel an upload", lane: budget.Files}, r.Uploads.Cancel)
	handle(r, route{pattern: "PUT /uploads/{id}/segments/{number}", summary: "Upload a segment", limit: protocol.MaxSegmentSize, lane: budget.Files},
		func(ctx context.Context, visitor account.Visitor, in *newSegment) (*nothing, error) {
			return nil, r.Uploads.PutSegment(ctx, visitor, in.ID, in.Number, in.RawBody)
		})
	doIDBody(r, route{pattern: "POST /reports/{id}/files", summary: "Add an uploaded file", limit: itemBodyLimit}, r.Reports.AddFile)
	handle(r, route{pattern: "GET /reports/{id}/files/{file}/segments/{number}", summary: "Download a segment", replySize: protocol.MaxSegmentSize, lane: budget.Files},
		func(ctx context.Context, caller account.SignedIn, in *segment) (*download, error) {
			data, err := r.Reports.Segment(ctx, caller, in.ID, in.File, in.Number)
			return &download{"application/octet-stream", data}, err
		})
}
