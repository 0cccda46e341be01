// Package server puts the parts together over their storage and runs them.
package server

import (
	"context"
	"net/http"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/imported"
	"letterlock/internal/oversight"
	"letterlock/internal/report"
	"letterlock/internal/server/api"
	"letterlock/internal/server/clock"
	"letterlock/internal/site"
	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/datadir"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle"
	"letterlock/internal/throttle/budget"
	"letterlock/internal/upload"
	"letterlock/web"
)

// Server is Letterlock on one [datadir.Storage].
type Server struct {
	api.Services
	Clock *clock.Watch

	storage    datadir.Storage
	db         *store.DB
	background []func(context.Context) error
}

// Open puts a server on a storage, and creates whatever that lacks, except a site.
func Open(ctx context.Context, storage datadir.Storage, now func() time.Time) (*Server, error) {
	db, err := storage.Open(ctx, now)
	if err != nil {
		return nil, err
	}
	limiter := &throttle.Limiter{DB: db}
	disk := &throttle.Disk{Free: func() (int64, error) { return blob.FreeSpace(storage.Dir) }}
	accounts := &account.Service{DB: db, Limiter: limiter}
	uploads := &upload.Service{DB: db, Blobs: storage.BlobStore(), Accounts: accounts, Limiter: limiter, Disk: disk}
	reports := &report.Service{DB: db, Accounts: accounts, Uploads: uploads, Limiter: limiter, Disk: disk}
	watch := clock.NewWatch(db)
	overseer := &oversight.Service{DB: db}
	overseer.Watch(disk.Health)
	overseer.Watch(watch.Health)
	server := &Server{storage: storage, db: db, Clock: watch, Services: api.Services{
		Accounts:  accounts,
		Reports:   reports,
		Sites:     &site.Service{DB: db},
		Oversight: overseer,
		Uploads:   uploads,
		Imported:  &imported.Service{Reports: reports},
		Limiter:   limiter,
		Disk:      disk,
	}}
	server.PlanMemory(budget.DefaultMemory)
	return server, nil
}

// PlanMemory sizes the budget for a server of so many bytes. Call it before [Server.Handler] and [Server.Listen].
func (s *Server) PlanMemory(bytes int64) {
	s.Budget = budget.New(bytes, s.storage.Dir, s.Disk.Spare)
}

// Close closes the database.
func (s *Server) Close() error { return s.db.Close() }

// Handler serves the API and the client.
func (s *Server) Handler() http.Handler {
	return api.Handler(s.Services, web.Handler(), s.takesReports)
}

func (s *Server) takesReports(ctx context.Context) error {
	if err := s.healthy(ctx); err != nil {
		return err
	}
	return s.Disk.Check(throttle.ForSmallReports)
}

func (s *Server) healthy(ctx context.Context) error {
	_, err := store.Query(ctx, s.db, store.FirstSite, (*store.Tx).Site)
	return err
}

// PairStorage is [datadir.Storage.Pair] for the server's own storage.
func (s *Server) PairStorage(ctx context.Context) error { return s.storage.Pair(ctx, s.db) }
