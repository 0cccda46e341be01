package api_test

var inboxPermissions = map[string]permission{
	"GET /reports": {recipients, noInput},
}
