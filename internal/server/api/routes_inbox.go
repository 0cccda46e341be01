package api

func (r *router) inboxRoutes() {
	answerPage(r, route{pattern: "GET /reports", summary: "List a recipient's reports"}, r.Reports.Inbox)
}
