package sitetest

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

	. "letterlock/internal/sitetest/must"
	"letterlock/internal/sitetest/testservers"
	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/datadir"
	"letterlock/internal/storage/store"
)

// OnServers runs the tests on PostgreSQL and S3 instead of SQLite and files. `make test-go` does both.
var OnServers = os.Getenv("TEST_STORAGE") == "servers"

var (
	postgres *testservers.Postgres
	// pooler stands between the server and PostgreSQL, as the stricter case. e2e/cluster also connects directly.
	pooler *testservers.PgBouncer
	s3     *testservers.S3
	// spareDatabases have the schema and no site. Making one takes longer than most tests.
	spareDatabases = make(chan string, 100)
)

var startServers = sync.OnceFunc(func() {
	postgres = Must(testservers.StartPostgres())
	afterAllTests(postgres.Close)
	s3 = Must(testservers.StartS3())
	afterAllTests(s3.Close)
	pooler = Must(postgres.StartPgBouncer())
	afterAllTests(pooler.Close)
})

// OnlyOnFiles skips a test in the run on PostgreSQL and S3.
func OnlyOnFiles(t *testing.T) {
	if OnServers {
		t.Skip("about SQLite, the data directory, or the import into one")
	}
}

// OnlyOnServers skips a test in the run on SQLite and files.
func OnlyOnServers(t *testing.T) {
	if !OnServers {
		t.Skip("needs TEST_STORAGE=servers")
	}
}

// Location is where a site's data is. With nothing but Dir, it is all in there.
type Location struct {
	Dir                 string
	Database, bucketDir string
	Source              store.Source
	Bucket              blob.Store
}

// Storage is the location as a server takes it.
func (p Location) Storage() datadir.Storage {
	return datadir.Storage{Dir: p.Dir, Database: p.Source, Blobs: p.Bucket}
}

// LocationOnServers returns an empty database and bucket.
func LocationOnServers(t *testing.T) Location {
	startServers()
	p := Location{Dir: t.TempDir()}
	select {
	case p.Database = <-spareDatabases:
	default:
		p.Database = Must(postgres.NewDatabase(""))
	}
	address, dir, err := s3.NewBucket()
	Check(err)
	p.Source = Must(store.Postgres(pooler.Pooled(p.Database)))
	p.bucketDir, p.Bucket = dir, Must(blob.OpenS3(t.Context(), address, blob.Credentials{}))
	t.Cleanup(func() {
		Check(os.RemoveAll(p.bucketDir))
		if _, changed := ChangedSchemas.Load(p.Database); !changed && !t.Failed() {
			p.SQL(`DELETE FROM reports; DELETE FROM sites`)
			spareDatabases <- p.Database
		}
	})
	return p
}

// ChangedSchemas holds the PostgreSQL databases that no later test may use again.
var ChangedSchemas sync.Map

// copyOfDirectory is a location of the kind under test, with what a closed data directory holds.
func copyOfDirectory(t *testing.T, original string) Location {
	if !OnServers {
		p := Location{Dir: t.TempDir()}
		Check(os.CopyFS(p.Dir, os.DirFS(original)))
		return p
	}
	from, to := Location{Dir: original}, LocationOnServers(t)
	Check(store.Copy(t.Context(), from.Storage().Source(), to.Source))
	for _, path := range from.Blobs() {
		Check(to.Storage().BlobStore().Put(filepath.Base(filepath.Dir(path)), filepath.Base(path), Must(os.ReadFile(path))))
	}
	return to
}

// connections has a pool for each PostgreSQL database, as connecting is slow.
var connections sync.Map

// Connect reaches the database behind the server's back.
func (p Location) Connect() (db *sql.DB, done func()) {
	if p.Database == "" {
		db = Must(sql.Open("sqlite", filepath.Join(p.Dir, datadir.DatabaseFile)+"?_pragma=busy_timeout(30000)"))
		return db, func() { Check(db.Close()) }
	}
	pool, _ := connections.LoadOrStore(p.Database, sync.OnceValue(func() *sql.DB { return Must(sql.Open("pgx", p.Database)) }))
	return pool.(func() *sql.DB)(), func() {}
}

// Dialect picks the SQL for this location's database.
func (p Location) Dialect(sqlite, postgres string) string {
	if p.Database != "" {
		return postgres
	}
	return sqlite
}

// SQL changes the database behind the server's back.
func (p Location) SQL(statement string, args ...any) {
	if strings.HasPrefix(statement, "DROP") || strings.HasPrefix(statement, "ALTER") {
		ChangedSchemas.Store(p.Database, true)
	}
	db, done := p.Connect()
	defer done()
	Must(db.ExecContext(context.Background(), statement, args...))
}

// Count counts the rows of a table, which a condition may follow.
func (p Location) Count(table string) (n int) {
	db, done := p.Connect()
	defer done()
	Check(db.QueryRowContext(context.Background(), "SELECT count(*) FROM "+table).Scan(&n))
	return n
}

// EachValue visits the values of the rows that a query finds.
func EachValue(db *sql.DB, query string, visit func(row int, column string, value any)) {
	rows, err := db.QueryContext(context.Background(), query)
	Check(err)
	defer rows.Close()
	columns := Must(rows.Columns())
	for row := 0; rows.Next(); row++ {
		values := make([]any, len(columns))
		for i := range values {
			values[i] = new(any)
		}
		Check(rows.Scan(values...))
		for i, column := range columns {
			visit(row, column, *values[i].(*any))
		}
	}
	Check(rows.Err())
}

// Dump prints the rows of all tables that meet a condition, in which OWNER is the column that names their site.
func (p Location) Dump(condition string) string {
	db, done := p.Connect()
	defer done()
	var tables, all []string
	EachValue(db, p.Dialect(`SELECT name FROM sqlite_schema WHERE type = 'table'`, `SELECT tablename::text FROM pg_tables WHERE schemaname = 'public'`),
		func(_ int, _ string, name any) { tables = append(tables, name.(string)) })
	for _, table := range tables {
		owner := map[bool]string{true: "id", false: "site_id"}[table == "sites"]
		if table == "goose_db_version" || table == "sqlite_sequence" {
			continue
		}
		first := len(all)
		EachValue(db, "SELECT * FROM "+table+" WHERE "+strings.ReplaceAll(condition, "OWNER", owner), func(row int, column string, value any) {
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

// RowsOfFirstSite prints the first site's rows.
func (p Location) RowsOfFirstSite() string { return p.Dump("OWNER = 1") }

func filesUnder(root string) (paths []string) {
	Check(filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			paths = append(paths, path)
		}
		return err
	}))
	return paths
}

// Files lists the data directory.
func (p Location) Files() []string { return filesUnder(p.Dir) }

// Blobs lists the files that hold the segments.
func (p Location) Blobs() []string {
	if p.Bucket != nil {
		return filesUnder(p.bucketDir)
	}
	return filesUnder(filepath.Join(p.Dir, datadir.BlobFolder))
}

// Holds reports whether any file in the data directory contains one of the pieces.
// On servers it looks at the rows and objects, as nothing is promised of their files.
func (p Location) Holds(pieces ...[]byte) bool {
	var contents [][]byte
	paths := p.Files()
	if p.Database != "" {
		contents, paths = append(contents, []byte(p.Dump("TRUE"))), append(paths, p.Blobs()...)
	}
	for _, path := range paths {
		contents = append(contents, Must(os.ReadFile(path)))
	}
	return slices.ContainsFunc(contents, func(content []byte) bool {
		return slices.ContainsFunc(pieces, func(piece []byte) bool { return bytes.Contains(content, piece) })
	})
}
