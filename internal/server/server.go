// Package server puts the parts together over one data directory and runs them.
package server

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/api"
	"letterlock/internal/blob"
	"letterlock/internal/oversight"
	"letterlock/internal/report"
	"letterlock/internal/site"
	"letterlock/internal/store"
	"letterlock/web"
)

// What a data directory holds.
const (
	DatabaseFile = "letterlock.db"
	BlobFolder   = "blobs"
)

const (
	sweepEvery = time.Minute
	// slowScrubEvery is how often even a large database is rewritten, if anything was deleted.
	slowScrubEvery = 24 * time.Hour
	shutdownGrace  = 10 * time.Second
)

// Server is Letterlock on one data directory.
type Server struct {
	api.Services
	db *store.DB
}

// Open opens a data directory, creating it if need be.
func Open(ctx context.Context, dir string, now func() time.Time) (*Server, error) {
	if err := store.RefuseNewer(ctx, filepath.Join(dir, DatabaseFile)); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("create the data directory: %w", err)
	}
	blobs, err := blob.OpenDisk(filepath.Join(dir, BlobFolder))
	if err != nil {
		return nil, err
	}
	db, err := store.Open(ctx, filepath.Join(dir, DatabaseFile), now)
	if err != nil {
		return nil, err
	}
	accounts := &account.Service{DB: db}
	room := report.Room{FreeDisk: func() (int64, error) { return blob.FreeSpace(dir) }}
	return &Server{db: db, Services: api.Services{
		SpoolDir:  dir,
		Accounts:  accounts,
		Reports:   &report.Service{DB: db, Blobs: blobs, Accounts: accounts, Room: room},
		Sites:     &site.Service{DB: db},
		Oversight: &oversight.Service{DB: db},
	}}, nil
}

// Close closes the database.
func (s *Server) Close() error { return s.db.Close() }

// Handler serves the API and the client.
func (s *Server) Handler() http.Handler {
	return api.Handler(s.Services, web.Handler(), func(ctx context.Context) error {
		_, err := store.Query(ctx, s.db, store.FirstSite, (*store.Tx).Site)
		return err
	})
}

// Serve answers requests and sweeps until ctx ends, and then lets running requests finish.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := api.NewServer(s.Handler())
	ctx, stop := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() { s.sweepUntilDone(ctx) })
	running.Go(func() {
		<-ctx.Done()
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
		defer cancel()
		if server.Shutdown(grace) != nil {
			_ = server.Close()
		}
	})
	err := server.Serve(listener)
	stop()
	running.Wait()
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

// Sweep deletes what has expired and scrubs it from the database's files.
func (s *Server) Sweep(ctx context.Context, evenIfSlow bool) error {
	return errors.Join(
		s.Accounts.Sweep(ctx, store.FirstSite),
		s.Reports.Sweep(ctx, store.FirstSite),
		s.db.Scrub(ctx, evenIfSlow),
	)
}

func (s *Server) sweepUntilDone(ctx context.Context) {
	ticker := time.NewTicker(sweepEvery)
	defer ticker.Stop()
	for round := 0; ctx.Err() == nil; round++ {
		if err := s.Sweep(ctx, round%int(slowScrubEvery/sweepEvery) == 0); err != nil && ctx.Err() == nil {
			slog.Error("sweep failed; the next one will try again", "error", err)
		}
		select {
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
}
