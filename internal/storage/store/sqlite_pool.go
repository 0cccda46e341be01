package store

import (
	"context"
	"database/sql"
	"sync"
)

// pool is a set of connections that remembers its statements. Parsing one costs
// SQLite more than running it, and all of ours are constants, so they are few.
type pool struct {
	*sql.DB
	statements sync.Map
}

type sqliteSession struct {
	ctx      context.Context
	tx       *sql.Tx
	pool     *pool
	prepared map[string]*sql.Stmt
}

func (s *sqliteSession) exec(query string, args []any) (sql.Result, error) {
	statement, err := s.statement(query) //nolint:sqlclosecheck // ends with the transaction
	if err != nil {
		return nil, err
	}
	return statement.ExecContext(s.steady(), args...)
}

func (s *sqliteSession) query(query string, args []any) (*sql.Rows, error) {
	statement, err := s.statement(query) //nolint:sqlclosecheck // ends with the transaction
	if err != nil {
		return nil, err
	}
	return statement.QueryContext(s.steady(), args...)
}

// statement returns a query prepared for the transaction.
func (s *sqliteSession) statement(query string) (statement *sql.Stmt, err error) {
	if statement = s.prepared[query]; statement != nil {
		return statement, nil
	}
	if known, ok := s.pool.statements.Load(query); ok {
		statement = s.tx.StmtContext(s.steady(), known.(*sql.Stmt))
	} else if statement, err = s.tx.PrepareContext(s.steady(), query); err != nil {
		return nil, err
	}
	s.prepared[query] = statement
	return statement, nil
}

// steady is the context of a running statement. One that can end would cost each a goroutine,
// and interrupting SQLite would undo the other changes of a batch.
func (s *sqliteSession) steady() context.Context { return context.WithoutCancel(s.ctx) }

// remember prepares a finished transaction's new statements for later ones. Doing
// so inside it would wait for a connection that it may itself be holding.
func (p *pool) remember(ctx context.Context, used map[string]*sql.Stmt) {
	for query := range used {
		if _, known := p.statements.Load(query); known {
			continue
		}
		statement, err := p.PrepareContext(ctx, query)
		if err != nil {
			return
		}
		if _, known := p.statements.LoadOrStore(query, statement); known {
			_ = statement.Close() //nolint:sqlclosecheck // only a duplicate is closed
		}
	}
}
