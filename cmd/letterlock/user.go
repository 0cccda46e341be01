package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"golang.org/x/term"

	"letterlock/internal/fault"
	"letterlock/internal/server"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

type resetCommand struct {
	Name string `arg:"" help:"The username."`
	storageFlags
	Site             string `placeholder:"HOST" help:"The site's host name, if it is not the first site."`
	LoseReports      bool   `help:"Go ahead even if reports, identities, unread messages or the site key would be lost."`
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
	var consequences string
	password, err := app.Accounts.ResetAsOperator(ctx, site, c.Name, func(found wire.Consequences) error {
		consequences = listConsequences(found)
		if needsConsent(found) && !c.LoseReports {
			return fmt.Errorf("nothing was changed, as a reset would have these consequences:\n%sadd --lose-reports to go ahead", consequences)
		}
		return nil
	})
	if err != nil {
		return err
	}
	fmt.Printf("Reset %s. Their key is deleted. They can sign in within 7 days.\n%s\n  Default password: %s\n", c.Name, consequences, password)
	return nil
}

// needsConsent stops a person at a terminal before any loss. A script is stopped only where the first release stopped it.
func needsConsent(c wire.Consequences) bool {
	if c.ReportsLost+c.IdentitiesLost > 0 {
		return true
	}
	otherLoss := c.ReportsStranded+c.IdentitiesStranded+c.UnreadMessagesLost > 0 || c.SiteKeyLost
	return otherLoss && term.IsTerminal(int(os.Stdin.Fd()))
}

// listConsequences words those that a reset can have, one on each line.
func listConsequences(c wire.Consequences) string {
	var list strings.Builder
	add := func(applies bool, format string, args ...any) {
		if applies {
			fmt.Fprintf(&list, "  - "+format+"\n", args...)
		}
	}
	add(c.ReportsLost > 0, "Reports that lose their last recipient, for good: %d", c.ReportsLost)
	add(c.IdentitiesLost > 0, "Identities that lose their last custodian, for good: %d", c.IdentitiesLost)
	add(c.MessagesLost > 0, "Private messages that are deleted, for good: %d", c.MessagesLost)
	add(c.UnreadMessagesLost > 0, "Private messages from whistleblowers that nobody will have read: %d", c.UnreadMessagesLost)
	add(c.SiteKeyLost, "The last copy of the site key is destroyed. An admin must make a new one and publish its link before the signed list expires.")
	add(c.SiteKeyStranded, "Only a disabled admin still holds the site key.")
	add(c.ReportsStranded > 0, "Reports that only a disabled recipient can still read: %d", c.ReportsStranded)
	add(c.IdentitiesStranded > 0, "Identities that only a disabled custodian can still release: %d", c.IdentitiesStranded)
	add(c.ReportsExposed > 0, "Unencrypted, imported reports that the default password opens: %d", c.ReportsExposed)
	for _, name := range c.ChannelsClosed {
		add(true, "The channel %q closes until it has a recipient again.", name.String())
	}
	for _, name := range c.ChannelsWithoutIdentity {
		add(true, "The channel %q takes no identities until one of its custodians is ready.", name.String())
	}
	add(c.SiteClosed, "No channel takes reports any more.")
	return list.String()
}
