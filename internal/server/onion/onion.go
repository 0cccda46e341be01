// Package onion keeps every site reachable at an onion address of its own, through tor's control
// port. It trusts that tor with the sites' onion keys, which are otherwise only in the database.
package onion

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net/textproto"
	"regexp"
	"strings"
	"sync"
	"time"

	"letterlock/internal/fault"
	"letterlock/internal/site"
	"letterlock/internal/storage/store"
)

const (
	lookEvery    = time.Second
	firstRetry   = 250 * time.Millisecond
	longestRetry = 30 * time.Second
	newKey       = "NEW:ED25519-V3"
)

var (
	keyShape      = regexp.MustCompile(`^ED25519-V3:[A-Za-z0-9+/=]+$`)
	errDamagedKey = errors.New("the site's onion key is damaged; restore it from a backup")
	errKeyExists  = errors.New("another server made the site's onion key first")
)

// Service publishes the sites' onion addresses.
type Service struct {
	Sites *site.Service
	Tor   Tor
	// Target is the HOST:PORT to which tor brings visitors.
	Target string

	mutex sync.Mutex
	state state
}

// state is what was last seen. Its map is never changed once it is shared.
type state struct {
	sites   map[store.SiteID]publication
	online  bool
	failure error
}

type publication struct {
	address string
	refusal error
}

func (s *Service) see(state state) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.state = state
}

// Run works until ctx ends. Whatever goes wrong with tor, it tries again, and the sites stay up.
func (s *Service) Run(ctx context.Context) error {
	for retry := firstRetry; ; retry = min(2*retry, longestRetry) {
		began := time.Now()
		err := s.Tor.use(ctx, func(c *control) error { return s.follow(ctx, c) })
		if ctx.Err() != nil {
			return nil //nolint:nilerr // being told to stop is no failure
		}
		s.see(state{failure: err})
		slog.Error("the onion service is down; trying again", "error", err)
		if time.Since(began) > longestRetry {
			retry = firstRetry
		}
		if !pause(ctx, retry) {
			return nil
		}
	}
}

// follow keeps tor's services in step with the sites for as long as tor answers.
func (s *Service) follow(ctx context.Context, c *control) error {
	published := map[store.SiteID]publication{}
	for {
		// Trouble with the database is no reason to drop visitors' circuits.
		if err := s.update(ctx, c, published); err != nil && ctx.Err() == nil {
			slog.Error("the onion addresses are not up to date", "error", err)
		}
		const question = "status/circuit-established"
		status, err := c.ask("GETINFO " + question)
		if err != nil {
			return fmt.Errorf("lost tor's control port: %w", err)
		}
		s.see(state{sites: maps.Clone(published), online: status.value(question) == "1"})
		if !pause(ctx, lookEvery) {
			return ctx.Err()
		}
	}
}

func (s *Service) update(ctx context.Context, c *control, published map[store.SiteID]publication) error {
	ids, err := s.Sites.IDs(ctx)
	if err != nil {
		return err
	}
	removed := maps.Clone(published)
	for _, id := range ids {
		delete(removed, id)
		before := published[id]
		if before.address != "" {
			continue
		}
		address, err := s.publish(ctx, c, id)
		if _, refused := errors.AsType[*textproto.Error](err); err != nil && !refused && !errors.Is(err, errDamagedKey) {
			return err
		}
		published[id] = publication{address, err}
		if err == nil {
			slog.Info("serving an onion address", "url", "http://"+address+"/", "listener", s.Target)
		} else if before.refusal == nil {
			slog.Error("a site's onion address is down", "site", id, "error", err)
		}
	}
	for id, gone := range removed {
		delete(published, id)
		if gone.address != "" {
			err = errors.Join(err, withdraw(c, gone.address))
		}
	}
	return err
}

// publish has tor serve a site's address, and make its key if it has none. Of servers that
// do so at once, the first to store its key wins, and the others serve that one.
func (s *Service) publish(ctx context.Context, c *control, id store.SiteID) (string, error) {
	key, err := store.Query(ctx, s.Sites.DB, id, (*store.Tx).OnionKey)
	switch {
	case errors.Is(err, fault.NotFound):
		key = newKey
	case err != nil:
		return "", err
	case !keyShape.MatchString(key):
		return "", errDamagedKey
	}
	added, err := c.ask("ADD_ONION %s Port=80,%s", key, s.Target)
	if err != nil {
		return "", fmt.Errorf("tor did not take the address: %w", err)
	}
	address := added.value("ServiceID") + ".onion"
	if key == newKey {
		err = s.keep(ctx, id, address, added.value("PrivateKey"))
	}
	if errors.Is(err, errKeyExists) {
		if err := withdraw(c, address); err != nil {
			return "", err
		}
		return s.publish(ctx, c, id)
	}
	if err == nil {
		err = s.Sites.AddHosts(ctx, id, address)
	}
	if err != nil {
		return "", errors.Join(err, withdraw(c, address))
	}
	return address, nil
}

func (s *Service) keep(ctx context.Context, id store.SiteID, address, key string) error {
	if !keyShape.MatchString(key) {
		return errors.New("tor made no v3 onion key")
	}
	return s.Sites.DB.Write(ctx, id, func(tx *store.Tx) error {
		if err := tx.AddOnionKey(address, key); err != nil {
			return err
		}
		if kept, err := tx.OnionKey(); err != nil || kept == key {
			return err
		}
		return errKeyExists
	})
}

func withdraw(c *control, address string) error {
	_, err := c.ask("DEL_ONION %s", strings.TrimSuffix(address, ".onion"))
	return err
}
