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
	"letterlock/internal/throttle"
	"letterlock/internal/throttle/budget"
)

// workPerByte is the memory that one byte of a body takes while it is decoded and acted on.
var workPerByte = map[budget.Lane]int64{budget.Texts: 6, budget.Files: 3}

var (
	errBodyTooLarge = fault.New(fault.TooLarge, "too_large", "The request is larger than this route accepts.")
	errBodyCutShort = fault.New(fault.Malformed, "malformed", "The body is missing, cut short or not well-formed JSON.")
)

type callerKey struct{}

// admit runs a route's handler once the request has passed each step that costs less than the handler does.
func (r *router) admit(route route) func(huma.Context, func(huma.Context)) {
	return func(ctx huma.Context, next func(huma.Context)) {
		request, w := humago.Unwrap(ctx)
		body := budget.Of(ctx.Context()).NewBuffer()
		defer body.Close()
		caller, err := r.receive(request, route, body)
		if err == nil {
			err = r.prepare(ctx, route, caller, body)
		}
		if err != nil {
			writeProblem(w, err)
			return
		}
		request.Body = io.NopCloser(body.Reader())
		next(huma.WithValue(ctx, callerKey{}, caller))
	}
}

// receive finds out who is calling, counts the size of a stranger's body against its rate, and only then takes that in.
func (r *router) receive(request *http.Request, route route, body *budget.Buffer) (account.Caller, error) {
	ctx := request.Context()
	caller, err := r.identify(request, route.public)
	if err != nil {
		return nil, err
	}
	if _, isStaff := caller.(account.Staff); isStaff {
		budget.Of(ctx).MarkStaff()
	}
	announced, limited := request.ContentLength, caller.AsVisitor().Request
	if announced > route.limit {
		return nil, errBodyTooLarge
	}
	if rate, applies := route.rateOf(caller, announced); applies {
		if err := r.Limiter.Check(ctx, limited, rate, announced); err != nil {
			// A browser that is still sending would see a broken connection instead of the challenge.
			_, _ = io.CopyN(io.Discard, request.Body, announced)
			return nil, err
		}
	}
	limit := announced
	if announced < 0 {
		limit = route.limit
	}
	limited.BodySize, err = copyBody(body, request.Body, limit)
	// Only bytes that arrive add to the load, even those of a broken body. The difficulty that holds by then applies.
	if rate, applies := route.rateOf(caller, limited.BodySize); applies {
		refusal := r.Limiter.Admit(ctx, limited, rate, limited.BodySize)
		err = cmp.Or(err, refusal)
	}
	return caller, err
}

func (r *router) identify(request *http.Request, public bool) (account.Caller, error) {
	if public {
		return visitorOf(request), nil
	}
	scheme, token, _ := strings.Cut(request.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		token = ""
	}
	return r.Accounts.Authenticate(request.Context(), visitorOf(request), token)
}

// rateOf returns the rate that a body's bytes count against. A visitor's small text counts only against its
// operation's own rate, so that no flood of large ones makes signing in or a short report harder.
func (route route) rateOf(caller account.Caller, size int64) (rate throttle.Rate, applies bool) {
	_, isStaff := caller.(account.Staff)
	_, isWhistleblower := caller.(account.Whistleblower)
	switch {
	case isStaff || size <= 0:
		return rate, false
	case route.lane == budget.Files:
		return throttle.SegmentBytes, true
	}
	return throttle.TextBytes, isWhistleblower || size > budget.SmallBody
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
func (r *router) prepare(ctx huma.Context, route route, caller account.Caller, body *budget.Buffer) error {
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
	if _, isStaff := caller.(account.Staff); isStaff {
		values = maxValues
	}
	return checkShape(text, r.api.OpenAPI().Components.Schemas, expected.Content[jsonType].Schema, values)
}

// callerAs returns the request's caller if they are of the type that a route is for. To anyone else it does not exist.
func callerAs[C account.Caller](ctx context.Context) (C, error) {
	caller, ok := ctx.Value(callerKey{}).(C)
	if ok {
		return caller, nil
	}
	if staff, isStaff := ctx.Value(callerKey{}).(account.Staff); isStaff {
		// With no roles, Require fails with NotFound, unless the account first needs a password or a second factor.
		return caller, staff.Require()
	}
	return caller, fault.NotFound
}
