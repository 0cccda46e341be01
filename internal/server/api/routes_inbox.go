package api

import (
	"context"

	"letterlock/internal/account"
	"letterlock/protocol"
	"letterlock/wire"
)

// entriesBodyLimit has room for several of the largest entries.
const entriesBodyLimit = itemBodyLimit

func (r *router) inboxRoutes() {
	type someReports struct {
		IDs []protocol.ReportID `query:"ids" maxItems:"25" doc:"With commas between them."`
	}
	type pageOfEntries struct {
		Cursor string `query:"cursor" maxLength:"64" doc:"The next of the previous page."`
		Texts  bool   `query:"texts" doc:"Adds the texts to the heads."`
	}
	answerPage(r, route{pattern: "GET /reports", summary: "List a recipient's reports"}, r.Reports.Inbox)
	handle(r, route{pattern: "GET /inbox", summary: "List one screen of a recipient's reports"},
		func(ctx context.Context, caller account.Staff, in *wire.InboxQuery) (*body[wire.InboxPage], error) {
			return reply(r.Reports.InboxPage(ctx, caller, *in))
		})
	answer(r, route{pattern: "GET /inbox/unread", summary: "Count a recipient's unread reports"}, r.Reports.Unread)
	answerBody(r, route{pattern: "POST /inbox/changes", summary: "List the rows that differ from the client's"}, r.Reports.InboxChanges)
	handle(r, route{pattern: "GET /inbox/headings", summary: "Get what some reports' titles and labels are read from"},
		func(ctx context.Context, caller account.Staff, in *someReports) (*body[wire.Headings], error) {
			return reply(r.Reports.Headings(ctx, caller, in.IDs))
		})
	handle(r, route{pattern: "GET /inbox/entries", summary: "List the caller's encrypted entries"},
		func(ctx context.Context, caller account.Staff, in *pageOfEntries) (*body[wire.InboxEntries], error) {
			return reply(r.Reports.InboxEntries(ctx, caller, in.Cursor, in.Texts))
		})
	doBody(r, route{pattern: "PUT /inbox/entries", summary: "Store encrypted entries", limit: entriesBodyLimit}, r.Reports.SaveInboxEntries)
}
