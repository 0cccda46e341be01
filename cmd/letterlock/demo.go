package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"

	"letterlock/client"
	"letterlock/internal/cli/demo"
	"letterlock/internal/server"
	"letterlock/internal/server/guard"
	"letterlock/internal/site"
	"letterlock/internal/storage/datadir"
	"letterlock/internal/storage/store"
)

type demoCommand struct {
	Port uint16 `default:"8081" help:"The loopback port to listen on. 0 picks a free one."`
}

func (c *demoCommand) Run(ctx context.Context) (err error) {
	listener, err := listenForBrowsers(ctx, net.JoinHostPort("127.0.0.1", fmt.Sprint(c.Port)), "--port")
	if err != nil {
		return err
	}
	defer listener.Close()
	dir, err := os.MkdirTemp("", "letterlock-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	clock := demo.NewClock()
	app, err := server.Open(ctx, datadir.Storage{Dir: dir}, clock.Now)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, app.Close()) }()
	defaultPassword, err := app.Sites.Create(ctx, store.FirstSite, site.Choices{})
	if err != nil {
		return err
	}

	fmt.Println("Making keys and a year of sample reports...")
	details, err := fillDemo(ctx, app, clock, defaultPassword)
	if err != nil {
		return err
	}
	printDemo("http://"+listener.Addr().String(), details)
	return app.Serve(ctx, listener)
}

// fillDemo answers on a port of its own, since a server that is running would take the moving clock for a wrong one.
func fillDemo(ctx context.Context, app *server.Server, clock *demo.Clock, defaultPassword string) (demo.Details, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return demo.Details{}, err
	}
	filling := guard.NewServer(app.Handler())
	defer filling.Close()
	go func() { _ = filling.Serve(listener) }()
	return demo.FillWithHistory(ctx, client.New("http://"+listener.Addr().String(), nil), defaultPassword, clock)
}

func printDemo(url string, details demo.Details) {
	fmt.Printf("\nWhistleblowers: %s\n", url)
	for _, sample := range details.Receipts {
		r := sample.Receipt
		fmt.Printf("  Receipt %s %s %s %s  %s\n", r[:4], r[4:8], r[8:12], r[12:], sample.Title)
	}
	fmt.Printf("\nStaff: %s/staff\n", url)
	for _, user := range details.Users {
		fmt.Printf("  Username %-10s (%s)\n", user.Username, user.Role)
	}
	fmt.Printf("  Password %s\n\nEverything is deleted when you stop this with Ctrl-C.\n", details.Password)
}
