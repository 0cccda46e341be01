package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"

	"letterlock/internal/imported/globaleaks2/oldsite"
)

func importScaling(ctx context.Context) {
	small, _, err := measureImport(ctx, 10_000)
	check(err)
	large, peakKiB, err := measureImport(ctx, 100_000)
	check(err)
	figure{"import of 100,000 reports, against 10,000", large.Seconds(), small.Seconds(), "s"}.atMost(12)
	figure{"memory of that import", float64(peakKiB) * 1024 / 1e6, 0, "MB"}.atMost(200)
}

func measureImport(ctx context.Context, reports int) (took time.Duration, peakKiB int64, err error) {
	dir, err := os.MkdirTemp("", "letterlock-bench-")
	if err != nil {
		return 0, 0, err
	}
	defer os.RemoveAll(dir)
	old := filepath.Join(dir, "old")
	if err := oldsite.Write(ctx, old, 38, reports-1); err != nil {
		return 0, 0, err
	}
	command := exec.CommandContext(ctx, binary, "import", "globaleaks", old, "--data", filepath.Join(dir, "new"))
	start := time.Now()
	if _, err := command.Output(); err != nil {
		return 0, 0, fmt.Errorf("import: %w", err)
	}
	return time.Since(start), command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss, nil
}
