package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"sync"
	"time"

	"letterlock/protocol"
	"letterlock/wire"
)

func memory(ctx context.Context) {
	const uploads, lanes, segmentsPerLane = 100, 3, 3
	s := startSite(ctx)
	defer s.stop()
	for _, route := range []string{"GET /site", "GET /openapi.json"} {
		s.call(ctx, route, "", nil, io.Discard)
	}
	s.send(ctx, s.process, 10)
	time.Sleep(5 * time.Second)
	figure{"server memory, idle after setting up a site", s.megabytes("VmRSS"), 0, "MB"}.atMost(40)

	segment := must(protocol.NewSessionKey().SealSegment(make([]byte, protocol.SegmentSize)))
	var running sync.WaitGroup
	for range uploads {
		var reply bytes.Buffer
		var upload wire.Upload
		s.call(ctx, "POST /uploads", "", nil, &reply)
		check(json.Unmarshal(reply.Bytes(), &upload))
		for lane := range lanes {
			running.Go(func() {
				for n := range segmentsPerLane {
					s.call(ctx, fmt.Sprintf("PUT /uploads/%s/segments/%d", upload.ID, n*lanes+lane), "", segment, io.Discard)
				}
			})
		}
	}
	running.Wait()
	figure{"server memory, peak with 100 uploads at once", s.megabytes("VmHWM"), 0, "MB"}.atMost(150)
}

func siteRate(ctx context.Context) {
	s, bare := startSite(ctx), startBaseline(ctx)
	defer s.stop()
	defer bare.stop()
	var body bytes.Buffer
	header := s.call(ctx, "GET /site", "", nil, &body)
	bare.call(ctx, "PUT /site", "", must(json.Marshal(reply{header, body.Bytes()})), io.Discard)
	rate := func(of *process) func() float64 {
		return func() float64 { return perSecond(20_000, func() { of.call(ctx, "GET /site", "", nil, io.Discard) }) }
	}
	ours, baseline := inTurns(5, rate(s.process), rate(bare))
	figure{"GET /api/v1/site", ours, baseline, "a second"}.atLeast(0.5)
}

func reportRate(ctx context.Context) {
	s, bare := startSite(ctx), startBaseline(ctx)
	defer s.stop()
	defer bare.stop()
	ours, baseline := inTurns(5, func() float64 { return s.send(ctx, s.process, 2000) }, func() float64 { return s.send(ctx, bare, 2000) })
	figure{"reports stored durably, 32 clients", ours, baseline, "a second"}.atLeast(1.0 / 3)
}

func scaling(ctx context.Context) {
	small, large := startSite(ctx), startSite(ctx)
	defer small.stop()
	defer large.stop()
	small.send(ctx, small.process, 10_000)
	large.send(ctx, large.process, 100_000)
	compare := func(name string, request func(s *site, report int64)) {
		timed := func(s *site) func() float64 {
			return func() float64 { return milliseconds(func() { request(s, 1+rand.Int64N(s.sent.Load())) }) }
		}
		many, few := inTurns(301, timed(large), timed(small))
		figure{name + " with 100,000 reports, against 10,000", many, few, "ms"}.atMost(1.3)
	}
	compare("receipt sign-in", func(s *site, report int64) {
		s.call(ctx, "POST /auth/receipt", "", must(json.Marshal(wire.ReceiptSignIn{ReceiptHash: receiptHash(report)})), io.Discard)
	})
	compare("one inbox page", func(s *site, report int64) {
		s.call(ctx, fmt.Sprint("GET /reports?cursor=", report+50), s.recipient.Token, nil, io.Discard)
	})
}
