package api

import (
	"context"

	"letterlock/internal/account"
	"letterlock/wire"
)

// The shapes of a change that an admin may have been shown the consequences of.
type (
	acceptedChange[ID ~string] struct {
		ID           ID     `path:"id"`
		Consequences string `query:"consequences" doc:"The version of the consequences that were accepted. The change is refused if it has others."`
	}
	acceptedEdit[ID ~string, T any] struct {
		ID           ID     `path:"id"`
		Consequences string `query:"consequences" doc:"The version of the consequences that were accepted. The change is refused if it has others."`
		Body         T
	}
)

func doAccepted[ID ~string](r *router, route route, operation func(context.Context, account.Staff, ID, string) error) {
	handle(r, route, func(ctx context.Context, caller account.Staff, in *acceptedChange[ID]) (*nothing, error) {
		return nil, operation(ctx, caller, in.ID, in.Consequences)
	})
}

func doAcceptedBody[ID ~string, In any](r *router, route route, operation func(context.Context, account.Staff, ID, string, In) error) {
	handle(r, route, func(ctx context.Context, caller account.Staff, in *acceptedEdit[ID, In]) (*nothing, error) {
		return nil, operation(ctx, caller, in.ID, in.Consequences, in.Body)
	})
}

func (r *router) peopleRoutes() {
	answer(r, route{pattern: "GET /admin/users", summary: "List users"}, r.Accounts.Users)
	answerBody(r, route{pattern: "POST /admin/users", summary: "Create a user", status: created}, r.Accounts.CreateUser)
	answerID(r, route{pattern: "GET /admin/users/{id}", summary: "Get a user's details and their version"}, r.Accounts.UserDetails)
	doAcceptedBody(r, route{pattern: "PUT /admin/users/{id}", summary: "Edit or disable a user"}, r.Accounts.UpdateUser)
	doAccepted(r, route{pattern: "DELETE /admin/users/{id}", summary: "Delete a user"}, r.Accounts.DeleteUser)
	answerID(r, route{pattern: "GET /admin/users/{id}/impact", summary: "Count what a reset or deletion would destroy"}, r.Accounts.Impact)
	answerIDBody(r, route{pattern: "POST /admin/users/{id}/consequences", summary: "Say what a change to a user would do"}, r.Accounts.Consequences)
	doAccepted(r, route{pattern: "POST /admin/users/{id}/reset", summary: "Reset a user"}, r.Accounts.Reset)
	answer(r, route{pattern: "GET /admin/default-password", summary: "Show the default password"}, r.Accounts.DefaultPassword)
	doBody(r, route{pattern: "PUT /admin/default-password", summary: "Set the default password"}, r.Accounts.SetDefaultPassword)
	answer(r, route{pattern: "GET /admin/channels", summary: "List channels"}, r.Sites.Channels)
	answerBody(r, route{pattern: "POST /admin/channels", summary: "Create a channel", status: created}, r.Sites.CreateChannel)
	doAcceptedBody(r, route{pattern: "PUT /admin/channels/{id}", summary: "Edit a channel"}, r.Sites.UpdateChannel)
	doAccepted(r, route{pattern: "DELETE /admin/channels/{id}", summary: "Delete a channel that has no reports"}, r.Sites.DeleteChannel)
	answerIDBody(r, route{pattern: "POST /admin/channels/{id}/consequences", summary: "Say what a change to a channel would do"}, r.Sites.ChannelConsequences)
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
