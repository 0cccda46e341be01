package main

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"os/exec"
	"path/filepath"
	"strings"

	"letterlock/internal/server"
	"letterlock/internal/server/api"
	"letterlock/internal/server/onion"
	"letterlock/internal/textfile"
	"letterlock/wire"
)

type onionFlags struct {
	Onion           bool   `group:"Onion service" help:"Give every site an onion address, through the system's tor."`
	Torrc           string `group:"Onion service" type:"existingfile" placeholder:"FILE" help:"More settings for that tor, such as bridges."`
	TorControl      string `group:"Onion service" placeholder:"ADDRESS" help:"Use a running tor instead, at 127.0.0.1:PORT or unix:PATH."`
	TorPasswordFile string `group:"Onion service" type:"existingfile" placeholder:"FILE" help:"Holds that control port's password. Without it, tor's cookie is used."`
	OnionListen     string `group:"Onion service" default:"127.0.0.1:0" placeholder:"IP:PORT" help:"The loopback address to which tor brings visitors (any free port)."`
}

// setUpOnion runs once the first site exists, and before the server serves.
func (f onionFlags) setUpOnion(ctx context.Context, app *server.Server, data string) error {
	if !f.Onion {
		if f.Torrc+f.TorControl+f.TorPasswordFile != "" {
			return errors.New("--torrc, --tor-control and --tor-password-file need --onion")
		}
		app.Oversight.Watch(onion.Unserved(app.Sites.DB))
		return nil
	}
	tor, err := f.tor(data)
	if err != nil {
		return err
	}
	if !isLoopbackPort(f.OnionListen) {
		return errors.New("--onion-listen must be a loopback address such as 127.0.0.1:8081, since whoever reaches it counts as using Tor")
	}
	listener, err := listen(ctx, f.OnionListen, "--onion-listen")
	if err != nil {
		return err
	}
	service := &onion.Service{Sites: app.Sites, Tor: tor, Target: listener.Addr().String()}
	app.Accounts.ServesOnion = true
	app.Listen(listener, api.Over(wire.OverTor, app.Handler()))
	app.RunInBackground(service.Run)
	app.Oversight.Watch(service.Health)
	return nil
}

func (f onionFlags) tor(data string) (onion.Tor, error) {
	switch {
	case f.TorControl == "" && f.TorPasswordFile != "":
		return nil, errors.New("--tor-password-file needs --tor-control")
	case f.TorControl == "":
		program, err := exec.LookPath("tor")
		if err != nil {
			return nil, errors.New("--onion needs tor: install it (apt install tor), or name a running one with --tor-control")
		}
		return onion.OwnTor{Program: program, Dir: filepath.Join(data, "tor"), Torrc: f.Torrc}, nil
	case f.Torrc != "":
		return nil, errors.New("--torrc is for a tor that the server starts, so it does not go with --tor-control")
	case !strings.HasPrefix(f.TorControl, "unix:") && !isLoopbackPort(f.TorControl):
		return nil, errors.New("--tor-control must be 127.0.0.1:PORT or unix:PATH, since the onion keys cross it unencrypted")
	case f.TorPasswordFile == "":
		return onion.RunningTor{Control: f.TorControl}, nil
	}
	password, err := textfile.ReadSecret(f.TorPasswordFile)
	if err != nil {
		return nil, fmt.Errorf("--tor-password-file: %w", err)
	}
	return onion.RunningTor{Control: f.TorControl, Password: password}, nil
}

func isLoopbackPort(text string) bool {
	address, err := netip.ParseAddrPort(text)
	return err == nil && address.Addr().IsLoopback()
}
