package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"time"

	"letterlock/client"
	"letterlock/internal/cli/demo"
	"letterlock/internal/server"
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
	app, err := server.Open(ctx, datadir.Storage{Dir: dir}, time.Now)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, app.Close()) }()
	defaultPassword, err := app.Sites.Create(ctx, store.FirstSite, site.Choices{})
	if err != nil {
		return err
	}

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	served := make(chan error, 1)
	go func() { served <- app.Serve(ctx, listener) }()

	fmt.Println("Making keys and sample reports...")
	url := "http://" + listener.Addr().String()
	details, err := demo.Fill(ctx, client.New(url, nil), defaultPassword)
	if err != nil {
		stop()
		return errors.Join(err, <-served)
	}
	printDemo(url, details)
	return <-served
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
