package backup

import (
	"context"
	"fmt"
	"time"

	"letterlock/internal/storage/store"
)

// snapshot is the database at one moment. It is spooled because a running server cannot
// empty its journal while it is read, and the backup's destination may be slow.
type snapshot struct {
	header
	rows         *spool[entry]
	rowCounts    map[string]int64
	segments     *spool[store.PlacedSegment]
	segmentCount int64
}

func (s *snapshot) close() {
	s.rows.close()
	s.segments.close()
}

func takeSnapshot(ctx context.Context, source *Source) (*snapshot, error) {
	taken := &snapshot{}
	_, err := store.ReadOnly(ctx, source.Database, store.FirstSite, func(tx *store.Tx) (struct{}, error) {
		taken.close()
		*taken = snapshot{rowCounts: map[string]int64{}}
		return struct{}{}, taken.read(tx, source)
	})
	if err != nil {
		taken.close()
		return nil, fmt.Errorf("copy %s: %w", source.Database, err)
	}
	return taken, nil
}

func (s *snapshot) read(tx *store.Tx, source *Source) (err error) {
	s.Format, s.Created = formatVersion, tx.Now.Truncate(time.Second)
	if s.Schema, err = tx.SchemaVersion(); err != nil {
		return err
	}
	if err := store.RequireKnown(s.Schema); err != nil {
		return err
	}
	if s.rows, err = newSpool[entry](source.WorkDir); err != nil {
		return err
	}
	if s.segments, err = newSpool[store.PlacedSegment](source.WorkDir); err != nil {
		return err
	}
	tables, err := tx.Tables()
	if err != nil {
		return err
	}
	size := 0
	for _, table := range tables {
		count, err := dumpTable(tx, table, func(e entry) error {
			size += len(e.Data)
			source.Progress.step("Read %d MiB of the database", size>>20)
			return s.rows.add(e)
		})
		if err != nil {
			return err
		}
		if count > 0 {
			s.rowCounts[table.Name] = count
		}
	}
	return tx.EachAttachedSegment(func(segment store.PlacedSegment) error {
		s.segmentCount++
		return s.segments.add(segment)
	})
}
