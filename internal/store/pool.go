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

// statement returns a query prepared for the transaction.
func (tx *Tx) statement(query string) (statement *sql.Stmt, err error) {
	if err := tx.ctx.Err(); err != nil {
		return nil, err
	}
	if statement = tx.prepared[query]; statement != nil {
		return statement, nil
	}
	if known, ok := tx.pool.statements.Load(query); ok {
		statement = tx.tx.StmtContext(tx.steady(), known.(*sql.Stmt))
	} else if statement, err = tx.tx.PrepareContext(tx.steady(), query); err != nil {
		return nil, err
	}
	tx.prepared[query] = statement
	return statement, nil
}

// steady is the context of a running statement. One that can end would cost each a goroutine,
// and interrupting SQLite would undo the other changes of a batch.
func (tx *Tx) steady() context.Context { return context.WithoutCancel(tx.ctx) }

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
