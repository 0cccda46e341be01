package blob

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"letterlock/internal/fault"
	"letterlock/wire"
)

const (
	checkEvery = time.Minute
	// checkLimit is how long the server has to answer a check.
	checkLimit = 5 * time.Second
	// slowCall is how long a call runs before it starts a check.
	slowCall = 2 * time.Second
	// checkWait is how long after a check's start calls wait for it during an outage.
	checkWait = time.Second
	// refusalShownFor is how long a refused action stays on the health card, unless it succeeds sooner.
	refusalShownFor = time.Hour
)

// s3State is what is known of the server. Only a check decides that there is an outage, so that one
// failed or slow upload does not shut out the others.
type s3State struct {
	mutex sync.Mutex
	// running is the check that is under way, if any.
	running *s3Check
	// failure is the outcome of the last check.
	failure error
	// refusals has the actions whose last call was refused while checks passed, as with a key that may only read.
	refusals map[string]datedError
	// keptVersions is why old versions could not be removed the last time.
	keptVersions error
}

type s3Check struct {
	began time.Time
	done  chan struct{}
}

type datedError struct {
	err error
	at  time.Time
}

// call runs work, or fails at once during an outage, so that waiting calls do not pile up.
func (s *S3) call(action string, work func() error) error {
	if err := s.requireReachable(); err != nil {
		return fmt.Errorf("%s: %w", action, err)
	}
	slow := time.AfterFunc(slowCall, func() { s.check() })
	err := work()
	slow.Stop()

	unavailable := errors.Is(err, fault.ErrUnavailable)
	if unavailable || isRefusal(err) {
		s.check()
	}
	s.state.mutex.Lock()
	defer s.state.mutex.Unlock()
	if err == nil {
		delete(s.state.refusals, action)
	} else if isRefusal(err) && !unavailable {
		s.state.refusals[action] = datedError{err, time.Now()}
	}
	return err
}

// requireReachable fails if the last check found an outage, unless a new one soon finds it over.
func (s *S3) requireReachable() error {
	if s.outage() == nil {
		return nil
	}
	check := s.check()
	select {
	case <-check.done:
	case <-time.After(checkWait - time.Since(check.began)):
	}
	return s.outage()
}

func (s *S3) outage() error {
	s.state.mutex.Lock()
	defer s.state.mutex.Unlock()
	if errors.Is(s.state.failure, fault.ErrUnavailable) {
		return s.state.failure
	}
	return nil
}

// check starts a listing that needs a working server and a valid key, unless one is under way.
func (s *S3) check() *s3Check {
	s.state.mutex.Lock()
	defer s.state.mutex.Unlock()
	if s.state.running == nil {
		s.state.running = &s3Check{time.Now(), make(chan struct{})}
		go func() {
			ctx, cancel := context.WithTimeout(context.Background(), min(checkLimit, s.timeLimit))
			defer cancel()
			_, err := s.firstUnder(ctx, s.checker, s.prefix+absentKey)
			s.finishCheck(s3Failure("check the bucket", err))
		}()
	}
	return s.state.running
}

func (s *S3) finishCheck(failure error) {
	s.state.mutex.Lock()
	defer s.state.mutex.Unlock()
	if failure != nil && s.state.failure == nil {
		slog.Error("the S3 bucket cannot be used", "error", failure)
	} else if failure == nil && s.state.failure != nil {
		slog.Info("the S3 bucket works again")
		clear(s.state.refusals)
	}
	s.state.failure = failure
	close(s.state.running.done)
	s.state.running = nil
}

func (s *S3) noteKeptVersions(cause error) {
	s.state.mutex.Lock()
	defer s.state.mutex.Unlock()
	if cause != nil && s.state.keptVersions == nil {
		slog.Warn("deleted files stay in the S3 bucket as old versions: let the key list and delete versions, "+
			"and use no object lock", "error", cause)
	}
	s.state.keptVersions = cause
}

// Watch checks the bucket until ctx ends, so that trouble shows before somebody sends a file.
func (s *S3) Watch(ctx context.Context) error {
	for {
		select {
		case <-time.After(checkEvery):
			s.check()
		case <-ctx.Done():
			return nil
		}
	}
}

// Health says what is known of the bucket, and contacts nobody.
func (s *S3) Health() wire.PartHealth {
	trouble := func(state, cause string, err error) wire.PartHealth {
		// A network's error names addresses, which a site's admin may not be meant to know.
		detail := "the server's log says why"
		if isRefusal(err) {
			detail = err.Error()
		}
		return wire.PartHealth{Part: "s3", State: state, Cause: cause, Detail: detail}
	}
	s.state.mutex.Lock()
	defer s.state.mutex.Unlock()
	if failure := s.state.failure; isRefusal(failure) {
		return trouble(wire.Failing, "s3_refused", failure)
	} else if failure != nil {
		return trouble(wire.Failing, "s3_unreachable", failure)
	}
	for _, action := range slices.Sorted(maps.Keys(s.state.refusals)) {
		if refused := s.state.refusals[action]; time.Since(refused.at) < refusalShownFor {
			return trouble(wire.Failing, "s3_refused", refused.err)
		}
	}
	if s.keys.unreadable() {
		return trouble(wire.Worrying, "s3_key_unreadable", nil)
	}
	if s.state.keptVersions != nil {
		return trouble(wire.Worrying, "s3_keeps_versions", s.state.keptVersions)
	}
	return wire.PartHealth{Part: "s3", State: wire.Healthy}
}
