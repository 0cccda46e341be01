package api

import (
	"context"

	"letterlock/internal/account"
	"letterlock/protocol"
)

// These adapt the common shapes of operation to handle. A name says what the
// operation takes: ids from the path, a cursor, a body, or nothing. The "do"
// forms answer 204.

type (
	nothing            = struct{}
	body[T any]        struct{ Body T }
	pathID[ID ~string] struct {
		ID ID `path:"id"`
	}
	pathIDAndPart[ID, Part ~string] struct {
		ID   ID   `path:"id"`
		Part Part `path:"part"`
	}
	page struct {
		Cursor string `query:"cursor" doc:"The next of the previous page."`
	}
	inLanguages struct {
		Languages string `query:"languages" doc:"Language tags with commas between them. Texts then leave out other languages, as long as one remains."`
	}
	reportInLanguages struct {
		ID        protocol.ReportID `path:"id"`
		Languages string            `query:"languages" doc:"As for the site, for the report's questionnaire."`
	}
	rawBody                          struct{ RawBody []byte }
	pathIDAndBody[ID ~string, T any] struct {
		ID   ID `path:"id"`
		Body T
	}
)

func reply[T any](result T, err error) (*body[T], error) { return &body[T]{result}, err }

func answer[C account.Caller, Out any](r *router, route route, operation func(context.Context, C) (Out, error)) {
	handle(r, route, func(ctx context.Context, caller C, _ *nothing) (*body[Out], error) {
		return reply(operation(ctx, caller))
	})
}

func answerID[C account.Caller, ID ~string, Out any](r *router, route route, operation func(context.Context, C, ID) (Out, error)) {
	handle(r, route, func(ctx context.Context, caller C, in *pathID[ID]) (*body[Out], error) {
		return reply(operation(ctx, caller, in.ID))
	})
}

func answerBody[C account.Caller, In, Out any](r *router, route route, operation func(context.Context, C, In) (Out, error)) {
	handle(r, route, func(ctx context.Context, caller C, in *body[In]) (*body[Out], error) {
		return reply(operation(ctx, caller, in.Body))
	})
}

func answerIDBody[C account.Caller, ID ~string, In, Out any](r *router, route route, operation func(context.Context, C, ID, In) (Out, error)) {
	handle(r, route, func(ctx context.Context, caller C, in *pathIDAndBody[ID, In]) (*body[Out], error) {
		return reply(operation(ctx, caller, in.ID, in.Body))
	})
}

func do[C account.Caller](r *router, route route, operation func(context.Context, C) error) {
	handle(r, route, func(ctx context.Context, caller C, _ *nothing) (*nothing, error) {
		return nil, operation(ctx, caller)
	})
}

func doID[C account.Caller, ID ~string](r *router, route route, operation func(context.Context, C, ID) error) {
	handle(r, route, func(ctx context.Context, caller C, in *pathID[ID]) (*nothing, error) {
		return nil, operation(ctx, caller, in.ID)
	})
}

func doBody[C account.Caller, In any](r *router, route route, operation func(context.Context, C, In) error) {
	handle(r, route, func(ctx context.Context, caller C, in *body[In]) (*nothing, error) {
		return nil, operation(ctx, caller, in.Body)
	})
}

func doIDBody[C account.Caller, ID ~string, In any](r *router, route route, operation func(context.Context, C, ID, In) error) {
	handle(r, route, func(ctx context.Context, caller C, in *pathIDAndBody[ID, In]) (*nothing, error) {
		return nil, operation(ctx, caller, in.ID, in.Body)
	})
}

func answerPage[C account.Caller, Out any](r *router, route route, operation func(context.Context, C, string) (Out, error)) {
	handle(r, route, func(ctx context.Context, caller C, in *page) (*body[Out], error) {
		return reply(operation(ctx, caller, in.Cursor))
	})
}

func doPart[C account.Caller, ID, Part ~string](r *router, route route, operation func(context.Context, C, ID, Part) error) {
	handle(r, route, func(ctx context.Context, caller C, in *pathIDAndPart[ID, Part]) (*nothing, error) {
		return nil, operation(ctx, caller, in.ID, in.Part)
	})
}
