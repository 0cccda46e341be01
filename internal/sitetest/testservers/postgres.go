package testservers

import (
	"crypto/rand"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"os/user"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
)

const postgresUser = "letterlock"

// Postgres is a PostgreSQL server. It sorts text as American English, as many
// real ones do, so a query that counts on byte order shows up.
type Postgres struct {
	*daemon
	programs, password string
	// owner is nil unless the tests run as root, which PostgreSQL refuses.
	owner     *syscall.Credential
	databases atomic.Int64
}

// StartPostgres starts a server with no data, which ends with this process at the latest.
func StartPostgres() (*Postgres, error) {
	programs, err := postgresPrograms()
	if err != nil {
		return nil, err
	}
	d, err := newDaemon("postgres")
	if err != nil {
		return nil, err
	}
	p := &Postgres{daemon: d, programs: programs, password: rand.Text()}
	d.crash = syscall.SIGQUIT
	d.ready = func() error { return p.execute("SELECT 1") }
	d.command = func() *exec.Cmd {
		return p.program("postgres", "-D", "data", "-h", "127.0.0.1", "-p", d.port, "-c", "unix_socket_directories=",
			"-c", "fsync=off", "-c", "full_page_writes=off", "-c", "max_connections=300", "-c", "dynamic_shared_memory_type=mmap")
	}
	if err = p.initialise(); err == nil {
		err = d.Start()
	}
	if err != nil {
		d.Close()
		return nil, err
	}
	return p, nil
}

// NewDatabase returns the URL of a new database. It is empty, or a copy of the
// one at the URL template, to which nobody may be connected.
func (p *Postgres) NewDatabase(template string) (string, error) {
	name, source := fmt.Sprint("test", p.databases.Add(1)), "template0"
	if template != "" {
		source = databaseName(template)
	}
	return p.url(name), p.execute(fmt.Sprintf("CREATE DATABASE %s TEMPLATE %q STRATEGY file_copy", name, source))
}

// DropDatabase frees the 8 MB or more that a database takes, even if it is in use.
func (p *Postgres) DropDatabase(address string) error {
	return p.execute(fmt.Sprintf("DROP DATABASE %q WITH (FORCE)", databaseName(address)))
}

func databaseName(address string) string {
	parsed, err := url.Parse(address)
	if err != nil {
		return ""
	}
	return path.Base(parsed.Path)
}

func (p *Postgres) url(database string) string {
	return fmt.Sprintf("postgres://%s:%s@%s/%s?sslmode=disable", postgresUser, p.password, p.address(), database)
}

func (p *Postgres) initialise() error {
	passwordFile := filepath.Join(p.dir, "password")
	if err := os.WriteFile(passwordFile, []byte(p.password), 0o600); err != nil {
		return err
	}
	if os.Geteuid() == 0 {
		nobody, err := user.Lookup("nobody")
		if err != nil {
			return err
		}
		uid, err := strconv.Atoi(nobody.Uid)
		if err != nil {
			return err
		}
		gid, err := strconv.Atoi(nobody.Gid)
		if err != nil {
			return err
		}
		p.owner = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
	}
	for _, path := range []string{p.dir, passwordFile} {
		if err := p.own(path); err != nil {
			return err
		}
	}
	// SCRAM would slow the tests, which connect thousands of times.
	_, err := p.run("initdb", "-D", "data", "--no-sync", "--username", postgresUser, "--pwfile", passwordFile, "--auth", "md5",
		"--encoding", "UTF8", "--locale", "C", "--locale-provider", "icu", "--icu-locale", "en-US")
	return err
}

// own gives a file to the user that the server runs as.
func (p *Postgres) own(path string) error {
	if p.owner == nil {
		return nil
	}
	return os.Chown(path, int(p.owner.Uid), int(p.owner.Gid))
}

// Query runs SQL in the database at address, and returns a line for each row.
func (p *Postgres) Query(address, statement string) (string, error) {
	return p.run("psql", "--no-psqlrc", "--quiet", "--tuples-only", "--no-align", "--command", statement, address)
}

func (p *Postgres) execute(statement string) error {
	_, err := p.Query(p.url("postgres"), statement)
	return err
}

func (p *Postgres) run(name string, args ...string) (string, error) {
	output, err := p.program(name, args...).CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", name, err, output)
	}
	return strings.TrimSpace(string(output)), nil
}

func (p *Postgres) program(name string, args ...string) *exec.Cmd {
	command := exec.Command(filepath.Join(p.programs, name), args...)
	// The developer's PG variables must not lead it to another server.
	command.Env = []string{"LC_ALL=C"}
	command.Dir = p.dir
	command.SysProcAttr = &syscall.SysProcAttr{Credential: p.owner}
	return command
}

func postgresPrograms() (string, error) {
	if found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb"); len(found) > 0 {
		return filepath.Dir(found[len(found)-1]), nil
	}
	initdb, err := exec.LookPath("initdb")
	if err != nil {
		return "", notInstalled("PostgreSQL")
	}
	return filepath.Dir(initdb), nil
}
