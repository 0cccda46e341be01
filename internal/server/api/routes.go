package api

import (
	"context"
	"net/http"

	"letterlock/internal/account"
	"letterlock/internal/questionnaire"
	"letterlock/internal/site"
	"letterlock/wire"
)

const created = http.StatusCreated

type download struct {
	ContentType string `header:"Content-Type"`
	Body        []byte
}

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
