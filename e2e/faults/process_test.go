// Package faults_test kills the real binary, and gives it a database from a newer release.
package faults_test

import (
	"testing"

	. "letterlock/internal/sitetest/must"

	"letterlock/e2e/process"
)

const defaultPassword = "the default password"

func TestMain(m *testing.M) { process.Main(m) }

// machine is a server with a data directory of its own.
type machine struct {
	*process.Server
	t   *testing.T
	dir string
}

func newMachine(t *testing.T) *machine {
	dir := t.TempDir()
	return &machine{process.New(t, "--data", dir), t, dir}
}

func (p *machine) start() { Must(p.Start("--default-password", defaultPassword)) }
