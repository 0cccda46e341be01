package main

import (
	"context"
	"fmt"
	"time"

	"letterlock/internal/server"
	"letterlock/internal/server/clock"
	"letterlock/internal/typed"
)

type confirmClockCommand struct {
	Today string `arg:"" help:"Today's date as YYYY-MM-DD. Take it from a calendar, not from this machine."`
	storageFlags
}

func (c *confirmClockCommand) Run(ctx context.Context) error {
	today, err := time.Parse(time.DateOnly, typed.Plain(c.Today))
	if err != nil {
		return fmt.Errorf("%q is not a date of the form YYYY-MM-DD", c.Today)
	}
	return c.withExisting(ctx, func(app *server.Server) error {
		if err := clock.Confirm(ctx, app.Sites.DB, today); err != nil {
			return err
		}
		fmt.Println("Confirmed this machine's clock. The next sweep deletes what has run out by it.")
		return nil
	})
}
