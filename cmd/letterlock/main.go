// Command letterlock runs, administers and uses a Letterlock site.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"letterlock/internal/printable"

	"github.com/alecthomas/kong"
)

type commands struct {
	Version kong.VersionFlag `env:"-" help:"Print the version."`

	Serve serveCommand `cmd:"" help:"Run a site. An empty data directory gets a new one."`
	Demo  demoCommand  `cmd:"" help:"Run a throwaway site with ready accounts and sample reports."`
	Check checkCommand `cmd:"" help:"Verify a site's database and files, without changing them."`
	User  struct {
		Reset resetCommand `cmd:"" help:"Give a user the default password and delete their key."`
	} `cmd:"" help:"Manage users without signing in."`
	Clock struct {
		Confirm confirmClockCommand `cmd:"" help:"Say that this machine's clock is right, so that held deletions go ahead."`
	} `cmd:"" help:"End a hold that a jump of the clock caused."`
	Site   siteCommands `cmd:"" help:"Host several sites, chosen by host name."`
	Import struct {
		GlobaLeaks importCommand `cmd:"" name:"globaleaks" help:"Make a new site from a GlobaLeaks 2.x data directory or database."`
	} `cmd:"" help:"Bring in a site from another program."`
	Backup  backupCommand  `cmd:"" help:"Copy every site to one file, even while it is served."`
	Restore restoreCommand `cmd:"" help:"Verify a backup and fill a new data directory or database from it."`
	Verify  verifyCommand  `cmd:"" help:"Compare a site's pages, scripts and headers with this binary's own."`
	Connect connectCommand `cmd:"" help:"Use a site in your browser with this binary's client instead of the site's."`
	Submit  submitCommand  `cmd:"" help:"Send a report without a browser."`
	Fetch   fetchCommand   `cmd:"" help:"Download and decrypt a recipient's reports without a browser."`
	OpenAPI openAPICommand `cmd:"" name:"openapi" help:"Print the API's OpenAPI document."`
}

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "letterlock:", printable.Message(err.Error()))
		os.Exit(1)
	}
}

func run() error {
	if err := cleanEnvironment(); err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// A second signal ends the process at once.
	context.AfterFunc(ctx, stop)
	return kong.Parse(&commands{},
		kong.Name("letterlock"),
		kong.Description("A whistleblowing platform whose server cannot read what it stores."),
		kong.Vars{"version": "letterlock " + version},
		kong.DefaultEnvars("LETTERLOCK"),
		kong.BindTo(ctx, (*context.Context)(nil)),
		kong.ShortUsageOnError(),
	).Run()
}
