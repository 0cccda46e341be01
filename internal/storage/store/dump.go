package store

import (
	"cmp"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"github.com/pressly/goose/v3"

	"letterlock/wire"
)

// These read all sites for a backup, in any schema version.

// notBackedUp are the tables that a restored site starts afresh.
var notBackedUp = []string{
	goose.DefaultTablename, "sessions", "wrong_guesses", "spent_challenges", "blob_store_marks", "certificate_leases",
	"inbox_keys", "inbox_entries",
}

// backedUpIf selects the rows of the tables that are backed up in part.
var backedUpIf = map[string]string{
	"uploads": `state = 'attached'`,
	"segments": `EXISTS (SELECT 1 FROM uploads
		WHERE uploads.site_id = segments.site_id AND uploads.id = segments.upload_id AND state = 'attached')`,
}

// Table is a table that is backed up.
type Table struct {
	Name    string
	Columns []string
}

// Tables lists the tables that are backed up, each after those that it refers to.
func (tx *Tx) Tables() ([]Table, error) { return tx.tablesExcept(notBackedUp...) }

func (tx *Tx) tablesExcept(left ...string) (ordered []Table, err error) {
	catalog := tx.session.catalog()
	waiting, err := queryAll(tx, single[string], catalog.tables)
	if err != nil {
		return nil, err
	}
	waiting = slices.DeleteFunc(waiting, func(name string) bool { return slices.Contains(left, name) })
	for next := 0; len(waiting) > 0; {
		if next == len(waiting) {
			return nil, fmt.Errorf("the tables %v refer to each other in a circle", waiting)
		}
		name := waiting[next]
		parents, err := queryAll(tx, single[string], catalog.parents, name)
		if err != nil {
			return nil, err
		}
		columns, err := queryAll(tx, single[string], catalog.columns, name)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(parents, func(parent string) bool { return slices.Contains(waiting, parent) }) {
			next++
			continue
		}
		ordered, waiting, next = append(ordered, Table{name, columns}), slices.Delete(waiting, next, next+1), 0
	}
	return ordered, nil
}

// EachRow visits a table's rows that are backed up. A value is nil, an int64, a float64,
// a string or a []byte. The row is valid only during the visit.
func (tx *Tx) EachRow(table Table, visit func(row []any) error) error {
	return tx.eachRowWhere(table, cmp.Or(backedUpIf[table.Name], "TRUE"), visit)
}

func (tx *Tx) eachRowWhere(table Table, condition string, visit func(row []any) error) error {
	query := `SELECT ` + quoted(table.Columns...) + ` FROM ` + quoted(table.Name) + ` WHERE ` + condition
	row, targets := make([]any, len(table.Columns)), make([]any, len(table.Columns))
	for i := range row {
		targets[i] = &row[i]
	}
	return tx.stream(query, targets, func() error { return visit(row) })
}

// PlacedSegment is a segment with the upload that it is part of.
type PlacedSegment struct {
	Site   SiteID
	Upload wire.UploadID
	Segment
}

// EachAttachedSegment visits the segments that are backed up, by site, upload and number.
func (tx *Tx) EachAttachedSegment(visit func(PlacedSegment) error) error {
	var s PlacedSegment
	return tx.stream(`SELECT site_id, upload_id, number, sha256 FROM segments WHERE `+backedUpIf["segments"]+` ORDER BY site_id, upload_id, number`,
		[]any{&s.Site, &s.Upload, &s.Number, &s.Digest}, func() error { return visit(s) })
}

// stream scans each row into targets and calls visit, so that only one is in memory.
func (tx *Tx) stream(query string, targets []any, visit func() error) error {
	return tx.queryRaw(query, nil, func(rows *sql.Rows) error {
		for rows.Next() {
			if err := rows.Scan(targets...); err != nil {
				return err
			}
			if err := visit(); err != nil {
				return err
			}
		}
		return nil
	})
}

// quoted writes names as a list of SQL identifiers.
func quoted(names ...string) string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return strings.Join(list, ", ")
}
