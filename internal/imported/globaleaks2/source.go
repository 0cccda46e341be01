package globaleaks2

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	_ "modernc.org/sqlite" // the driver
)

const (
	oldestVersion = 24
	newestVersion = 38
)

// source is an old database, opened so that SQLite writes nothing beside it.
//
// Rows are read by column name, which absorbs most differences between versions.
// The first error sticks, and later reads find nothing: check err before committing.
type source struct {
	ctx     context.Context
	db      *sql.DB
	version int
	tables  []string
	// folder confines every other read to the old directory. It is nil for a bare database.
	folder     *os.Root
	statements map[string]*sql.Stmt
	err        error
	// denied is set once a file could not be read for lack of permission.
	denied error
}

// openSource keeps SQLite's temporary tables in memory for a dry run. Otherwise they go
// to the new data directory, which becomes SQLite's temporary folder before they are made.
func openSource(ctx context.Context, path string, dryRun bool) (*source, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	s := &source{ctx: ctx, statements: map[string]*sql.Stmt{}}
	file := path
	if info.IsDir() {
		if file, err = findDatabase(path); err != nil {
			return nil, err
		}
	}
	if err := checkFile(file); err != nil {
		return nil, err
	}
	if file, err = filepath.Abs(file); err != nil {
		return nil, err
	}
	options := "?mode=ro&immutable=1&_pragma=trusted_schema(off)"
	if dryRun {
		options += "&_pragma=temp_store(memory)"
	}
	if s.db, err = sql.Open("sqlite", (&url.URL{Scheme: "file", Path: file}).String()+options); err != nil {
		return nil, err
	}
	// The indexes that lookUp builds belong to one connection.
	s.db.SetMaxOpenConns(1)
	if err = s.identify(); err == nil && info.IsDir() {
		s.folder, err = os.OpenRoot(path)
	}
	if err != nil {
		s.close()
		return nil, fmt.Errorf("%s %w", file, err)
	}
	return s, nil
}

func (s *source) close() {
	_ = s.db.Close()
	if s.folder != nil {
		_ = s.folder.Close()
	}
}

var databaseName = regexp.MustCompile(`^glbackend-(\d+)\.db$`)

// findDatabase picks the newest, since an upgrade can leave an older one behind.
func findDatabase(dir string) (string, error) {
	found, newest := "", -1
	for _, folder := range []string{filepath.Join(dir, "db"), dir} {
		entries, err := os.ReadDir(folder)
		if errors.Is(err, os.ErrPermission) {
			return "", err
		}
		for _, entry := range entries {
			if entry.Name() == "globaleaks.db" {
				return "", fmt.Errorf("%s %w", dir, errTooNew)
			}
			if match := databaseName.FindStringSubmatch(entry.Name()); match != nil {
				if version, _ := strconv.Atoi(match[1]); version > newest {
					found, newest = filepath.Join(folder, entry.Name()), version
				}
			}
		}
	}
	if found == "" {
		return "", fmt.Errorf("%s is not a GlobaLeaks data directory: it has no db/glbackend-N.db", dir)
	}
	return found, nil
}

func checkFile(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	const magic = "SQLite format 3\x00"
	if header, err := io.ReadAll(io.LimitReader(file, int64(len(magic)))); err != nil || !bytes.Equal(header, []byte(magic)) {
		return fmt.Errorf("%s is not a GlobaLeaks database: it is not an SQLite file", path)
	}
	for _, ending := range []string{"-journal", "-wal"} {
		if info, err := os.Stat(path + ending); err == nil && info.Size() > 0 {
			return fmt.Errorf("%s has unfinished changes in its %s file: start GlobaLeaks, stop it cleanly, and try again", path, ending)
		}
	}
	return nil
}

var (
	errTooNew    = fmt.Errorf("is from GlobaLeaks 3 or later; only 2.x databases, versions %d to %d, can be imported", oldestVersion, newestVersion)
	errUnrelated = errors.New("is not a GlobaLeaks database: it is SQLite, but has no GlobaLeaks version in it")
)

func damaged(cause any) error { return fmt.Errorf("is damaged (%v); restore it from a backup", cause) }

func (s *source) identify() error {
	for _, table := range s.all(`SELECT name FROM sqlite_master WHERE type = 'table'`) {
		s.tables = append(s.tables, table.text("name"))
	}
	if verdict := s.one(`PRAGMA quick_check(1)`).text("quick_check"); s.err != nil {
		return damaged(s.err)
	} else if verdict != "ok" {
		return damaged(strconv.Quote(verdict))
	}
	if s.hasColumn("node", "version_db") {
		s.version = s.one(`SELECT version_db FROM node`).number("version_db")
	} else if s.hasColumn("config", "var_name") {
		s.version = row{"v": configValue(s.one(`SELECT value FROM config WHERE var_name = 'version_db'`))}.number("v")
	}
	switch {
	case s.version > newestVersion || (s.hasColumn("config", "tid") && s.has("internaltip")):
		return errTooNew
	case s.version == 0:
		return errUnrelated
	case s.version < oldestVersion:
		return fmt.Errorf("has database version %d, and the oldest that can be imported is %d: upgrade GlobaLeaks to 2.60.114 or later first", s.version, oldestVersion)
	case s.hasColumn("user", "auth_token_hash"):
		return errors.New("is from GlobaLeaks 2.99, an unstable release with a format of its own, which cannot be imported")
	}
	for _, table := range []string{
		"user", "context", "receiver_context", "step", "field", "internaltip", "receivertip", "whistleblowertip",
		"comment", "message", "internalfile", "receiverfile", "fieldanswer", "fieldanswergroup", "archivedschema",
	} {
		if !s.has(table) {
			return damaged("it has no table " + table)
		}
	}
	return s.err
}

func (s *source) has(table string) bool { return slices.Contains(s.tables, table) }

func (s *source) hasColumn(table, column string) bool {
	return len(s.all(`SELECT 1 FROM pragma_table_info(?) WHERE name = ?`, table, column)) > 0
}
