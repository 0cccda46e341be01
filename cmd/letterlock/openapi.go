package main

import (
	"encoding/json"
	"os"

	"letterlock/internal/server/api"
)

type openAPICommand struct{}

func (*openAPICommand) Run() error {
	return json.NewEncoder(os.Stdout).Encode(api.Document())
}
