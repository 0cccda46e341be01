package api

import "letterlock/internal/server/mail"

func (r *router) mailRoutes() {
	var service mail.Service
	// The OpenAPI document is made without services.
	if r.Accounts != nil {
		service.DB = r.Accounts.DB
	}
	answer(r, route{pattern: "GET /me/mail", summary: "See how notices reach you"}, service.Own)
	doBody(r, route{pattern: "PUT /me/mail", summary: "Mute or encrypt your notices"}, service.Choose)
	answer(r, route{pattern: "GET /admin/mail", summary: "See whom mail does not reach"}, service.Status)
	do(r, route{pattern: "POST /admin/mail/test", summary: "Queue a test mail to yourself, if there is a relay"}, service.Test)
}
