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
	type seenLogo struct {
		Version string `query:"version" maxLength:"64" doc:"The site's logo_version as it was read, or none."`
	}
	type newLogo struct {
		Version string `query:"version" maxLength:"64" doc:"The site's logo_version as it was read, or none."`
		RawBody []byte
	}
	// Any name in its body is a string's key, so its version is in the query.
	type rewording struct {
		ID      string `path:"id"`
		Version string `query:"version" maxLength:"64" doc:"As it was read. A save is refused if the wording has changed since."`
		Body    wire.Wording
	}
	doBody(r, route{pattern: "PUT /admin/statuses", summary: "Replace the site's own statuses"}, r.Sites.SaveStatuses)
	handle(r, route{pattern: "DELETE /admin/logo", summary: "Remove the site's logo"},
		func(ctx context.Context, caller account.Staff, in *seenLogo) (*nothing, error) {
			return nil, r.Sites.RemoveLogo(ctx, caller, in.Version)
		})
	answer(r, route{pattern: "GET /admin/site", summary: "Get the site's name, texts and colour, with their version"}, r.Sites.Settings)
	doBody(r, route{pattern: "PUT /admin/site", summary: "Set the site's name, texts and colour", limit: 2 << 20}, r.Sites.SaveSettings)
	handle(r, route{pattern: "PUT /admin/logo", summary: "Set the site's logo", limit: site.MaxLogoSize},
		func(ctx context.Context, caller account.Staff, in *newLogo) (*nothing, error) {
			return nil, r.Sites.SaveLogo(ctx, caller, in.Version, in.RawBody)
		})
	answer(r, route{pattern: "GET /admin/languages", summary: "List the languages that are switched off"}, r.Sites.LanguageChoices)
	doBody(r, route{pattern: "PUT /admin/languages", summary: "Switch languages off"}, r.Sites.SaveLanguageChoices)
	answerID(r, route{pattern: "GET /admin/wording/{id}", summary: "Get what is reworded in the language with this tag"}, r.Sites.Wording)
	handle(r, route{pattern: "PUT /admin/wording/{id}", summary: "Reword the interface in the language with this tag"},
		func(ctx context.Context, caller account.Staff, in *rewording) (*nothing, error) {
			return nil, r.Sites.SaveWording(ctx, caller, in.ID, wire.VersionedWording{Wording: in.Body, Versioned: wire.Versioned{Version: in.Version}})
		})
	answer(r, route{pattern: "GET /admin/setup", summary: "Say how far the first start has come"}, r.Sites.Setup)
	doBody(r, route{pattern: "PUT /admin/setup", summary: "Record a step of the first start as done"}, r.Sites.CompleteSetupStep)
}

func (r *router) questionnaireRoutes() {
	type file struct {
		ID      wire.QuestionnaireID `query:"id" pattern:"^[0-9a-f]{32}$" doc:"Of the client's choosing, so that a repeat stores it once."`
		RawBody []byte               `contentType:"application/octet-stream"`
	}
	const limit = questionnaireBodyLimit
	answer(r, route{pattern: "GET /admin/questionnaires", summary: "List questionnaires"}, r.Sites.Questionnaires)
	answerBody(r, route{pattern: "POST /admin/questionnaires", summary: "Create a questionnaire", limit: limit, status: created}, r.Sites.CreateQuestionnaire)
	answerID(r, route{pattern: "GET /admin/questionnaires/{id}", summary: "Export a questionnaire"}, r.Sites.Questionnaire)
	answerID(r, route{pattern: "GET /admin/questionnaires/{id}/current", summary: "Get a questionnaire with its version"}, r.Sites.CurrentQuestionnaire)
	doIDBody(r, route{pattern: "PUT /admin/questionnaires/{id}", summary: "Edit a questionnaire", limit: limit}, r.Sites.UpdateQuestionnaire)
	doID(r, route{pattern: "DELETE /admin/questionnaires/{id}", summary: "Delete a questionnaire that no channel uses"}, r.Sites.DeleteQuestionnaire)
	handle(r, route{pattern: "POST /admin/questionnaires/import", summary: "Add a questionnaire from a Letterlock or GlobaLeaks export", limit: limit, status: created},
		func(ctx context.Context, caller account.Staff, in *file) (*body[wire.ImportedQuestionnaire], error) {
			return reply(r.Sites.ImportQuestionnaire(ctx, caller, in.ID, in.RawBody))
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
