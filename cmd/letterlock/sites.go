package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"text/tabwriter"

	"letterlock/internal/printable"
	"letterlock/internal/server"
	"letterlock/internal/site"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
)

type siteCommands struct {
	Add    addSiteCommand    `cmd:"" help:"Add a site, or with --to another name for one. A running server takes it up at once."`
	List   listSitesCommand  `cmd:"" help:"List the sites and their host names."`
	Remove removeSiteCommand `cmd:"" help:"Delete a site with all its reports, or with --name-only one of its names."`
}

type newSiteFlags struct {
	DefaultPassword string `placeholder:"TEXT" help:"A new site's default password, instead of a generated one."`
	Profile         string `enum:",classic,modern" default:"" placeholder:"NAME" help:"A new site's profile: modern (recommended), or classic (the default), which GnuPG 2.2 can open."`
}

// create makes a site unless it exists, and prints how to sign in at url.
func (f newSiteFlags) create(ctx context.Context, app *server.Server, id store.SiteID, url string, hosts ...string) (created bool, err error) {
	password, err := app.Sites.Create(ctx, id, site.Choices{DefaultPassword: f.DefaultPassword, Profile: protocol.Profile(f.Profile), Hosts: hosts})
	if err != nil || password == "" {
		return false, err
	}
	if f.DefaultPassword != "" {
		password = "(the one that you gave)"
	}
	fmt.Printf("Created a new site. Sign in within 7 days at %s/staff\n\n  Username: %s\n  Default password: %s\n\n", url, site.FirstAdmin, password)
	return true, nil
}

type addSiteCommand struct {
	Host string `arg:"" help:"The host name, such as tips.example.org."`
	storageFlags
	newSiteFlags
	To string `placeholder:"HOST" help:"Give the name to the site that has this one, or to the first site for \"first\"."`
}

func (c *addSiteCommand) Run(ctx context.Context) error {
	host, err := site.ParseHost(c.Host)
	if err != nil {
		return err
	}
	if site.IsOnion(host) {
		return errors.New("a site gets its onion address from `letterlock serve --onion`")
	}
	return c.withExisting(ctx, func(app *server.Server) error {
		if c.To == "" {
			_, err := c.create(ctx, app, site.NewID(), "https://"+host, host)
			return err
		}
		id := store.FirstSite
		if c.To != "first" {
			if id, err = app.Sites.Find(ctx, c.To); err != nil {
				return err
			}
		}
		if err = app.Sites.AddHosts(ctx, id, host); err == nil {
			fmt.Printf("Added the name %s.\n", host)
		}
		return err
	})
}

type listSitesCommand struct{ storageFlags }

func (c *listSitesCommand) Run(ctx context.Context) error {
	return c.withExisting(ctx, func(app *server.Server) error {
		ids, err := app.Sites.IDs(ctx)
		table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "HOSTS\tREPORTS\tNAME")
		for _, id := range ids {
			listing, err := app.Sites.List(ctx, id)
			if err != nil {
				return err
			}
			if id == store.FirstSite {
				listing.Hosts = append([]string{"(first)"}, listing.Hosts...)
			}
			fmt.Fprintf(table, "%s\t%d\t%s\n", strings.Join(listing.Hosts, " "), listing.Reports, printable.Line(listing.Name))
		}
		if err != nil {
			return err
		}
		return table.Flush()
	})
}

type removeSiteCommand struct {
	Host string `arg:"" help:"One of the site's host names."`
	storageFlags
	NameOnly    bool `help:"Remove only this name, and keep the site."`
	LoseReports bool `help:"Go ahead even if the site has reports."`
}

func (c *removeSiteCommand) Run(ctx context.Context) error {
	host, err := site.ParseHost(c.Host)
	if err != nil {
		return err
	}
	return c.withExisting(ctx, func(app *server.Server) error {
		id, err := app.Sites.Find(ctx, host)
		if err != nil {
			return err
		}
		listing, err := app.Sites.List(ctx, id)
		switch {
		case err != nil:
		case c.NameOnly:
			err = app.Sites.RemoveHost(ctx, id, host)
		case listing.Reports > 0 && !c.LoseReports:
			err = fmt.Errorf("nothing was changed: the site has %d reports; add --lose-reports to go ahead", listing.Reports)
		default:
			err = app.Reports.RemoveSite(ctx, id)
		}
		if err == nil {
			fmt.Printf("Removed %s.\n", host)
		}
		return err
	})
}
