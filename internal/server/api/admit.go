package api

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/server/guard"
	"letterlock/internal/throttle/budget"
)

// workPerByte is the memory that one byte of a body takes while it is decoded and acted on.
var workPerByte = map[budget.Lane]int64{budget.Texts: 6, budget.Files: 3}

var (
	errBodyTooLarge = fault.New(fault.TooLarge, "too_large", "The request is larger than this route accepts.")
	errBodyCutShort = fault.New(fault.Malformed, "malformed", "The body is missing, cut short or not well-formed JSON.")
)

type actorKey struct{}

// admit runs a route's handler once the request has passed each step that costs less than the handler does.
func (r *router) admit(route route) func(huma.Context, func(huma.Context)) {
	return func(ctx huma.Context, next func(huma.Context)) {
		request, w := humago.Unwrap(ctx)
		body := budget.Of(ctx.Context()).NewBuffer()
		defer body.Close()
		actor, err := r.receive(request, route, body)
		if err == nil {
			err = r.prepare(ctx, route, actor, body)
		}
		if err != nil {
			writeProblem(w, err)
			return
		}
		request.Body = io.NopCloser(body.Reader())
		next(huma.WithValue(ctx, actorKey{}, actor))
	}
}

// receive finds out who is calling, has a stranger pay for the size of their body, and only then takes that in.
func (r *router) receive(request *http.Request, route route, body *budget.Buffer) (account.Actor, error) {
	ctx := request.Context()
	actor, err := r.identify(request, route.public)
	if err != nil {
		return actor, err
	}
	if actor.IsStaff() {
		budget.Of(ctx).MarkStaff()
	}
	announced := request.ContentLength
	if announced > route.limit {
		return actor, errBodyTooLarge
	}
	if toll, due := route.tollOn(actor, announced); due {
		if actor, err = r.Accounts.PayAhead(ctx, actor, toll, announced); err != nil {
			// A browser that is still sending would see a broken connection instead of the challenge.
			_, _ = io.CopyN(io.Discard, request.Body, announced)
			return actor, err
		}
	}
	limit := announced
	if announced < 0 {
		limit = route.limit
	}
	actor.BodySize, err = copyBody(body, request.Body, limit)
	// Only bytes that arrive raise the price, and they pay the one that holds by then.
	if toll, due := route.tollOn(actor, actor.BodySize); due {
		var unpaid error
		actor, unpaid = r.Accounts.Pay(ctx, actor, toll, actor.BodySize)
		err = cmp.Or(err, unpaid)
	}
	return actor, err
}

func (r *router) identify(request *http.Request, public bool) (account.Actor, error) {
	if public {
		return visitorOf(request), nil
	}
	scheme, token, _ := strings.Cut(request.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		token = ""
	}
	return r.Accounts.Authenticate(request.Context(), visitorOf(request), token)
}

// tollOn returns the toll on a body's bytes. A visitor's small text pays only its operation's own toll,
// so that no flood of large ones makes signing in or a short report dearer.
func (route route) tollOn(actor account.Actor, size int64) (toll account.Toll, due bool) {
	switch {
	case actor.IsStaff() || size <= 0:
		return toll, false
	case route.lane == budget.Files:
		return account.SegmentToll, true
	}
	return account.TextToll, actor.Role == account.Whistleblower || size > budget.SmallBody
}

// copyBody reads a body of at most limit bytes.
func copyBody(to *budget.Buffer, from io.Reader, limit int64) (int64, error) {
	if limit == 0 {
		return 0, nil
	}
	size, err := io.CopyBuffer(to, io.LimitReader(from, limit+1), make([]byte, min(limit+1, 16<<10)))
	switch {
	case errors.Is(err, guard.ErrConnection):
		return size, errBodyCutShort
	case size > limit:
		return size, errBodyTooLarge
	}
	return size, err
}

// prepare waits for the memory that the handler will take, and refuses JSON that would take more.
func (r *router) prepare(ctx huma.Context, route route, actor account.Actor, body *budget.Buffer) error {
	work := (body.Size() + route.replySize) * workPerByte[route.lane]
	if err := budget.Of(ctx.Context()).Reserve(ctx.Context(), route.lane, work); err != nil {
		return err
	}
	expected := ctx.Operation().RequestBody
	if body.Size() == 0 || expected == nil || expected.Content[jsonType] == nil {
		return nil
	}
	if err := r.api.Unmarshal(ctx.Header("Content-Type"), []byte("null"), new(any)); errors.Is(err, huma.ErrUnknownContentType) {
		return decodingProblem(http.StatusUnsupportedMediaType, "")
	}
	text := make([]byte, body.Size())
	if _, err := io.ReadFull(body.Reader(), text); err != nil {
		return err
	}
	values := maxStrangersValues
	if actor.IsStaff() {
		values = maxValues
	}
	return checkShape(text, r.api.OpenAPI().Components.Schemas, expected.Content[jsonType].Schema, values)
}

func actorOf(ctx context.Context) account.Actor {
	actor, _ := ctx.Value(actorKey{}).(account.Actor)
	return actor
}
