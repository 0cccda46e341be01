// Package oldsite writes invented GlobaLeaks 2.x data directories, in the layout
// of any database version, for tests and benchmarks.
package oldsite

import (
	"cmp"
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha512"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	_ "modernc.org/sqlite" // the driver

	"letterlock/protocol"
)

// What signs in, and the one report that has something of everything.
const (
	Password = "an old pa\u030assword"
	Receipt  = "0012345678901234"
	ReportID = "00000000-0000-4000-8000-000000000000"
	longAgo  = "2016-03-04 05:06:07.000008"
)

type row = map[string]any

// writer keeps its first error. A table gets the columns of its first row.
type writer struct {
	ctx      context.Context
	tx       *sql.Tx
	dir      string
	version  int
	inserts  map[string]*sql.Stmt
	sequence int
	err      error
}

// Write makes a site with one full report, and as many small ones as bulk says.
func Write(ctx context.Context, dir string, version, bulk int) error {
	if err := os.MkdirAll(filepath.Join(dir, "db"), 0o700); err != nil {
		return err
	}
	db, err := sql.Open("sqlite", filepath.Join(dir, "db", fmt.Sprintf("glbackend-%d.db", version)))
	if err != nil {
		return err
	}
	defer db.Close()
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	w := &writer{ctx: ctx, tx: tx, dir: dir, version: version, inserts: map[string]*sql.Stmt{}}
	w.site()
	w.questions()
	w.fullReport()
	w.files()
	for n := 1; n <= bulk; n++ {
		id := fmt.Sprintf("00000000-0000-4000-8000-%012d", n)
		w.report(id, n, fmt.Sprintf("%0128x", n), row{"title": entries(row{"value": fmt.Sprint("Report ", n)})})
	}
	if w.err != nil {
		return w.err
	}
	return tx.Commit()
}

func (w *writer) insert(table string, values row) {
	if w.err != nil {
		return
	}
	columns := slices.Sorted(maps.Keys(values))
	if list := `"` + strings.Join(columns, `","`) + `"`; w.inserts[table] == nil {
		_, created := w.tx.ExecContext(w.ctx, fmt.Sprintf(`CREATE TABLE "%s" (%s)`, table, list))
		statement, err := w.tx.PrepareContext(w.ctx, fmt.Sprintf(`INSERT INTO "%s" VALUES (?%s)`, table, strings.Repeat(",?", len(columns)-1))) //nolint:sqlclosecheck // ends with the transaction
		if w.inserts[table], w.err = statement, cmp.Or(created, err); w.err != nil {
			return
		}
	}
	args := make([]any, len(columns))
	for i, column := range columns {
		args[i] = values[column]
	}
	_, w.err = w.inserts[table].ExecContext(w.ctx, args...)
}

// since picks a column, table or value by version.
func since[T any](w *writer, version int, later, earlier T) T {
	if w.version >= version {
		return later
	}
	return earlier
}

func asJSON(value any) string {
	text, _ := json.Marshal(value)
	return string(text)
}

func label(text string) row { return row{"en": text, "xx": "A language that the site never offered"} }

func entries(all ...row) []row { return all }

func (w *writer) hash(secret, salt string) string {
	if sum := sha512.Sum512([]byte(salt)); w.version == 24 {
		salt = hex.EncodeToString(sum[:])[:32]
	}
	derived, err := protocol.Derive(secret, salt, 14)
	w.err = cmp.Or(w.err, err)
	return derived.Passphrase
}

func (w *writer) file(path string, content []byte) {
	path = filepath.Join(w.dir, path)
	if w.err == nil {
		w.err = os.MkdirAll(filepath.Dir(path), 0o700)
	}
	if w.err == nil {
		w.err = os.WriteFile(path, content, 0o600)
	}
}

func (w *writer) undeliveredFile(id, content string) {
	key, counter, encrypted := make([]byte, 32), []byte("0123456789abcdef"), []byte(content)
	block, _ := aes.NewCipher(key)
	cipher.NewCTR(block, counter).XORKeyStream(encrypted, encrypted)
	w.file("files/submission/"+id+".aes", encrypted)
	w.file("ramdisk/aeskey-"+id, []byte(asJSON(row{"key": key, "key_counter_nonce": counter})))
}
