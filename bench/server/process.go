package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const clients = 32

// process is a server on loopback, with a directory of its own.
type process struct {
	command *exec.Cmd
	dir     string
	url     string
	http    *http.Client
}

// start runs a program with a new directory as its last argument, and waits until it listens.
func start(ctx context.Context, program string, args ...string) *process {
	p := &process{dir: must(os.MkdirTemp("", "letterlock-bench-"))}
	p.http = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 1000, DisableCompression: true}}
	p.command = exec.CommandContext(ctx, program, append(args, p.dir)...)
	p.command.Stderr = os.Stderr
	lines := bufio.NewScanner(must(p.command.StdoutPipe()))
	check(p.command.Start())
	for lines.Scan() {
		if url, found := strings.CutPrefix(lines.Text(), "Listening on "); found {
			p.url = url
			return p
		}
	}
	panic("the server did not start")
}

func (p *process) stop() {
	_ = p.command.Process.Kill()
	_ = p.command.Wait()
	check(os.RemoveAll(p.dir))
}

// megabytes reads VmRSS, the resident memory, or VmHWM, its peak.
func (p *process) megabytes(field string) float64 {
	status := must(os.ReadFile(fmt.Sprintf("/proc/%d/status", p.command.Process.Pid)))
	return must(strconv.ParseFloat(string(regexp.MustCompile(field + `:\s*(\d+)`).FindSubmatch(status)[1]), 64)) * 1024 / 1e6
}

// hostHeader is the context key of the host name that a call uses.
type hostHeader struct{}

// call makes a request that must succeed, and copies the reply's body to out.
func (p *process) call(ctx context.Context, route, token string, body []byte, out io.Writer) http.Header {
	method, path, _ := strings.Cut(route, " ")
	request := must(http.NewRequestWithContext(ctx, method, p.url+"/api/v1"+path, bytes.NewReader(body)))
	request.Host, _ = ctx.Value(hostHeader{}).(string)
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	response, err := p.http.Do(request)
	check(err)
	defer response.Body.Close()
	if response.StatusCode/100 != 2 {
		panic(fmt.Sprintf("%s: %s", route, must(io.ReadAll(response.Body))))
	}
	must(io.Copy(out, response.Body))
	return response.Header
}

// perSecond has the clients share count runs of work.
func perSecond(count int, work func()) float64 {
	var begun atomic.Int64
	var running sync.WaitGroup
	start := time.Now()
	for range clients {
		running.Go(func() {
			for begun.Add(1) <= int64(count) {
				work()
			}
		})
	}
	running.Wait()
	return float64(count) / time.Since(start).Seconds()
}
