package main

import (
	"errors"

	"letterlock/client"
	"letterlock/internal/cli/remote"
	"letterlock/web"
)

// siteFlags say how to reach a site.
type siteFlags struct {
	URL   string `arg:"" help:"The site's address, whole, as it was published."`
	Socks string `placeholder:"HOST:PORT" help:"Go through this SOCKS5 proxy, such as Tor's. An .onion address needs one."`
}

func (f siteFlags) open() (*remote.Site, error) { return remote.Open(f.URL, f.Socks) }

func (f siteFlags) client() (*client.Client, error) {
	site, err := f.open()
	if err != nil {
		return nil, err
	}
	return client.New(site.Link(), site.Retrying()), nil
}

// openWithClient is for commands that are no use without the embedded client.
func (f siteFlags) openWithClient() (*remote.Site, error) {
	site, err := f.open()
	if err == nil && !web.Built() {
		err = errors.New("this binary was built without the browser client; run `make build` to add it")
	}
	return site, err
}
