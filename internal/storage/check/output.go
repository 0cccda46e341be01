package check

import (
	"context"
	"fmt"
	"time"

	"letterlock/internal/printable"
)

// finding is a problem or a note.
type finding struct {
	damage bool
	text   string
}

// findings collects what is found about one subject at a time.
type findings struct {
	subject string
	list    []finding
}

func (f *findings) problem(format string, args ...any) {
	f.list = append(f.list, finding{true, f.subject + ": " + fmt.Sprintf(format, args...)})
}

func (f *findings) note(format string, args ...any) {
	f.list = append(f.list, finding{false, f.subject + ": " + fmt.Sprintf(format, args...)})
}

func (c *checker) print(ctx context.Context, found findings) {
	// After an interruption every read fails, which says nothing about the data.
	if ctx.Err() != nil {
		return
	}
	c.output.Lock()
	defer c.output.Unlock()
	for _, finding := range found.list {
		label, count := "note", &c.Notes
		if finding.damage {
			label, count = "DAMAGED", &c.Problems
		}
		*count++
		_, _ = fmt.Fprintf(c.Findings, "%s: %s%s\n", label, c.prefix, printable.Message(finding.text))
	}
}

func (c *checker) advance() {
	c.setStatus(fmt.Sprintf("Checked %d of %d reports, and %d MiB of files", c.Reports, max(c.total, c.Reports), c.Bytes>>20))
}

func (c *checker) setStatus(status string) {
	c.output.Lock()
	defer c.output.Unlock()
	c.status = status
}

func (c *checker) showProgress(ctx context.Context) {
	ticker := time.NewTicker(c.ProgressEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			c.output.Lock()
			_, _ = fmt.Fprintln(c.Progress, c.status)
			c.output.Unlock()
		case <-ctx.Done():
			return
		}
	}
}
