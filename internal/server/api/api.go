// Package api is Letterlock's HTTP: each handler decodes a request, calls one
// operation and encodes its result. The operations check permission.
package api

import (
	"cmp"
	"context"
	"net/http"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/imported"
	"letterlock/internal/oversight"
	"letterlock/internal/report"
	"letterlock/internal/server/guard"
	"letterlock/internal/site"
	"letterlock/internal/throttle"
	"letterlock/internal/throttle/budget"
	"letterlock/internal/upload"
	"letterlock/protocol"
)

const prefix = "/api/v1"

// Limits on a request's body, in bytes.
const (
	defaultBodyLimit = 256 << 10
	// itemBodyLimit has room for the largest item in armor.
	itemBodyLimit          = protocol.MaxItemSize * 3 / 2
	reportBodyLimit        = 8 << 20
	signedListBodyLimit    = 4 << 20
	questionnaireBodyLimit = 8 << 20
)

// Services are the operations behind the routes.
type Services struct {
	Accounts  *account.Service
	Reports   *report.Service
	Sites     *site.Service
	Oversight *oversight.Service
	Uploads   *upload.Service
	Imported  *imported.Service
	Limiter   *throttle.Limiter
	Disk      *throttle.Disk
	Budget    *budget.Budget
}

// Handler serves the API, the health check and, at every other path, client.
func Handler(services Services, client http.Handler, healthy func(context.Context) error) http.Handler {
	mux := http.NewServeMux()
	register(mux, services)
	mux.HandleFunc("/api/", func(w http.ResponseWriter, _ *http.Request) { writeProblem(w, fault.NotFound) })
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, r *http.Request) {
		if err := healthy(r.Context()); err != nil {
			writeProblem(w, unavailable(err))
			return
		}
		_, _ = w.Write([]byte("ok\n"))
	})
	site, calls := newSiteCache(services.Sites), bufferReplies(mux)
	return guard.Handler(services.Budget.Handler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r, err := services.resolveSite(r)
		switch path := r.URL.Path; {
		case path == "/healthz":
			mux.ServeHTTP(w, r)
		case err != nil && !strings.HasPrefix(path, "/api/"):
			// A person reads this one.
			refusal := asProblem(err)
			http.Error(w, refusal.Detail, refusal.Status)
		case err != nil:
			writeProblem(w, err)
		case path == prefix+"/site" && (r.Method == http.MethodGet || r.Method == http.MethodHead):
			if err := site.serve(countedReply{w, budget.Of(r.Context())}, r, visitorOf(r)); err != nil {
				writeProblem(w, err)
			}
		case strings.HasPrefix(path, "/api/"):
			calls.ServeHTTP(w, r)
		default:
			services.advertiseOnion(w, r)
			client.ServeHTTP(countedReply{w, budget.Of(r.Context())}, r)
		}
	})))
}

// Document returns the OpenAPI document.
func Document() *huma.OpenAPI {
	return register(http.NewServeMux(), Services{}).OpenAPI()
}

func register(mux *http.ServeMux, services Services) huma.API {
	config := huma.DefaultConfig("Letterlock", "1")
	config.DocsPath, config.SchemasPath, config.CreateHooks = "", "", nil
	config.Formats = map[string]huma.Format{jsonType: jsonFormat, "json": jsonFormat}
	config.Servers = []*huma.Server{{URL: prefix}}
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{"token": {Type: "http", Scheme: "bearer"}}
	r := &router{Services: services, api: humago.NewWithPrefix(mux, prefix, config)}
	r.signInRoutes()
	r.ownAccountRoutes()
	r.trustRoutes()
	r.inboxRoutes()
	r.reportRoutes()
	r.fileRoutes()
	r.caseRoutes()
	r.identityRoutes()
	r.peopleRoutes()
	r.settingsRoutes()
	r.questionnaireRoutes()
	r.oversightRoutes()
	r.mailRoutes()
	return r.api
}

type router struct {
	Services
	api huma.API
}

// route describes an operation. A zero limit or status takes the default.
type route struct {
	pattern string
	summary string
	// public is set by handle.
	public bool
	limit  int64
	status int
	lane   budget.Lane
	// replySize is the most that a reply of bytes has.
	replySize int64
}

// handle registers a route. C says who may call it: a route for an [account.Visitor] needs no token and ignores one.
// On any other, the token is checked before the body is read.
func handle[C account.Caller, In, Out any](r *router, route route, operation func(context.Context, C, *In) (*Out, error)) {
	_, route.public = any(*new(C)).(account.Visitor)
	method, path, _ := strings.Cut(route.pattern, " ")
	route.limit = cmp.Or(route.limit, defaultBodyLimit)
	description := huma.Operation{
		Method: method, Path: path, Summary: route.summary, DefaultStatus: route.status,
		OperationID:  huma.GenerateOperationID(method, path, new(Out)),
		MaxBodyBytes: route.limit,
		// huma's five seconds would cut off a slow circuit. See guard for the limit that applies.
		BodyReadTimeout: -1,
		Middlewares:     huma.Middlewares{r.admit(route)},
	}
	if !route.public {
		description.Security = []map[string][]string{{"token": {}}}
	}
	huma.Register(r.api, description, func(ctx context.Context, in *In) (*Out, error) {
		caller, err := callerAs[C](ctx)
		if err != nil {
			return nil, asProblem(err).withHeaders()
		}
		out, err := operation(ctx, caller, in)
		if err != nil {
			return nil, asProblem(err).withHeaders()
		}
		return out, nil
	})
}
