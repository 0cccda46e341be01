package testservers

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
)

// pgBouncerSettings hand out the database's sessions in turn, so that whatever
// counts on meeting the same session in its next transaction fails.
const pgBouncerSettings = `[databases]
* = host=127.0.0.1 port=%s
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %s
unix_socket_dir =
auth_type = md5
auth_file = users
pool_mode = transaction
server_round_robin = 1
server_login_retry = 1
max_client_conn = 1000
log_connections = 0
log_disconnections = 0
`

// PgBouncer pools the connections to a [Postgres] in transaction mode.
type PgBouncer struct {
	*daemon
	postgres *Postgres
}

// StartPgBouncer starts a pooler for all of the server's databases, which ends with this process at the latest.
func (p *Postgres) StartPgBouncer() (*PgBouncer, error) {
	program, err := findPgBouncer()
	if err != nil {
		return nil, err
	}
	d, err := newDaemon("pgbouncer")
	if err != nil {
		return nil, err
	}
	b := &PgBouncer{daemon: d, postgres: p}
	d.crash = syscall.SIGKILL
	d.ready = func() error {
		_, err := p.Query(b.Pooled(p.url("postgres")), "SELECT 1")
		return err
	}
	d.command = func() *exec.Cmd {
		command := exec.Command(filepath.Join(d.dir, "pgbouncer"), "settings")
		command.Dir = d.dir
		command.SysProcAttr = &syscall.SysProcAttr{Credential: p.owner}
		return command
	}
	if err = b.initialise(program); err == nil {
		err = d.Start()
	}
	if err != nil {
		d.Close()
		return nil, err
	}
	return b, nil
}

// Pooled returns the URL that leads to a database through the pooler.
func (b *PgBouncer) Pooled(database string) string {
	return strings.Replace(database, b.postgres.address(), b.address(), 1)
}

// initialise copies the program too, since it refuses root and another user may not reach the repository.
func (b *PgBouncer) initialise(program string) error {
	code, err := os.ReadFile(program)
	if err != nil {
		return err
	}
	// A child that is forked meanwhile would hold the copy open for writing, and then it could not be run.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	for name, content := range map[string][]byte{
		"pgbouncer": code,
		"settings":  fmt.Appendf(nil, pgBouncerSettings, b.postgres.port, b.port),
		"users":     fmt.Appendf(nil, "%q %q\n", postgresUser, b.postgres.password),
	} {
		path := filepath.Join(b.dir, name)
		if err := os.WriteFile(path, content, 0o700); err != nil {
			return err
		}
		if err := b.postgres.own(path); err != nil {
			return err
		}
	}
	return b.postgres.own(b.dir)
}

func findPgBouncer() (string, error) {
	if program, found := findTool(".tools/pgbouncer/usr/sbin/pgbouncer"); found {
		return program, nil
	}
	for _, name := range []string{"pgbouncer", "/usr/sbin/pgbouncer"} {
		if program, err := exec.LookPath(name); err == nil {
			return program, nil
		}
	}
	return "", notInstalled("PgBouncer")
}
