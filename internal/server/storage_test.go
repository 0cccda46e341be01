package server_test

import (
	"bytes"
	"context"
	"database/sql"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"letterlock/internal/sitetest/testservers"
	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/datadir"
	"letterlock/internal/storage/store"
)

// onServers runs this package's tests on PostgreSQL and S3 instead of SQLite and files. `make test-go` does both.
var onServers = os.Getenv("TEST_STORAGE") == "servers"

var (
	postgres *testservers.Postgres
	// pooler stands between the server and PostgreSQL, as the stricter case. e2e/cluster also connects directly.
	pooler *testservers.PgBouncer
	s3     *testservers.S3
	// spareDatabases have the schema and no site. Making one takes longer than most tests.
	spareDatabases = make(chan string, 100)
)

func startServers() (stop func()) {
	postgres, s3 = must(testservers.StartPostgres()), must(testservers.StartS3())
	pooler = must(postgres.StartPgBouncer())
	return func() {
		pooler.Close()
		postgres.Close()
		s3.Close()
	}
}

func onlyOnFiles(t *testing.T) {
	if onServers {
		t.Skip("about SQLite, the data directory, or the import into one")
	}
}

func onlyOnServers(t *testing.T) {
	if !onServers {
		t.Skip("needs TEST_STORAGE=servers")
	}
}

// place is where a world's data is. With nothing but dir, it is all in there.
type place struct {
	dir                 string
	database, bucketDir string
	source              store.Source
	bucket              blob.Store
}

func (p place) storage() datadir.Storage {
	return datadir.Storage{Dir: p.dir, Database: p.source, Blobs: p.bucket}
}

func placeOnServers(t *testing.T) place {
	p := place{dir: t.TempDir()}
	select {
	case p.database = <-spareDatabases:
	default:
		p.database = must(postgres.NewDatabase(""))
	}
	address, dir, err := s3.NewBucket()
	check(err)
	p.source = must(store.Postgres(pooler.Pooled(p.database)))
	p.bucketDir, p.bucket = dir, must(blob.OpenS3(t.Context(), address, blob.Credentials{}))
	t.Cleanup(func() {
		check(os.RemoveAll(p.bucketDir))
		if _, changed := changedSchemas.Load(p.database); !changed && !t.Failed() {
			p.sql(`DELETE FROM reports; DELETE FROM sites`)
			spareDatabases <- p.database
		}
	})
	return p
}

var changedSchemas sync.Map

// copyOfDirectory is a place of the kind under test, with what a closed data directory holds.
func copyOfDirectory(t *testing.T, original string) place {
	if !onServers {
		p := place{dir: t.TempDir()}
		check(os.CopyFS(p.dir, os.DirFS(original)))
		return p
	}
	from, to := place{dir: original}, placeOnServers(t)
	check(store.Copy(t.Context(), from.storage().Source(), to.source))
	for _, path := range from.blobs() {
		check(to.storage().BlobStore().Put(filepath.Base(filepath.Dir(path)), filepath.Base(path), must(os.ReadFile(path))))
	}
	return to
}

// connections has a pool for each PostgreSQL database, as connecting is slow.
var connections sync.Map

func (p place) connect() (db *sql.DB, done func()) {
	if p.database == "" {
		db = must(sql.Open("sqlite", filepath.Join(p.dir, datadir.DatabaseFile)+"?_pragma=busy_timeout(30000)"))
		return db, func() { check(db.Close()) }
	}
	pool, _ := connections.LoadOrStore(p.database, sync.OnceValue(func() *sql.DB { return must(sql.Open("pgx", p.database)) }))
	return pool.(func() *sql.DB)(), func() {}
}

// dialect picks the SQL for this place's database.
func (p place) dialect(sqlite, postgres string) string {
	if p.database != "" {
		return postgres
	}
	return sqlite
}

// sql changes the database behind the server's back.
func (p place) sql(statement string, args ...any) {
	if strings.HasPrefix(statement, "DROP") || strings.HasPrefix(statement, "ALTER") {
		changedSchemas.Store(p.database, true)
	}
	db, done := p.connect()
	defer done()
	must(db.ExecContext(context.Background(), statement, args...))
}

func (p place) count(table string) (n int) {
	db, done := p.connect()
	defer done()
	check(db.QueryRowContext(context.Background(), "SELECT count(*) FROM "+table).Scan(&n))
	return n
}

// eachValue visits the values of the rows that a query finds.
func eachValue(db *sql.DB, query string, visit func(row int, column string, value any)) {
	rows, err := db.QueryContext(context.Background(), query)
	check(err)
	defer rows.Close()
	columns := must(rows.Columns())
	for row := 0; rows.Next(); row++ {
		values := make([]any, len(columns))
		for i := range values {
			values[i] = new(any)
		}
		check(rows.Scan(values...))
		for i, column := range columns {
			visit(row, column, *values[i].(*any))
		}
	}
	check(rows.Err())
}

// dump prints the rows of all tables that meet a condition, in which OWNER is the column that names their site.
func (p place) dump(condition string) string {
	db, done := p.connect()
	defer done()
	var tables, all []string
	eachValue(db, p.dialect(`SELECT name FROM sqlite_schema WHERE type = 'table'`, `SELECT tablename::text FROM pg_tables WHERE schemaname = 'public'`),
		func(_ int, _ string, name any) { tables = append(tables, name.(string)) })
	for _, table := range tables {
		owner := map[bool]string{true: "id", false: "site_id"}[table == "sites"]
		if table == "goose_db_version" || table == "sqlite_sequence" {
			continue
		}
		first := len(all)
		eachValue(db, "SELECT * FROM "+table+" WHERE "+strings.ReplaceAll(condition, "OWNER", owner), func(row int, column string, value any) {
			if first+row == len(all) {
				all = append(all, table)
			}
			if column != "unscrubbed" {
				all[first+row] += fmt.Sprintf(" %T:%s", value, value)
			}
		})
	}
	slices.Sort(all)
	return strings.Join(all, "\n")
}

func (p place) rowsOfFirstSite() string { return p.dump("OWNER = 1") }

func filesUnder(root string) (paths []string) {
	check(filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			paths = append(paths, path)
		}
		return err
	}))
	return paths
}

func (p place) files() []string { return filesUnder(p.dir) }

// blobs lists the files that hold the segments.
func (p place) blobs() []string {
	if p.bucket != nil {
		return filesUnder(p.bucketDir)
	}
	return filesUnder(filepath.Join(p.dir, datadir.BlobFolder))
}

// holds reports whether any file in the data directory contains one of the pieces.
// On servers it looks at the rows and objects, as nothing is promised of their files.
func (p place) holds(pieces ...[]byte) bool {
	var contents [][]byte
	paths := p.files()
	if p.database != "" {
		contents, paths = append(contents, []byte(p.dump("TRUE"))), append(paths, p.blobs()...)
	}
	for _, path := range paths {
		contents = append(contents, must(os.ReadFile(path)))
	}
	return slices.ContainsFunc(contents, func(content []byte) bool {
		return slices.ContainsFunc(pieces, func(piece []byte) bool { return bytes.Contains(content, piece) })
	})
}
