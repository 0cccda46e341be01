package main

import (
	"log/slog"
	"os"
)

type logFlags struct {
	LogFormat string `enum:"text,json" default:"text" placeholder:"FORMAT" help:"Write the log as text (key=value) or json."`
}

func (f logFlags) setUpLog() {
	var handler slog.Handler = slog.NewTextHandler(os.Stderr, nil)
	if f.LogFormat == "json" {
		handler = slog.NewJSONHandler(os.Stderr, nil)
	}
	slog.SetDefault(slog.New(handler))
}
