package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"letterlock/internal/server"
	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/datadir"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// storageFlags say where the sites are kept.
type storageFlags struct {
	Data     string `type:"path" placeholder:"DIR" help:"The directory with the database and the files, unless they are elsewhere."`
	Database string `placeholder:"URL" help:"Use PostgreSQL instead of SQLite: postgres://USER@HOST/DATABASE."`
	Blobs    string `placeholder:"URL" help:"Keep files in S3: s3://BUCKET[/PREFIX]?endpoint=https://HOST."`
}

func (f storageFlags) storage(ctx context.Context) (storage datadir.Storage, err error) {
	if storage.Dir = f.Data; f.Data == "" {
		if f.Database == "" || f.Blobs == "" {
			return storage, errors.New("give --data DIR, or both --database and --blobs")
		}
		storage.Dir = os.TempDir()
	}
	if f.Database != "" {
		if storage.Database, err = store.Postgres(f.Database); err != nil {
			return storage, fmt.Errorf("--database: %w", err)
		}
	}
	if f.Blobs != "" {
		key := blob.Credentials{
			AccessKey:    os.Getenv("AWS_ACCESS_KEY_ID"),
			Secret:       os.Getenv("AWS_SECRET_ACCESS_KEY"),
			SessionToken: os.Getenv("AWS_SESSION_TOKEN"),
			File:         os.Getenv("AWS_SHARED_CREDENTIALS_FILE"),
			Profile:      os.Getenv("AWS_PROFILE"),
		}
		if storage.Blobs, err = blob.OpenS3(ctx, f.Blobs, key); err != nil {
			return storage, fmt.Errorf("--blobs: %w", err)
		}
	}
	return storage, nil
}

// watchS3 puts the bucket on the health card, if there is one.
func watchS3(app *server.Server) {
	bucket, ok := app.Uploads.Blobs.(*blob.S3)
	if !ok {
		return
	}
	app.RunInBackground(bucket.Watch)
	app.Oversight.Watch(func(context.Context, store.SiteID) ([]wire.PartHealth, error) {
		return []wire.PartHealth{bucket.Health()}, nil
	})
}

// existing is for commands that must not start a new site in a mistyped place.
func (f storageFlags) existing(ctx context.Context) (datadir.Storage, error) {
	storage, err := f.storage(ctx)
	if err != nil {
		return storage, err
	}
	if storage.Database != nil {
		_, err = store.ReadOnly(ctx, storage.Database, store.FirstSite, (*store.Tx).HasHadReports)
		if err != nil {
			return storage, fmt.Errorf("no site can be read from %s: %w", storage.Database, err)
		}
	} else if _, err := os.Stat(filepath.Join(f.Data, datadir.DatabaseFile)); err != nil {
		return storage, fmt.Errorf("%w; give --data the directory that the site is served from", err)
	}
	return storage, nil
}

// withExisting runs a command's work on sites that must be there already.
func (f storageFlags) withExisting(ctx context.Context, work func(*server.Server) error) error {
	storage, err := f.existing(ctx)
	if err != nil {
		return err
	}
	app, err := server.Open(ctx, storage, time.Now)
	if err != nil {
		return err
	}
	if err = app.PairStorage(ctx); err == nil {
		err = work(app)
	}
	return errors.Join(err, app.Close())
}
