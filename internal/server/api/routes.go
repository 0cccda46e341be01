package api

import (
	"context"
	"net/http"

	"letterlock/internal/account"
	"letterlock/internal/questionnaire"
	"letterlock/internal/site"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle/budget"
	"letterlock/protocol"
	"letterlock/wire"
)

const created = http.StatusCreated

func (r *router) signInRoutes() {
	// This describes the route. A siteCache answers it.
	handle(r, route{pattern: "GET /site", summary: "Describe the site and its channels"},
		func(ctx context.Context, visitor account.Visitor, in *inLanguages) (*body[wire.Site], error) {
			audience, err := questionnaire.ParseAudience(in.Languages)
			if err != nil {
				return nil, err
			}
			return reply(r.Sites.Describe(ctx, visitor, audience))
		})
	handle(r, route{pattern: "GET /logo", summary: "Get the site's logo", replySize: site.MaxLogoSize},
		func(ctx context.Context, visitor account.Visitor, _ *nothing) (*download, error) {
			image, mediaType, err := r.Sites.Logo(ctx, visitor)
			return &download{mediaType, image}, err
		})
	answerBody(r, route{pattern: "POST /auth/salt", summary: "Get a username's salt"}, r.Accounts.Salt)
	answerBody(r, route{pattern: "POST /auth/user", summary: "Sign in as staff"}, r.Accounts.SignIn)
	answerBody(r, route{pattern: "POST /auth/recovery", summary: "Sign in by recovery key"}, r.Accounts.SignInByRecovery)
	answerBody(r, route{pattern: "POST /auth/receipt", summary: "Sign in by receipt"}, r.Accounts.SignInByReceipt)
	do(r, route{pattern: "DELETE /auth/session", summary: "Sign out"}, r.Accounts.SignOut)
}

func (r *router) ownAccountRoutes() {
	answer(r, route{pattern: "GET /me", summary: "Describe the caller's account"}, r.Accounts.Me)
	doBody(r, route{pattern: "PUT /me/own-data", summary: "Replace what the caller's client remembers"}, r.Accounts.SetOwnData)
	doBody(r, route{pattern: "PUT /me/recovery", summary: "Set or remove the recovery key"}, r.Accounts.SetRecovery)
	answerBody(r, route{pattern: "POST /me/totp", summary: "Begin to set up a second factor"}, r.Accounts.BeginTOTP)
	doBody(r, route{pattern: "PUT /me/totp", summary: "Confirm the second factor with a code"}, r.Accounts.ConfirmTOTP)
	doBody(r, route{pattern: "POST /me/totp/removal", summary: "Remove the second factor"}, r.Accounts.RemoveOwnTOTP)
	answer(r, route{pattern: "GET /me/sign-ins", summary: "List the caller's sign-ins"}, r.Accounts.SignIns)
	doID(r, route{pattern: "DELETE /me/sign-ins/{id}", summary: "End one sign-in"}, r.Accounts.EndSignIn)
	doBody(r, route{pattern: "PUT /me/next-key", summary: "Begin to replace the caller's key"}, r.Accounts.BeginNextKey)
	do(r, route{pattern: "DELETE /me/next-key", summary: "Give up replacing the key"}, r.Accounts.DropNextKey)
	answerPage(r, route{pattern: "GET /me/next-key/packets", summary: "List the key packets that are still to be copied"}, r.Accounts.PacketsToMove)
	doBody(r, route{pattern: "POST /me/next-key/packets", summary: "Add key packets for the next key", limit: itemBodyLimit}, r.Accounts.SaveNextPackets)
	doBody(r, route{pattern: "PUT /me/key", summary: "Switch to the next key"}, r.Accounts.ChangeKey)
	doBody(r, route{pattern: "PUT /me/credentials", summary: "Change password and locked key"}, r.Accounts.SetCredentials)
	answer(r, route{pattern: "GET /me/external-key", summary: "Get the key that exports can be encrypted to"}, r.Accounts.ExternalKey)
	doBody(r, route{pattern: "PUT /me/external-key", summary: "Set or remove the key that exports can be encrypted to"}, r.Accounts.SetExternalKey)
}

