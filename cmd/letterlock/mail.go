package main

import "letterlock/internal/server"

type mailFlags struct{}

// setUpMail runs before the server serves.
func (mailFlags) setUpMail(*server.Server) error { return nil }
