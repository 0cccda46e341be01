// Command bench measures how the import of a GlobaLeaks site scales, with the real binary.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"

	"letterlock/internal/globaleaks/oldsite"
)

func main() {
	var baseline time.Duration
	for _, reports := range []int{10_000, 100_000} {
		took, peakKiB, err := measureImport(context.Background(), reports)
		if err != nil {
			log.Fatal(err)
		}
		if baseline == 0 {
			baseline = took
		}
		fmt.Printf("import of %6d reports: %5.1f s, %4.1f x the first, %3d MB at most\n",
			reports, took.Seconds(), float64(took)/float64(baseline), peakKiB*1024/1_000_000)
	}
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
	command := exec.CommandContext(ctx, "bin/letterlock", "import", "globaleaks", old, "--data", filepath.Join(dir, "new"))
	start := time.Now()
	if _, err := command.Output(); err != nil {
		return 0, 0, fmt.Errorf("import: %w", err)
	}
	return time.Since(start), command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss, nil
}
