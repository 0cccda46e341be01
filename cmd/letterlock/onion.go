package main

import (
	"context"

	"letterlock/internal/server"
)

type onionFlags struct{}

// setUpOnion runs once the first site exists, and before the server serves.
func (onionFlags) setUpOnion(context.Context, *server.Server, string) error { return nil }
