package store

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
)

// SQLite's secure_delete zeroes a deleted row, and a page that becomes free. But when SQLite moves rows between
// B-tree pages, it leaves stale copies in the space that those pages no longer use. This file zeroes that space.
// The offsets are those of https://sqlite.org/fileformat2.html.

// The first byte of a B-tree page.
const (
	interiorIndexPage = 2
	interiorTablePage = 5
	leafIndexPage     = 10
	leafTablePage     = 13
)

// maxPages is the most pages for which the first byte tells a B-tree page from an overflow or freelist
// page. Those begin with a page number, whose highest byte is then 0 or 1. At 4 KiB a page, it is 128 GiB.
const maxPages = 1<<25 - 1

const (
	databaseHeaderSize = 100
	maxPageSize        = 1 << 16
	// lockOffset is where a file has the one page that SQLite never uses.
	lockOffset = 1 << 30
)

var zeroPage [maxPageSize]byte

// pageLayout is what a database's header says about all of its pages.
type pageLayout struct {
	size, usable   int
	hasPointerMaps bool
}

func readPageLayout(ctx context.Context, tx *sql.Tx) (pageLayout, error) {
	var first []byte
	var count int64
	err := tx.QueryRowContext(ctx, `SELECT data, page_count FROM sqlite_dbpage, pragma_page_count WHERE pgno = 1`).Scan(&first, &count)
	if err != nil {
		return pageLayout{}, err
	}
	if count > maxPages {
		return pageLayout{}, fmt.Errorf("the database has more than %d pages: move it to PostgreSQL", maxPages)
	}
	reserved, largestRoot := int(first[20]), binary.BigEndian.Uint32(first[52:])
	return pageLayout{size: len(first), usable: len(first) - reserved, hasPointerMaps: largestRoot != 0}, nil
}

// isPointerMap tells these pages by their place, since their first byte can be that of a B-tree page.
func (l pageLayout) isPointerMap(number int64) bool {
	if !l.hasPointerMaps || number < 2 {
		return false
	}
	span := int64(l.usable/5 + 1)
	place := (number-2)/span*span + 2
	if place == lockOffset/int64(l.size)+1 {
		place++
	}
	return number == place
}

// unusedAreas returns the parts of a B-tree page that SQLite never reads: the gap before its cells, and the
// insides of the free blocks between them. It returns none for another kind of page, or for a damaged one.
// Gaps of up to three bytes between cells are left out.
func (l pageLayout) unusedAreas(number int64, page []byte) [][]byte {
	if len(page) != l.size || l.isPointerMap(number) {
		return nil
	}
	header := 0
	if number == 1 {
		header = databaseHeaderSize
	}
	var pointers int
	switch page[header] {
	case leafIndexPage, leafTablePage:
		pointers = header + 8
	case interiorIndexPage, interiorTablePage:
		pointers = header + 12
	default:
		return nil
	}
	at := func(offset int) int { return int(binary.BigEndian.Uint16(page[offset:])) }
	gap, content := pointers+2*at(header+3), at(header+5)
	if content == 0 {
		content = maxPageSize
	}
	if gap > content || content > l.usable {
		return nil
	}
	hasCellIn := func(start, end int) bool {
		for pointer := pointers; pointer < gap; pointer += 2 {
			if cell := at(pointer); start <= cell && cell < end {
				return true
			}
		}
		return false
	}
	if hasCellIn(0, content) {
		return nil
	}
	areas := [][]byte{page[gap:content]}
	// A free block begins with the offset of the next one and its own size.
	for block, end := at(header+1), content; block != 0; block = at(block) {
		if block < end || block+4 > l.usable {
			return nil
		}
		if end = block + at(block+2); end < block+4 || end > l.usable || hasCellIn(block, end) {
			return nil
		}
		areas = append(areas, page[block+4:end])
	}
	return areas
}

// clearUnused zeroes a page's unused areas, and reports whether that changed it.
func (l pageLayout) clearUnused(number int64, page []byte) (changed bool) {
	for _, area := range l.unusedAreas(number, page) {
		if !bytes.Equal(area, zeroPage[:len(area)]) {
			clear(area)
			changed = true
		}
	}
	return changed
}

// clearPages zeroes the unused areas of pages. It writes through SQLite, so it is as safe from a crash as any change.
func (l pageLayout) clearPages(ctx context.Context, tx *sql.Tx, numbers []int64) error {
	read, err := tx.PrepareContext(ctx, `SELECT data FROM sqlite_dbpage WHERE pgno = $1`)
	if err != nil {
		return err
	}
	defer read.Close()
	write, err := tx.PrepareContext(ctx, `UPDATE sqlite_dbpage SET data = $2 WHERE pgno = $1`)
	if err != nil {
		return err
	}
	defer write.Close()
	for _, number := range numbers {
		var page []byte
		// The file may have shrunk since the page was listed.
		if err := read.QueryRowContext(ctx, number).Scan(&page); err != nil && !errors.Is(err, sql.ErrNoRows) {
			return err
		}
		if l.clearUnused(number, page) {
			if _, err := write.ExecContext(ctx, number, page); err != nil {
				return err
			}
		}
	}
	return nil
}
