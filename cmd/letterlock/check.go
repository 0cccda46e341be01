package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"letterlock/internal/blob"
	"letterlock/internal/check"
	"letterlock/internal/server"
)

type checkCommand struct {
	dataFlag
}

func (c *checkCommand) Run(ctx context.Context) error {
	database, err := c.existingDatabase()
	if err != nil {
		return err
	}
	result, err := check.Run(ctx, check.Options{
		Database: database, Blobs: blob.ExistingDisk(filepath.Join(c.Data, server.BlobFolder)),
		Findings: os.Stdout, Progress: os.Stderr, ProgressEvery: 3 * time.Second,
	})
	if err != nil {
		return err
	}
	fmt.Printf("Reports: %d. Segments: %d (%.1f MiB). Problems: %d.\n", result.Reports, result.Segments, float64(result.Bytes)/(1<<20), result.Problems)
	if result.Problems > 0 {
		return fmt.Errorf("%s is damaged; keep a copy of it as it is before you restore a backup", c.Data)
	}
	fmt.Println("No damage found.")
	return nil
}

// existingDatabase is for commands that must not start a new site in a mistyped directory.
func (f dataFlag) existingDatabase() (string, error) {
	path := filepath.Join(f.Data, server.DatabaseFile)
	if _, err := os.Stat(path); err != nil {
		return "", fmt.Errorf("%w; give --data the directory that the site is served from", err)
	}
	return path, nil
}