func (r *router) trustRoutes() {
	type approval struct {
		SiteKey     protocol.Fingerprint `path:"site_key"`
		Fingerprint protocol.Fingerprint `path:"fingerprint"`
		NameSHA256  string               `path:"name_sha256"`
	}
	handle(r, route{pattern: "GET /former-lists/{site_key}/{fingerprint}/{name_sha256}", summary: "Get a replaced list that approved a recipient's key"},
		func(ctx context.Context, caller account.SignedIn, in *approval) (*body[wire.SignedList], error) {
			return reply(r.Sites.FormerList(ctx, caller, store.Approval(*in)))
		})
	answer(r, route{pattern: "GET /admin/security", summary: "Get the profile, and whether a second factor is required"}, r.Sites.Security)
	doBody(r, route{pattern: "PUT /admin/security", summary: "Change the profile, and whether a second factor is required"}, r.Sites.SaveSecurity)
	answer(r, route{pattern: "GET /admin/onion", summary: "Get the onion address, and who must use it"}, r.Sites.Onion)
	doBody(r, route{pattern: "PUT /admin/onion", summary: "Set who must use the onion address"}, r.Sites.RestrictToOnion)
	answer(r, route{pattern: "GET /admin/keys", summary: "List the staff's public keys"}, r.Sites.StaffKeys)
	doBody(r, route{pattern: "PUT /admin/signed-list", summary: "Publish the list of approved keys", limit: signedListBodyLimit}, r.Sites.PublishList)
	doIDBody(r, route{pattern: "PUT /admin/users/{id}/site-key", summary: "Give another admin the site key"}, r.Sites.GiveSiteKey)
	doID(r, route{pattern: "DELETE /admin/users/{id}/totp", summary: "Remove a user's second factor"}, r.Accounts.RemoveTOTP)
}

func (r *router) reportRoutes() {
	answerBody(r, route{pattern: "POST /reports", summary: "Send a report", limit: reportBodyLimit, status: created}, r.Reports.Submit)
	answerBody(r, route{pattern: "POST /entered-reports", summary: "Enter a report that came by phone or in person", limit: reportBodyLimit, status: created}, r.Reports.Enter)
	answerPage(r, route{pattern: "GET /reports", summary: "List a recipient's reports"}, r.Reports.Inbox)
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
	doID(r, route{pattern: "DELETE /reports/{id}", summary: "Delete a report for everyone"}, r.Reports.Delete)
	answerIDBody(r, route{pattern: "PUT /reports/{id}/read", summary: "Mark a report as read"}, r.Reports.MarkRead)
	doIDBody(r, route{pattern: "POST /reports/{id}/comments", summary: "Add a comment", limit: itemBodyLimit}, r.Reports.AddText(protocol.KindComment))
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
	doIDBody(r, route{pattern: "POST /reports/{id}/closing-comment", summary: "Close a legacy report with a plaintext comment"}, r.Imported.Close)
	doIDBody(r, route{pattern: "POST /reports/{id}/sealing", summary: "Encrypt a legacy report", limit: reportBodyLimit}, r.Imported.Seal)
	doID(r, route{pattern: "POST /reports/{id}/exports", summary: "Record an export"}, r.Reports.RecordExport)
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
	handle(r, route{pattern: "PUT /reports/{id}/identity-requests/{request}", summary: "Approve or deny a request"},
		func(ctx context.Context, caller account.Staff, in *decision) (*nothing, error) {
			return nil, r.Reports.Decide(ctx, caller, in.ID, in.Request, in.Body)
		})
}

func (r *router) oversightRoutes() {
	answerID(r, route{pattern: "GET /reports/{id}/history", summary: "List what staff did with a report"}, r.Reports.History)
	answerPage(r, route{pattern: "GET /admin/audit", summary: "Read the audit log"}, r.Oversight.Events)
	answer(r, route{pattern: "GET /admin/health", summary: "Describe the disk, S3, clock, mail, certificates and onion service"}, r.Oversight.Health)
	handle(r, route{pattern: "PUT /admin/health/probe", summary: "Drop a body, to show that a proxy lets the largest through", limit: reportBodyLimit},
		func(_ context.Context, caller account.Staff, _ *rawBody) (*nothing, error) {
			return nil, caller.Require(wire.RoleAdmin)
		})
	answer(r, route{pattern: "GET /statistics", summary: "Count the site's reports, or a recipient's own"}, r.Oversight.Statistics)
}

