package api

import (
	"context"

	"letterlock/internal/account"
	"letterlock/protocol"
	"letterlock/wire"
)

func (r *router) caseRoutes() {
	answer(r, route{pattern: "GET /statuses", summary: "List the site's own statuses"}, r.Sites.Statuses)
	doIDBody(r, route{pattern: "PUT /reports/{id}/status", summary: "Set a report's status"}, r.Reports.SetStatus)
	doID(r, route{pattern: "POST /reports/{id}/acknowledgement", summary: "Acknowledge a report"}, r.Reports.Acknowledge)
	doID(r, route{pattern: "POST /reports/{id}/feedback", summary: "Record that feedback was given"}, r.Reports.RecordFeedback)
	doIDBody(r, route{pattern: "PUT /reports/{id}/expiry", summary: "Postpone a report's deletion"}, r.Reports.PostponeExpiry)
	doIDBody(r, route{pattern: "PUT /reports/{id}/access-end", summary: "Extend the whistleblower's access"}, r.Reports.ExtendAccess)
	doIDBody(r, route{pattern: "POST /reports/{id}/notes", summary: "Add a note", limit: itemBodyLimit}, r.Reports.AddText(protocol.KindNote))
	doIDBody(r, route{pattern: "POST /reports/{id}/labels", summary: "Add a label"}, r.Reports.AddLabel)
	doPart(r, route{pattern: "DELETE /reports/{id}/labels/{part}", summary: "Remove a label"}, r.Reports.RemoveLabel)
	answer(r, route{pattern: "GET /colleagues", summary: "List the recipients who can be given access"}, r.Reports.Colleagues)
	doIDBody(r, route{pattern: "POST /reports/{id}/recipients", summary: "Give access, or hand a report over", limit: reportBodyLimit}, r.Reports.Grant)
	doPart(r, route{pattern: "DELETE /reports/{id}/recipients/{part}", summary: "Revoke a recipient's access"}, r.Reports.Revoke)
	answer(r, route{pattern: "GET /unread-messages", summary: "List the reports with unread private messages"}, r.Reports.UnreadMessages)
	doIDBody(r, route{pattern: "POST /reports/{id}/departure", summary: "Leave a report"}, r.Reports.Leave)
	doIDBody(r, route{pattern: "POST /reports/{id}/closing-comment", summary: "Close a legacy report with a plaintext comment"}, r.Imported.Close)
	doIDBody(r, route{pattern: "POST /reports/{id}/sealing", summary: "Encrypt a legacy report", limit: reportBodyLimit}, r.Imported.Seal)
	doID(r, route{pattern: "POST /reports/{id}/exports", summary: "Record an export"}, r.Reports.RecordExport)
	doIDBody(r, route{pattern: "POST /reports/{id}/export-progress", summary: "Record that an export started or stopped"}, r.Reports.RecordExportProgress)
}

func (r *router) identityRoutes() {
	type decision struct {
		ID      protocol.ReportID `path:"id"`
		Request protocol.ItemID   `path:"request"`
		Body    wire.Decision
	}
	doIDBody(r, route{pattern: "POST /reports/{id}/identity", summary: "Give the whistleblower's identity"}, r.Reports.GiveIdentity)
	doIDBody(r, route{pattern: "POST /reports/{id}/identity-requests", summary: "Ask to see the identity"}, r.Reports.RequestIdentity)
	answer(r, route{pattern: "GET /identity-requests", summary: "List a custodian's requests"}, r.Reports.CustodianRequests)
	answer(r, route{pattern: "GET /identity-requests/pending", summary: "Name the requests that wait for a custodian"}, r.Reports.PendingRequests)
	handle(r, route{pattern: "PUT /reports/{id}/identity-requests/{request}", summary: "Approve or deny a request"},
		func(ctx context.Context, caller account.Staff, in *decision) (*nothing, error) {
			return nil, r.Reports.Decide(ctx, caller, in.ID, in.Request, in.Body)
		})
}
