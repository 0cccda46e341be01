package main

import (
	"context"
	"fmt"
	"os"

	"letterlock/internal/cli/connect"
	"letterlock/internal/printable"
	"letterlock/web"
)

type connectCommand struct {
	siteFlags
	Listen string `default:"127.0.0.1:8082" placeholder:"HOST:PORT" help:"The loopback address to listen on (${default}). Port 0 picks a free one."`
}

func (c *connectCommand) Run(ctx context.Context) error {
	if err := connect.CheckLoopback(c.Listen); err != nil {
		return fmt.Errorf("--listen: %w", err)
	}
	site, err := c.openWithClient()
	if err != nil {
		return err
	}
	listener, err := listenForBrowsers(ctx, c.Listen, "--listen")
	if err != nil {
		return err
	}
	defer listener.Close()
	local := listener.Addr().String()
	fmt.Printf("Passing API calls to %s until you press Ctrl-C. Open one of these:\n\n"+
		"  Whistleblowers: http://%[2]s/%[3]s\n  Staff: http://%[2]s/staff%[3]s\n\n", site.Base, local, site.Fragment)
	return connect.Serve(ctx, listener, connect.Handler(site, web.Handler(), local, func(err error) {
		fmt.Fprintln(os.Stderr, "A call failed:", printable.Line(err.Error()))
	}))
}