func (r *router) questionnaireRoutes() {
	type file struct {
		RawBody []byte `contentType:"application/octet-stream"`
	}
	const limit = questionnaireBodyLimit
	answer(r, route{pattern: "GET /admin/questionnaires", summary: "List questionnaires"}, r.Sites.Questionnaires)
	answerBody(r, route{pattern: "POST /admin/questionnaires", summary: "Create a questionnaire", limit: limit, status: created}, r.Sites.CreateQuestionnaire)
	answerID(r, route{pattern: "GET /admin/questionnaires/{id}", summary: "Export a questionnaire"}, r.Sites.Questionnaire)
	doIDBody(r, route{pattern: "PUT /admin/questionnaires/{id}", summary: "Edit a questionnaire", limit: limit}, r.Sites.UpdateQuestionnaire)
	doID(r, route{pattern: "DELETE /admin/questionnaires/{id}", summary: "Delete a questionnaire that no channel uses"}, r.Sites.DeleteQuestionnaire)
	handle(r, route{pattern: "POST /admin/questionnaires/import", summary: "Add a questionnaire from a Letterlock or GlobaLeaks export", limit: limit, status: created},
		func(ctx context.Context, caller account.Staff, in *file) (*body[wire.ImportedQuestionnaire], error) {
			return reply(r.Sites.ImportQuestionnaire(ctx, caller, in.RawBody))
		})
}

func (r *router) adminRoutes() {
	doBody(r, route{pattern: "PUT /admin/statuses", summary: "Replace the site's own statuses"}, r.Sites.SaveStatuses)
	answer(r, route{pattern: "GET /admin/users", summary: "List users"}, r.Accounts.Users)
	answerBody(r, route{pattern: "POST /admin/users", summary: "Create a user", status: created}, r.Accounts.CreateUser)
	doIDBody(r, route{pattern: "PUT /admin/users/{id}", summary: "Edit or disable a user"}, r.Accounts.UpdateUser)
	doID(r, route{pattern: "DELETE /admin/users/{id}", summary: "Delete a user"}, r.Accounts.DeleteUser)
	answerID(r, route{pattern: "GET /admin/users/{id}/impact", summary: "Count what a reset or deletion would destroy"}, r.Accounts.Impact)
	doID(r, route{pattern: "POST /admin/users/{id}/reset", summary: "Reset a user"}, r.Accounts.Reset)
	answer(r, route{pattern: "GET /admin/default-password", summary: "Show the default password"}, r.Accounts.DefaultPassword)
	doBody(r, route{pattern: "PUT /admin/default-password", summary: "Set the default password"}, r.Accounts.SetDefaultPassword)
	do(r, route{pattern: "DELETE /admin/logo", summary: "Remove the site's logo"}, r.Sites.RemoveLogo)
	doBody(r, route{pattern: "PUT /admin/site", summary: "Set the site's name, texts and colour", limit: 2 << 20}, r.Sites.SaveSettings)
	handle(r, route{pattern: "PUT /admin/logo", summary: "Set the site's logo", limit: site.MaxLogoSize},
		func(ctx context.Context, caller account.Staff, in *rawBody) (*nothing, error) {
			return nil, r.Sites.SaveLogo(ctx, caller, in.RawBody)
		})
	doBody(r, route{pattern: "PUT /admin/languages", summary: "Switch languages off"}, r.Sites.SaveLanguageChoices)
	doIDBody(r, route{pattern: "PUT /admin/wording/{id}", summary: "Reword the interface in the language with this tag"}, r.Sites.SaveWording)
	answer(r, route{pattern: "GET /admin/channels", summary: "List channels"}, r.Sites.Channels)
	answerBody(r, route{pattern: "POST /admin/channels", summary: "Create a channel", status: created}, r.Sites.CreateChannel)
	doIDBody(r, route{pattern: "PUT /admin/channels/{id}", summary: "Edit a channel"}, r.Sites.UpdateChannel)
	doID(r, route{pattern: "DELETE /admin/channels/{id}", summary: "Delete a channel that has no reports"}, r.Sites.DeleteChannel)
}
