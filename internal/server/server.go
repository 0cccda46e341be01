// Package server puts the parts together over one data directory and runs them.
package server

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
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
	// CertificateFolder is there only with ACME.
	CertificateFolder = "certificates"
)

// Server is Letterlock on one data directory.
type Server struct {
	api.Services
	db         *store.DB
	background []func(context.Context) error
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
	overseer := &oversight.Service{DB: db}
	reports := &report.Service{DB: db, Blobs: blobs, Accounts: accounts, Room: room}
	overseer.Watch(reports.DiskHealth)
	return &Server{db: db, Services: api.Services{
		SpoolDir:  dir,
		Accounts:  accounts,
		Reports:   reports,
		Sites:     &site.Service{DB: db},
		Oversight: overseer,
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
