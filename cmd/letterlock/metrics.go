package main

import (
	"context"
	"fmt"

	"letterlock/internal/server"
	"letterlock/internal/server/metrics"
)

type metricsFlags struct {
	Metrics string `placeholder:"HOST:PORT" help:"Serve Prometheus metrics at /metrics on this address, which must not be public."`
}

func (f metricsFlags) setUpMetrics(ctx context.Context, app *server.Server) error {
	if f.Metrics == "" {
		return nil
	}
	listener, err := listen(ctx, f.Metrics, "--metrics")
	if err != nil {
		return err
	}
	app.Listen(listener, metrics.Handler(app.Services))
	fmt.Printf("Metrics at http://%s/metrics\n", listener.Addr())
	return nil
}
