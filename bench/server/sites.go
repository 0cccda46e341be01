package main

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"time"

	"letterlock/internal/server"
	sites "letterlock/internal/site"
	"letterlock/internal/storage/datadir"
)

func manySites(ctx context.Context) {
	const count = 1000
	one, many := startBinary(ctx), startBinary(ctx)
	defer one.stop()
	defer many.stop()
	host := func(number int) string { return fmt.Sprintf("site-%d.example", number) }
	app := must(server.Open(ctx, datadir.Storage{Dir: many.dir}, time.Now))
	for number := range count {
		must(app.Sites.Create(ctx, sites.NewID(), sites.Choices{Hosts: []string{host(number)}}))
	}
	check(app.Close())

	for route, body := range map[string][]byte{"GET /site": nil, "POST /auth/salt": []byte(`{"username": "admin"}`)} {
		timed := func(p *process) func() float64 {
			return func() float64 {
				at := context.WithValue(ctx, hostHeader{}, host(rand.IntN(count)))
				return milliseconds(func() { p.call(at, route, "", body, io.Discard) })
			}
		}
		withMany, withOne := inTurns(10_001, timed(many), timed(one))
		figure{route + " at one of 1,000 sites, against one site", withMany, withOne, "ms"}.atMost(1.1)
	}
	figure{"memory that 1,000 sites add", many.megabytes("VmHWM") - one.megabytes("VmRSS"), 0, "MB"}.atMost(50)
}
