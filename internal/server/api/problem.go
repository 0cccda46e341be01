package api

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"sync/atomic"
	"syscall"

	"github.com/danielgtaylor/huma/v2"

	"letterlock/internal/fault"
	"letterlock/internal/throttle"
	"letterlock/internal/throttle/budget"
	"letterlock/wire"
)

const problemType = "application/problem+json"

// huma offers these two settings only as globals.
func init() {
	huma.NewError = decodingProblem
	huma.DefaultArrayNullable = false
}

var statusOf = map[fault.Kind]int{
	fault.Invalid:         http.StatusUnprocessableEntity,
	fault.Unauthenticated: http.StatusUnauthorized,
	fault.Forbidden:       http.StatusForbidden,
	fault.Missing:         http.StatusNotFound,
	fault.Conflict:        http.StatusConflict,
	fault.TooMany:         http.StatusTooManyRequests,
	fault.Malformed:       http.StatusBadRequest,
	fault.Misdirected:     http.StatusMisdirectedRequest,
	fault.NoSpace:         http.StatusInsufficientStorage,
	fault.TooLarge:        http.StatusRequestEntityTooLarge,
}

var serverErrors atomic.Int64

// ServerErrors counts the requests that have failed through no fault of the caller's.
func ServerErrors() int64 { return serverErrors.Load() }

type problem wire.Problem

func newProblem(status int, code, detail string) *problem {
	return &problem{Status: status, Title: http.StatusText(status), Code: code, Detail: detail}
}

func (p *problem) Error() string           { return p.Detail }
func (p *problem) GetStatus() int          { return p.Status }
func (*problem) ContentType(string) string { return problemType }

func (p *problem) withHeaders() error { return huma.ErrorWithHeaders(p, p.headers()) }

func (p *problem) headers() http.Header {
	switch p.Status {
	case http.StatusUnauthorized:
		return http.Header{"Www-Authenticate": {"Bearer"}}
	case http.StatusTooManyRequests, http.StatusServiceUnavailable:
		return http.Header{"Retry-After": {"2"}}
	}
	return http.Header{}
}

// asProblem is the one place where errors become replies. What is not the
// caller's fault is logged, and the caller learns nothing about it.
func asProblem(err error) *problem {
	if p, ok := errors.AsType[*problem](err); ok {
		return p
	}
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		err = fault.DiskFull
	}
	if known, ok := errors.AsType[*fault.Error](err); ok {
		p := newProblem(statusOf[known.Kind], known.Code, known.Detail)
		p.Reason, p.Values = known.Reason, known.Values
		return p
	}
	if needed, ok := errors.AsType[*throttle.ProofNeeded](err); ok {
		p := newProblem(http.StatusTooManyRequests, "proof_needed", needed.Error())
		p.Challenge, p.Difficulty = needed.Challenge, needed.Difficulty
		return p
	}
	if !errors.Is(err, context.Canceled) && !errors.Is(err, budget.ErrCut) {
		serverErrors.Add(1)
		slog.Error("request failed", "error", err)
	}
	if errors.Is(err, fault.ErrUnavailable) {
		return newProblem(http.StatusServiceUnavailable, "unavailable", "The server cannot reach its storage. Try again in a moment.")
	}
	return newProblem(http.StatusInternalServerError, "server_error", "The server could not do this. Try again.")
}

func writeProblem(w http.ResponseWriter, err error) {
	p := asProblem(err)
	for name, values := range p.headers() {
		w.Header()[name] = values
	}
	w.Header().Set("Content-Type", problemType)
	w.WriteHeader(p.Status)
	_ = json.NewEncoder(w).Encode(p)
}

// decodingProblem replaces huma's own errors, which quote the request.
func decodingProblem(status int, _ string, causes ...error) huma.StatusError {
	switch status {
	case http.StatusRequestEntityTooLarge:
		return asProblem(errBodyTooLarge)
	case http.StatusUnsupportedMediaType:
		return newProblem(status, "malformed", "The body must be application/json.")
	case http.StatusUnprocessableEntity:
		return asProblem(invalidValue(causes))
	default:
		return asProblem(errBodyCutShort)
	}
}

func invalidValue(causes []error) *fault.Error {
	return withLimit(fault.New(fault.Invalid, "invalid", "%s", describeInvalid(causes)))
}

// describeInvalid uses only words from the schema: a top-level field's name and
// what it expects. Deeper names can be the caller's own.
func describeInvalid(causes []error) string {
	detail, ok := errors.AsType[*huma.ErrorDetail](errors.Join(causes...))
	if ok && detail.Message == "unexpected property" {
		return "The body has a field that this route does not know."
	}
	if !ok || !strings.HasPrefix(detail.Message, "expected ") {
		return "A value in the request has the wrong form."
	}
	place, path, _ := strings.Cut(detail.Location, ".")
	if end := strings.IndexAny(path+".", ".["); end > 0 {
		place = path[:end]
	}
	return place + ": " + detail.Message + "."
}

// withLimit names the limit of the schema that a text or a list broke, if that is the fault.
func withLimit(invalid *fault.Error) *fault.Error {
	_, expected, _ := strings.Cut(invalid.Detail, ": expected ")
	var limit int
	broke := func(rule string) bool {
		_, err := fmt.Sscanf(expected, rule+" %d", &limit)
		return err == nil
	}
	switch {
	case broke("length <="):
		return invalid.Because("long_text", fault.Values{"count": limit})
	case broke("length >="):
		return invalid.Because("short_text", fault.Values{"count": limit})
	case broke("array length <="):
		return invalid.Because("long_list", fault.Values{"limit": limit})
	}
	return invalid
}

// unavailable makes any failure of the health check a 503.
func unavailable(err error) error {
	if errors.Is(err, fault.DiskFull) {
		return newProblem(http.StatusServiceUnavailable, fault.DiskFull.Code, "The server's disk is too full to take a report.")
	}
	if errors.Is(err, fault.ErrUnavailable) {
		return err
	}
	return errors.Join(fault.ErrUnavailable, err)
}
