package server

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
)

const (
	sweepEvery = time.Minute
	// thoroughScrubEvery is how often the whole database is searched for traces of deleted rows.
	thoroughScrubEvery = 24 * time.Hour
)

// RunInBackground has work run for as long as the server serves. Call it before [Server.Serve]. The
// work must return soon after its context ends; an error from it stops the server.
func (s *Server) RunInBackground(work func(context.Context) error) {
	s.background = append(s.background, work)
}

// Sweep deletes what has expired on every site, and scrubs it from the database's files.
func (s *Server) Sweep(ctx context.Context, thorough bool) error {
	sites, err := s.Sites.IDs(ctx)
	if err != nil {
		return err
	}
	minute := s.db.Now().Unix() / 60
	for i, site := range sites {
		// A failure in one of these must not keep the others from deleting.
		datesErr := s.db.Write(ctx, site, func(tx *store.Tx) error { return tx.RepairFutureDates(account.ClaimPeriod) })
		accountsErr := s.Accounts.Sweep(ctx, site)
		reportsErr := s.Reports.Sweep(ctx, site)
		uploadsErr := s.Uploads.Sweep(ctx, site)
		var straysErr error
		// Looking for strays reads the whole blob store's index, so the sites take turns.
		if count := int64(len(sites)); minute%count == int64(i) {
			straysErr = s.Uploads.RemoveStrayBlobs(ctx, site, minute/count)
		}
		failure := errors.Join(datesErr, accountsErr, reportsErr, uploadsErr, straysErr)
		if errors.Is(failure, fault.ErrUnavailable) && s.healthy(ctx) != nil {
			return failure
		}
		// A site can be removed meanwhile.
		if !errors.Is(failure, fault.NotFound) {
			err = errors.Join(err, failure)
		}
	}
	scrubErr := s.db.Scrub(ctx, thorough)
	return errors.Join(err, scrubErr)
}

// sweepUntilDone keeps its claim through the pause that follows a sweep, so that more servers make no more sweeps.
func (s *Server) sweepUntilDone(ctx context.Context) error {
	var lastThorough time.Time
	for ctx.Err() == nil {
		round, stop := context.WithTimeout(ctx, sweepEvery)
		err := s.db.RunExclusively(ctx, store.JobSweep, func() error {
			thorough := time.Since(lastThorough) >= thoroughScrubEvery
			if thorough {
				lastThorough = time.Now()
			}
			logSweep(ctx, s.Sweep(ctx, thorough))
			<-round.Done()
			return nil
		})
		logSweep(ctx, err)
		<-round.Done()
		stop()
	}
	return nil
}

func logSweep(ctx context.Context, err error) {
	if err != nil && ctx.Err() == nil {
		slog.Error("sweep failed; the next one will try again", "error", err)
	}
}
