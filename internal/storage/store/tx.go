package store

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"time"

	"letterlock/internal/fault"
)

// Tx is a transaction on one site. A method that looks up one row fails with
// [fault.NotFound] if there is none.
//
// Once a statement has failed, or the caller has left, a transaction runs no further statement and does not
// commit. The database may have rolled it back already, and SQLite would then commit each statement by itself.
type Tx struct {
	// Now is the time of everything that the transaction does.
	Now     time.Time
	session session
	site    SiteID
	caller  context.Context
	// failure is why the transaction is over.
	failure error
	// erased is set once something secret has been deleted.
	erased bool
	// counted is the counted time, once it has been read.
	counted *CountedTime
}

func newTx(caller context.Context, s session, site SiteID, now time.Time) *Tx {
	return &Tx{Now: now, session: s, site: site, caller: caller}
}

// run fails if any of work's statements did, whatever work makes of that.
func (tx *Tx) run(work func(*Tx) error) error {
	err := work(tx)
	return cmp.Or(err, tx.failure)
}

// failIf ends the transaction unless err is nil, and returns the first error that ended it.
func (tx *Tx) failIf(err error) error {
	if tx.failure == nil {
		tx.failure = err
	}
	return tx.failure
}

// execRaw runs a statement with exactly these arguments. Every statement passes here or through [Tx.queryRaw].
func (tx *Tx) execRaw(query string, args []any) (sql.Result, error) {
	if err := tx.failIf(tx.caller.Err()); err != nil {
		return nil, err
	}
	result, err := tx.session.exec(query, args)
	return result, tx.failIf(err)
}

// queryRaw runs a query with exactly these arguments, and has read go through its rows.
func (tx *Tx) queryRaw(query string, args []any, read func(*sql.Rows) error) error {
	if err := tx.failIf(tx.caller.Err()); err != nil {
		return err
	}
	rows, err := tx.session.query(query, args)
	if err != nil {
		return tx.failIf(err)
	}
	defer rows.Close()
	readErr := read(rows)
	if err := tx.failIf(cmp.Or(rows.Err(), rows.Close())); err != nil {
		return err
	}
	return readErr
}

// arguments puts the site first and turns times into Unix seconds.
func (tx *Tx) arguments(args []any) []any {
	all := append([]any{tx.site}, args...)
	for i, arg := range all {
		if t, ok := arg.(time.Time); ok {
			all[i] = sql.NullInt64{Int64: t.Unix(), Valid: !t.IsZero()}
		}
	}
	return all
}

func (tx *Tx) exec(query string, args ...any) error {
	_, err := tx.execCount(query, args...)
	return err
}

func (tx *Tx) execCount(query string, args ...any) (int64, error) {
	result, err := tx.execRaw(query, tx.arguments(args))
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// execEach runs several statements that share their arguments.
func (tx *Tx) execEach(queries []string, args ...any) error {
	for _, query := range queries {
		if err := tx.exec(query, args...); err != nil {
			return err
		}
	}
	return nil
}

// columns lists the fields of a T in the order of a query's columns.
type columns[T any] func(*T) []any

func single[T any](value *T) []any { return []any{value} }

// queryAll returns every row, and an empty slice rather than nil.
func queryAll[T any](tx *Tx, fields columns[T], query string, args ...any) ([]T, error) {
	all := []T{}
	err := tx.queryRaw(query, tx.arguments(args), func(rows *sql.Rows) error {
		for rows.Next() {
			var row T
			if err := rows.Scan(scanTargets(fields(&row))...); err != nil {
				return err
			}
			all = append(all, row)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return all, nil
}

func queryOne[T any](tx *Tx, fields columns[T], query string, args ...any) (row T, err error) {
	err = tx.queryRaw(query, tx.arguments(args), func(rows *sql.Rows) error {
		if !rows.Next() {
			return fault.NotFound
		}
		return rows.Scan(scanTargets(fields(&row))...)
	})
	return row, err
}

func scanTargets(fields []any) []any {
	for i, field := range fields {
		if t, ok := field.(*time.Time); ok {
			fields[i] = unixColumn{t}
		}
	}
	return fields
}

type unixColumn struct{ time *time.Time }

func (c unixColumn) Scan(value any) error {
	var seconds sql.NullInt64
	if err := seconds.Scan(value); err != nil || !seconds.Valid {
		return err
	}
	*c.time = time.Unix(seconds.Int64, 0).UTC()
	return nil
}

// jsonColumn stores a value as JSON text, or scans it into a pointer.
type jsonColumn struct{ value any }

func (c jsonColumn) Value() (driver.Value, error) {
	text, err := json.Marshal(c.value)
	return string(text), err
}

func (c jsonColumn) Scan(value any) error {
	text, ok := value.(string)
	if !ok {
		return fmt.Errorf("a JSON column holds %T", value)
	}
	return json.Unmarshal([]byte(text), c.value)
}
