package globaleaks2

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// row is one row by column name. A column that a version lacks reads as empty.
type row map[string]any

func (r row) text(column string) string {
	switch value := r[column].(type) {
	case nil:
		return ""
	case []byte:
		return strings.ToValidUTF8(string(value), "\ufffd")
	case string:
		return strings.ToValidUTF8(value, "\ufffd")
	default:
		return fmt.Sprint(value)
	}
}

func (r row) number(column string) int {
	n, _ := strconv.ParseFloat(r.text(column), 64)
	return int(n)
}

func (r row) isSet(column string) bool { return r.number(column) != 0 || r.text(column) == "true" }

// json decodes a column, or returns it as text if it is not JSON.
func (r row) json(column string) any {
	var value any
	if json.Unmarshal([]byte(r.text(column)), &value) != nil {
		return r.text(column)
	}
	return value
}

// time is zero for "not yet", which GlobaLeaks writes as 1970.
func (r row) time(column string) time.Time {
	at, isTime := r[column].(time.Time)
	if !isTime {
		at, _ = time.Parse(time.DateTime, strings.Replace(r.text(column), "T", " ", 1))
	}
	if at.Year() <= 1970 {
		return time.Time{}
	}
	return at.UTC()
}

func (s *source) all(query string, args ...any) []row {
	if s.err != nil {
		return nil
	}
	rows, err := s.query(query, args)
	s.err = err
	return rows
}

func (s *source) query(query string, args []any) (all []row, err error) {
	if s.statements[query] == nil {
		if s.statements[query], err = s.db.PrepareContext(s.ctx, query); err != nil { //nolint:sqlclosecheck // ends with the database
			return nil, err
		}
	}
	rows, err := s.statements[query].QueryContext(s.ctx, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	values := make([]any, len(columns))
	for i := range values {
		values[i] = new(any)
	}
	for rows.Next() {
		if err := rows.Scan(values...); err != nil {
			return nil, err
		}
		read := make(row, len(columns))
		for i, column := range columns {
			read[column] = *values[i].(*any)
		}
		all = append(all, read)
	}
	return all, rows.Err()
}

// one returns the first row, or nil.
func (s *source) one(query string, args ...any) row { return first(s.all(query, args...)) }

func first(rows []row) row {
	if len(rows) == 0 {
		return nil
	}
	return rows[0]
}

// table returns a whole small table, or nothing if this version lacks it.
func (s *source) table(name string) []row {
	if !s.has(name) {
		return nil
	}
	return s.all(`SELECT * FROM "` + name + `" ORDER BY rowid`)
}

// lookUp returns the rows of a table with a value in a column. The old tables
// have no indexes and must not change, so it builds one in temporary storage,
// which holds only ids.
func (s *source) lookUp(table, column, value string) []row {
	if !s.has(table) {
		return nil
	}
	index := table + "_by_" + column
	query := fmt.Sprintf(`SELECT t.* FROM temp.%s i CROSS JOIN "%s" t ON t.rowid = i.position WHERE i.value = ? ORDER BY i.position`, index, table)
	if s.statements[query] == nil {
		s.all(fmt.Sprintf(`CREATE TEMP TABLE %s (value TEXT, position INTEGER, PRIMARY KEY (value, position)) WITHOUT ROWID`, index))
		s.all(fmt.Sprintf(`INSERT INTO temp.%s SELECT t.%s, t.rowid FROM "%s" t WHERE t.%[2]s IS NOT NULL ORDER BY 1, 2`, index, column, table))
	}
	return s.all(query, value)
}
