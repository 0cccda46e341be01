package api

import (
	"context"
	"net/http"

	"letterlock/internal/account"
	"letterlock/protocol"
	"letterlock/wire"
)

const created = http.StatusCreated

func (r *router) signInRoutes() {
	answer(r, route{pattern: "GET /site", summary: "Describe the site and its channels", public: true}, r.Sites.Describe)
	answerBody(r, route{pattern: "POST /auth/salt", summary: "Get a username's salt", public: true}, r.Accounts.Salt)
	answerBody(r, route{pattern: "POST /auth/user", summary: "Sign in as staff", public: true}, r.Accounts.SignIn)
	answerBody(r, route{pattern: "POST /auth/receipt", summary: "Sign in by receipt", public: true}, r.Accounts.SignInByReceipt)
	do(r, route{pattern: "DELETE /auth/session", summary: "Sign out"}, r.Accounts.SignOut)
	doBody(r, route{pattern: "PUT /me/credentials", summary: "Change password and locked key"}, r.Accounts.SetCredentials)
}

func (r *router) reportRoutes() {
	type page struct {
		Cursor string `query:"cursor" doc:"The next of the previous page."`
	}
	answerBody(r, route{pattern: "POST /reports", summary: "Send a report", public: true, limit: reportBodyLimit, status: created}, r.Reports.Submit)
	handle(r, route{pattern: "GET /reports", summary: "List a recipient's reports"},
		func(ctx context.Context, actor account.Actor, in *page) (*body[wire.Inbox], error) {
			return reply(r.Reports.Inbox(ctx, actor, in.Cursor))
		})
	answerID(r, route{pattern: "GET /reports/{id}", summary: "Get a report"}, r.Reports.Get)
	doID(r, route{pattern: "DELETE /reports/{id}", summary: "Delete a report for everyone"}, r.Reports.Delete)
	doIDBody(r, route{pattern: "PUT /reports/{id}/read", summary: "Mark a report as read"}, r.Reports.MarkRead)
	doIDBody(r, route{pattern: "POST /reports/{id}/comments", summary: "Add a comment", limit: itemBodyLimit}, r.Reports.AddComment)
	doIDBody(r, route{pattern: "POST /reports/{id}/messages", summary: "Add a private message", limit: itemBodyLimit}, r.Reports.AddMessage)
}

type download struct {
	ContentType string `header:"Content-Type"`
	Body        []byte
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
	answer(r, route{pattern: "POST /uploads", summary: "Start an upload", public: true, status: created}, r.Reports.StartUpload)
	doID(r, route{pattern: "DELETE /uploads/{id}", summary: "Cancel an upload", public: true}, r.Reports.CancelUpload)
	handle(r, route{pattern: "PUT /uploads/{id}/segments/{number}", summary: "Upload a segment", public: true, limit: protocol.MaxSegmentSize},
		func(ctx context.Context, actor account.Actor, in *newSegment) (*nothing, error) {
			return nil, r.Reports.PutSegment(ctx, actor, in.ID, in.Number, in.RawBody)
		})
	doIDBody(r, route{pattern: "POST /reports/{id}/files", summary: "Add an uploaded file", limit: itemBodyLimit}, r.Reports.AddFile)
	handle(r, route{pattern: "GET /reports/{id}/files/{file}/segments/{number}", summary: "Download a segment"},
		func(ctx context.Context, actor account.Actor, in *segment) (*download, error) {
			data, err := r.Reports.Segment(ctx, actor, in.ID, in.File, in.Number)
			return &download{"application/octet-stream", data}, err
		})
}

func (r *router) adminRoutes() {
	answer(r, route{pattern: "GET /admin/users", summary: "List users"}, r.Accounts.Users)
	answerBody(r, route{pattern: "POST /admin/users", summary: "Create a user", status: created}, r.Accounts.CreateUser)
	doIDBody(r, route{pattern: "PUT /admin/users/{id}", summary: "Edit or disable a user"}, r.Accounts.UpdateUser)
	doID(r, route{pattern: "DELETE /admin/users/{id}", summary: "Delete a user"}, r.Accounts.DeleteUser)
	answerID(r, route{pattern: "GET /admin/users/{id}/impact", summary: "Count what a reset or deletion would destroy"}, r.Accounts.Impact)
	doID(r, route{pattern: "POST /admin/users/{id}/reset", summary: "Reset a user"}, r.Accounts.Reset)
	answer(r, route{pattern: "GET /admin/default-password", summary: "Show the default password"}, r.Accounts.DefaultPassword)
	doBody(r, route{pattern: "PUT /admin/default-password", summary: "Set the default password"}, r.Accounts.SetDefaultPassword)
	doBody(r, route{pattern: "PUT /admin/site", summary: "Set the site's name and texts"}, r.Sites.SaveSettings)
	answer(r, route{pattern: "GET /admin/channels", summary: "List channels"}, r.Sites.Channels)
	answerBody(r, route{pattern: "POST /admin/channels", summary: "Create a channel", status: created}, r.Sites.CreateChannel)
	doIDBody(r, route{pattern: "PUT /admin/channels/{id}", summary: "Edit a channel"}, r.Sites.UpdateChannel)
	doID(r, route{pattern: "DELETE /admin/channels/{id}", summary: "Delete a channel that has no reports"}, r.Sites.DeleteChannel)
}
