package main

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"os"
	"path/filepath"

	"letterlock/internal/storage/store"
)

const baselineCommand = "serve-baseline"

// reply is what the bare handler serves.
type reply struct {
	Header http.Header
	Body   []byte
}

func startBaseline(ctx context.Context) *process {
	return start(ctx, must(os.Executable()), baselineCommand)
}

// serveBaseline does the least that a Go server could: it serves fixed bytes, and commits each body as one row.
func serveBaseline(dir string) error {
	ctx := context.Background()
	db := must(sql.Open("sqlite", store.SQLiteSource(filepath.Join(dir, "baseline.db"))))
	db.SetMaxOpenConns(1)
	must(db.ExecContext(ctx, `CREATE TABLE reports (body BLOB)`))
	insert := must(db.PrepareContext(ctx, `INSERT INTO reports VALUES (?)`))
	defer insert.Close()

	var site reply
	http.HandleFunc("PUT /api/v1/site", func(_ http.ResponseWriter, r *http.Request) { check(json.NewDecoder(r.Body).Decode(&site)) })
	http.HandleFunc("GET /api/v1/site", func(w http.ResponseWriter, _ *http.Request) {
		maps.Copy(w.Header(), site.Header)
		_, _ = w.Write(site.Body)
	})
	http.HandleFunc("POST /api/v1/reports", func(w http.ResponseWriter, r *http.Request) {
		must(insert.ExecContext(ctx, must(io.ReadAll(r.Body))))
		w.WriteHeader(http.StatusCreated)
	})
	listener := must(new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0"))
	fmt.Printf("Listening on http://%s\n", listener.Addr())
	return http.Serve(listener, nil)
}
