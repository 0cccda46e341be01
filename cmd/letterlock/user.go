package main

import (
	"context"
	"errors"
	"fmt"

	"letterlock/internal/fault"
	"letterlock/internal/server"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

type resetCommand struct {
	Name string `arg:"" help:"The username."`
	storageFlags
	Site             string `placeholder:"HOST" help:"The site's host name, if it is not the first site."`
	LoseReports      bool   `help:"Go ahead even if reports or identities would be lost."`
	SecondFactorOnly bool   `help:"Remove only the second factor, after a lost phone. The password, key and reports stay."`
}

func (c *resetCommand) Run(ctx context.Context) error {
	err := c.withExisting(ctx, func(app *server.Server) error {
		site, err := app.Sites.Find(ctx, c.Site)
		if err != nil {
			return err
		}
		if !c.SecondFactorOnly {
			return c.reset(ctx, app, site)
		}
		if err = app.Accounts.RemoveTOTPAsOperator(ctx, site, c.Name); err == nil {
			fmt.Printf("Removed the second factor of %s.\n", c.Name)
		}
		return err
	})
	if errors.Is(err, fault.NotFound) {
		return fmt.Errorf("there is no user named %q", c.Name)
	}
	return err
}

func (c *resetCommand) reset(ctx context.Context, app *server.Server, site store.SiteID) error {
	password, err := app.Accounts.ResetAsOperator(ctx, site, c.Name, func(impact wire.Impact) error {
		if impact.LastRecipientReports+impact.LastCustodianIdentities > 0 && !c.LoseReports {
			return fmt.Errorf("nothing was changed: %d reports would lose their last recipient and %d identities their last custodian; "+
				"add --lose-reports to go ahead", impact.LastRecipientReports, impact.LastCustodianIdentities)
		}
		return nil
	})
	if err != nil {
		return err
	}
	fmt.Printf("Reset %s. Their key is deleted. They can sign in within 7 days.\n\n  Default password: %s\n", c.Name, password)
	return nil
}
