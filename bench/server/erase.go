package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"letterlock/client"
	"letterlock/internal/storage/datadir"
	"letterlock/protocol"
	"letterlock/wire"
)

func erasing(ctx context.Context) {
	erasingMany(ctx)
	small, large := startSite(ctx), startSite(ctx)
	defer small.stop()
	defer large.stop()
	small.fillTo(ctx, 10e6)
	stored := large.fillTo(ctx, 1e9)

	one := func(s *site) func() float64 {
		ids := s.addReports(ctx, s.template, 101)
		return func() float64 {
			defer func() { ids = ids[1:] }()
			return milliseconds(func() { s.deleteReports(ctx, ids[:1]) })
		}
	}
	inLarge, inSmall := inTurns(101, one(large), one(small))
	figure{"one deletion at 1 GB, against 10 MB", inLarge, inSmall, "ms"}.atMost(2)

	const deleted = 1000
	before := large.databaseBytes()
	longest := large.longestWrite(ctx, func() { large.deleteReports(ctx, stored[:deleted]) })
	figure{"longest write while 1,000 large reports are deleted at 1 GB", longest, 0, "ms"}.atMost(1000)
	share := before * deleted / float64(len(stored))
	figure{"space that comes back, against their share of the file", (before - large.databaseBytes()) / 1e6, share / 1e6, "MB"}.atLeast(0.8)

	// A start is followed by a thorough scrub, which reads the whole file.
	large.restart(ctx)
	size := large.databaseBytes()
	longest = large.longestWrite(ctx, func() {
		for large.bytesRead() < size {
			time.Sleep(100 * time.Millisecond)
		}
	})
	figure{"longest write while all of that database is scrubbed", longest, 0, "ms"}.atMost(1000)
}

func erasingMany(ctx context.Context) {
	s := startSite(ctx)
	defer s.stop()
	timed := func(count int) func() float64 {
		return func() float64 {
			ids := s.addReports(ctx, s.template, count)
			return milliseconds(func() { s.deleteReports(ctx, ids) })
		}
	}
	many, few := inTurns(3, timed(1000), timed(100))
	figure{"deleting 1,000 reports, against 100", many, few, "ms"}.atMost(12)
}

// addReports sends copies of a report, and returns their ids in a random order.
func (s *site) addReports(ctx context.Context, template wire.NewReport, count int) (ids []protocol.ReportID) {
	encoded := must(json.Marshal(template))
	for range count {
		id := protocol.NewID[protocol.ReportID]()
		body := bytes.Replace(encoded, []byte(template.ID), []byte(id), 1)
		body = bytes.Replace(body, []byte(template.ReceiptHash), []byte(receiptHash(s.sent.Add(1))), 1)
		s.call(ctx, "POST /reports", "", body, io.Discard)
		ids = append(ids, id)
	}
	return shuffled(ids)
}

func shuffled(ids []protocol.ReportID) []protocol.ReportID {
	rand.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
	return ids
}

// fillTo sends reports of about 100 kB until the database has a size.
func (s *site) fillTo(ctx context.Context, size float64) (ids []protocol.ReportID) {
	answers := map[string]any{"summary": "A title", "description": strings.Repeat("What happened. ", 6000)}
	template := must(client.New(s.url, s.http.Transport).Seal(ctx, client.Draft{Answers: answers})).Request
	for s.databaseBytes() < size {
		ids = append(ids, s.addReports(ctx, template, 10)...)
	}
	return shuffled(ids)
}

func (s *site) deleteReports(ctx context.Context, ids []protocol.ReportID) {
	for _, id := range ids {
		s.call(ctx, "DELETE /reports/"+string(id), s.recipient.Token, nil, io.Discard)
	}
}

func (s *site) databaseBytes() float64 {
	return float64(must(os.Stat(filepath.Join(s.dir, datadir.DatabaseFile))).Size())
}

// longestWrite sends twenty reports a second for as long as work runs, and returns the slowest one's milliseconds.
func (s *site) longestWrite(ctx context.Context, work func()) (longest float64) {
	working, done := context.WithCancel(ctx)
	var writer sync.WaitGroup
	writer.Go(func() {
		for ; working.Err() == nil; time.Sleep(50 * time.Millisecond) {
			longest = max(longest, milliseconds(func() { s.call(ctx, "POST /reports", "", s.nextReport(), io.Discard) }))
		}
	})
	work()
	done()
	writer.Wait()
	return longest
}

// restart kills the server, and starts it again on the same directory.
func (p *process) restart(ctx context.Context) {
	check(p.command.Process.Kill())
	_ = p.command.Wait()
	p.command = exec.CommandContext(ctx, p.command.Path, p.command.Args[1:]...)
	p.command.Stderr = os.Stderr
	output := bufio.NewReader(must(p.command.StdoutPipe()))
	check(p.command.Start())
	for listening := false; !listening; {
		p.url, listening = strings.CutPrefix(strings.TrimSpace(must(output.ReadString('\n'))), "Listening on ")
	}
}

func (p *process) bytesRead() float64 {
	counters := must(os.ReadFile(fmt.Sprintf("/proc/%d/io", p.command.Process.Pid)))
	return must(strconv.ParseFloat(string(regexp.MustCompile(`rchar: (\d+)`).FindSubmatch(counters)[1]), 64))
}
