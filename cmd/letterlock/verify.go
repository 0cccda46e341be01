package main

import (
	"context"
	"fmt"

	"letterlock/internal/cli/verify"
	"letterlock/internal/printable"
	"letterlock/internal/server/guard"
	"letterlock/web"
)

type verifyCommand struct {
	siteFlags
}

func (c *verifyCommand) Run(ctx context.Context) error {
	site, err := c.openWithClient()
	if err != nil {
		return err
	}
	paths := web.Paths()
	differences, err := verify.Compare(ctx, site, guard.Handler(web.Handler()), paths)
	for _, difference := range differences {
		fmt.Printf("%s: %s\n", difference.Path, printable.Line(difference.What))
	}
	if err != nil {
		return err
	}
	if len(differences) > 0 {
		return fmt.Errorf("%s differs from this binary: it runs another release, or it or a proxy has changed the client", site.Base)
	}
	fmt.Printf("%s served this binary's client and headers at all %d paths.\n", site.Base, len(paths))
	fmt.Println("A server that picks its victims can pass this check. `letterlock connect` takes no code from it.")
	return nil
}
