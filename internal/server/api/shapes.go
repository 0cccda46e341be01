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

func answer[Out any](r *router, route route, operation func(context.Context, account.Actor) (Out, error)) {
	handle(r, route, func(ctx context.Context, actor account.Actor, _ *nothing) (*body[Out], error) {
		return reply(operation(ctx, actor))
	})
}

func answerID[ID ~string, Out any](r *router, route route, operation func(context.Context, account.Actor, ID) (Out, error)) {
	handle(r, route, func(ctx context.Context, actor account.Actor, in *pathID[ID]) (*body[Out], error) {
		return reply(operation(ctx, actor, in.ID))
	})
}

func answerBody[In, Out any](r *router, route route, operation func(context.Context, account.Actor, In) (Out, error)) {
	handle(r, route, func(ctx context.Context, actor account.Actor, in *body[In]) (*body[Out], error) {
		return reply(operation(ctx, actor, in.Body))
	})
}

func answerIDBody[ID ~string, In, Out any](r *router, route route, operation func(context.Context, account.Actor, ID, In) (Out, error)) {
	handle(r, route, func(ctx context.Context, actor account.Actor, in *pathIDAndBody[ID, In]) (*body[Out], error) {
		return reply(operation(ctx, actor, in.ID, in.Body))
	})
}

func do(r *router, route route, operation func(context.Context, account.Actor) error) {
	handle(r, route, func(ctx context.Context, actor account.Actor, _ *nothing) (*nothing, error) {
		return nil, operation(ctx, actor)
	})
}

func doID[ID ~string](r *router, route route, operation func(context.Context, account.Actor, ID) error) {
	handle(r, route, func(ctx context.Context, actor account.Actor, in *pathID[ID]) (*nothing, error) {
		return nil, operation(ctx, actor, in.ID)
	})
}

func doBody[In any](r *router, route route, operation func(context.Context, account.Actor, In) error) {
	handle(r, route, func(ctx context.Context, actor account.Actor, in *body[In]) (*nothing, error) {
		return nil, operation(ctx, actor, in.Body)
	})
}

func doIDBody[ID ~string, In any](r *router, route route, operation func(context.Context, account.Actor, ID, In) error) {
	handle(r, route, func(ctx context.Context, actor account.Actor, in *pathIDAndBody[ID, In]) (*nothing, error) {
		return nil, operation(ctx, actor, in.ID, in.Body)
	})
}

func answerPage[Out any](r *router, route route, operation func(context.Context, account.Actor, string) (Out, error)) {
	handle(r, route, func(ctx context.Context, actor account.Actor, in *page) (*body[Out], error) {
		return reply(operation(ctx, actor, in.Cursor))
	})
}

func doPart[ID, Part ~string](r *router, route route, operation func(context.Context, account.Actor, ID, Part) error) {
	handle(r, route, func(ctx context.Context, actor account.Actor, in *pathIDAndPart[ID, Part]) (*nothing, error) {
		return nil, operation(ctx, actor, in.ID, in.Part)
	})
}
