package site

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
)

// The operations of someone who holds the data directory, and may host many sites.

// NewID is random, so that a removed site's id, and whatever is left under it, never passes to another.
func NewID() store.SiteID { return store.SiteID(1<<32 + rand.Int64N(1<<52)) }

// Listing is one site as its operator sees it.
type Listing struct {
	ID      store.SiteID
	Name    string
	Hosts   []string
	Reports int
}

// IDs lists all sites.
func (s *Service) IDs(ctx context.Context) ([]store.SiteID, error) {
	return store.Query(ctx, s.DB, store.NoSite, (*store.Tx).SitesFrom)
}

// List describes one site.
func (s *Service) List(ctx context.Context, id store.SiteID) (Listing, error) {
	return store.Query(ctx, s.DB, id, func(tx *store.Tx) (Listing, error) {
		site, err := tx.Site()
		if err != nil {
			return Listing{}, err
		}
		hosts, err := tx.Hosts()
		if err != nil {
			return Listing{}, err
		}
		reports, err := tx.CountReports()
		return Listing{ID: id, Name: site.Settings.Name, Hosts: hosts, Reports: reports}, err
	})
}

// Find returns the site with exactly this host name, as an operator typed it, or the first site for "".
func (s *Service) Find(ctx context.Context, typed string) (store.SiteID, error) {
	if typed == "" {
		return store.FirstSite, nil
	}
	host, err := ParseHost(typed)
	if err != nil {
		return 0, err
	}
	id, err := store.Query(ctx, s.DB, store.NoSite, func(tx *store.Tx) (store.SiteID, error) { return tx.SiteNamed(host) })
	if errors.Is(err, fault.NotFound) {
		return 0, fmt.Errorf("no site has the name %s; `letterlock site list` shows them", host)
	}
	return id, err
}

// RemoveHost takes a parsed host name from a site, unless nothing could then reach the site.
func (s *Service) RemoveHost(ctx context.Context, id store.SiteID, host string) error {
	if IsOnion(host) {
		return errors.New("an onion address stays with its site")
	}
	return s.DB.Write(ctx, id, func(tx *store.Tx) error {
		if err := tx.RemoveHost(host); err != nil {
			return err
		}
		if left, err := tx.Hosts(); err != nil || len(left) > 0 || id == store.FirstSite {
			return err
		}
		return fmt.Errorf("%s is the site's only name; give it another first", host)
	})
}
