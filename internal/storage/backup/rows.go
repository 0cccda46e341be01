package backup

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"unicode/utf8"

	"letterlock/internal/storage/store"
)

const (
	// chunkSize is where an entry of rows is closed: tar needs each entry's size in advance.
	chunkSize = 1 << 20
	// maxColumnsLine is in bytes.
	maxColumnsLine = 64 << 10
)

// binary is a value that a JSON string cannot hold. It has one of the two fields.
type binary struct {
	Blob *[]byte `json:"blob,omitempty"`
	// Text is not valid UTF-8.
	Text *[]byte `json:"text,omitempty"`
}

// dumpTable emits a table as entries of JSON lines: the columns' names, and then rows.
func dumpTable(tx *store.Tx, table store.Table, emit func(entry) error) (count int64, err error) {
	var chunk bytes.Buffer
	lines, chunks := json.NewEncoder(&chunk), 0
	lines.SetEscapeHTML(false)
	flush := func() error {
		defer chunk.Reset()
		chunks++
		return emit(entry{fmt.Sprintf("%s%s/%d.jsonl", rowsPrefix, table.Name, chunks), chunk.Bytes()})
	}
	err = tx.EachRow(table, func(row []any) error {
		if chunk.Len() == 0 {
			if err := lines.Encode(table.Columns); err != nil {
				return err
			}
		}
		for i := range row {
			row[i] = encodable(row[i])
		}
		count++
		if err := lines.Encode(row); err != nil || chunk.Len() < chunkSize {
			return err
		}
		return flush()
	})
	if err == nil && chunk.Len() > 0 {
		err = flush()
	}
	return count, err
}

func encodable(value any) any {
	switch value := value.(type) {
	case []byte:
		if value == nil {
			value = []byte{}
		}
		return binary{Blob: &value}
	case string:
		if !utf8.ValidString(value) {
			return binary{Text: new([]byte(value))}
		}
	}
	return value
}

// loadRows inserts what dumpTable put into one entry.
func loadRows(loader *store.Loader, name string, data []byte) (count int64, err error) {
	table := store.Table{Name: name}
	columns, rows, _ := bytes.Cut(data, []byte("\n"))
	if len(columns) > maxColumnsLine || json.Unmarshal(columns, &table.Columns) != nil {
		return 0, damaged("rows do not start with their columns' names")
	}
	insert, err := loader.Into(table)
	if err != nil {
		return 0, damaged("%w", err)
	}
	row := make([]any, len(table.Columns))
	for line := range bytes.Lines(rows) {
		if !decodeRow(line, row) {
			return 0, damaged("a row of %s does not have one value for each column", name)
		}
		if err := insert(row); err != nil {
			return 0, fmt.Errorf("the database refuses a row of %s: %w", name, err)
		}
		count++
	}
	return count, nil
}

// decodeRow takes one value at a time, so that a hostile line costs no more memory than its length.
func decodeRow(line []byte, row []any) bool {
	decoder := json.NewDecoder(bytes.NewReader(line))
	if open, err := decoder.Token(); err != nil || open != json.Delim('[') {
		return false
	}
	for i := range row {
		var value cell
		if decoder.Decode(&value) != nil {
			return false
		}
		row[i] = value.value
	}
	end, err := decoder.Token()
	return err == nil && end == json.Delim(']') && !decoder.More()
}

// cell is one value of a row.
type cell struct{ value any }

func (c *cell) UnmarshalJSON(text []byte) (err error) {
	switch text[0] {
	case 'n':
	case '"':
		err = json.Unmarshal(text, &c.value)
	case '{':
		var value binary
		switch err = json.Unmarshal(text, &value); {
		case value.Blob != nil:
			c.value = *value.Blob
		case value.Text != nil:
			c.value = string(*value.Text)
		default:
			err = errors.New("neither blob nor text")
		}
	default:
		if c.value, err = json.Number(text).Int64(); err != nil {
			c.value, err = json.Number(text).Float64()
		}
	}
	return err
}
