package server

import (
	"context"
	"errors"
	"net"
	"net/http"
	"time"

	"letterlock/internal/server/guard"

	"golang.org/x/sync/errgroup"
)

const shutdownGrace = 10 * time.Second

// Serve answers requests on a plain listener, and is otherwise [Server.Run].
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	s.Listen(listener, s.Handler())
	return s.Run(ctx)
}

// Listen has [Server.Run] answer a listener's requests with a handler. At the end, running requests may finish.
func (s *Server) Listen(listener net.Listener, handler http.Handler) {
	s.serve(s.Budget.Listen(listener), handler)
}

// ListenWithTLS is [Server.Listen] with a function that puts TLS on the listener.
func (s *Server) ListenWithTLS(listener net.Listener, secure func(net.Listener) net.Listener, handler http.Handler) {
	s.serve(secure(s.Budget.Listen(listener)), handler)
}

func (s *Server) serve(listener net.Listener, handler http.Handler) {
	server := guard.NewServer(handler)
	s.RunInBackground(func(context.Context) error {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			return err
		}
		return nil
	})
	s.RunInBackground(func(ctx context.Context) error {
		<-ctx.Done()
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
		defer cancel()
		if server.Shutdown(grace) != nil {
			return server.Close()
		}
		return nil
	})
}

// Run sweeps, and runs the listeners and whatever was given to [Server.RunInBackground], until ctx ends.
func (s *Server) Run(ctx context.Context) error {
	running, ctx := errgroup.WithContext(ctx)
	for _, work := range append(s.background, s.Clock.Run, s.sweepUntilDone) {
		running.Go(func() error { return work(ctx) })
	}
	return running.Wait()
}
