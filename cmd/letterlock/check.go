package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"time"

	"letterlock/internal/storage/check"
)

type checkCommand struct {
	storageFlags
}

func (c *checkCommand) Run(ctx context.Context) error {
	storage, err := c.existing(ctx)
	if err != nil {
		return err
	}
	result, err := check.Run(ctx, check.Options{
		Database: storage.Source(), Blobs: storage.BlobStore(),
		Findings: os.Stdout, Progress: os.Stderr, ProgressEvery: 3 * time.Second,
	})
	if err != nil {
		return err
	}
	fmt.Printf("Reports: %d. Segments: %d (%.1f MiB). Problems: %d.\n", result.Reports, result.Segments, float64(result.Bytes)/(1<<20), result.Problems)
	if result.Problems > 0 {
		return fmt.Errorf("%s is damaged; keep a copy of it as it is before you restore a backup", cmp.Or(c.Data, "the site"))
	}
	fmt.Println("No damage found.")
	return nil
}
