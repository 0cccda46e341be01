package api

import (
	"context"

	"letterlock/internal/account"
	"letterlock/internal/site"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

func (r *router) settingsRoutes() {
	doBody(r, route{pattern: "PUT /admin/statuses", summary: "Replace the site's own statuses"}, r.Sites.SaveStatuses)
	do(r, route{pattern: "DELETE /admin/logo", summary: "Remove the site's logo"}, r.Sites.RemoveLogo)
	doBody(r, route{pattern: "PUT /admin/site", summary: "Set the site's name, texts and colour", limit: 2 << 20}, r.Sites.SaveSettings)
	handle(r, route{pattern: "PUT /admin/logo", summary: "Set the site's logo", limit: site.MaxLogoSize},
		func(ctx context.Context, caller account.Staff, in *rawBody) (*nothing, error) {
			return nil, r.Sites.SaveLogo(ctx, caller, in.RawBody)
		})
	doBody(r, route{pattern: "PUT /admin/languages", summary: "Switch languages off"}, r.Sites.SaveLanguageChoices)
	doIDBody(r, route{pattern: "PUT /admin/wording/{id}", summary: "Reword the interface in the language with this tag"}, r.Sites.SaveWording)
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
