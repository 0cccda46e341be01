package backup

import (
	"fmt"
	"io"
	"time"
)

// Progress says how far slow work has come.
type Progress struct {
	To io.Writer
	// Every is the least time between two lines. It must be positive.
	Every time.Duration
	last  time.Time
}

func (p *Progress) step(format string, args ...any) {
	if p.last.IsZero() {
		p.last = time.Now()
	}
	if time.Since(p.last) >= p.Every {
		p.say(format, args...)
	}
}

func (p *Progress) say(format string, args ...any) {
	p.last = time.Now()
	_, _ = fmt.Fprintf(p.To, format+"\n", args...)
}
