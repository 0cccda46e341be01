package client

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"letterlock/protocol"
	"letterlock/wire"
)

// ErrUnverified means that a key to encrypt to has failed its check. Either the client has a site key's fingerprint,
// and the site does not show a current list, signed by that key, that has the key. Or it is not the key that signed the
// report's answers.
var ErrUnverified = errors.New("the site's keys cannot be verified, so nothing was sent")

var siteKeyFingerprint = regexp.MustCompile(`^[0-9a-f]{64}$`)

// Pinned reports whether the site's address came with a site key.
func (c *Client) Pinned() bool { return c.fragment != "" }

// linkPins takes any fragment for an attempt at a pin, so that a mangled link does not pass for a plain one.
func (c *Client) linkPins() ([]protocol.Fingerprint, error) {
	if !c.Pinned() {
		return nil, nil
	}
	fields, _ := url.ParseQuery(strings.ToLower(c.fragment))
	fingerprint := strings.ReplaceAll(fields.Get("key"), " ", "")
	if !siteKeyFingerprint.MatchString(fingerprint) {
		return nil, fmt.Errorf("%w: the link must end in #key= and 64 hex digits", ErrUnverified)
	}
	return []protocol.Fingerprint{protocol.Fingerprint(fingerprint)}, nil
}

// staffPins returns the site keys that a member of staff came by and remembers. The list must be signed by both.
func (s *Session) staffPins() ([]protocol.Fingerprint, error) {
	pins, err := s.client.linkPins()
	if err != nil || s.encOwnData == "" {
		return pins, err
	}
	var own protocol.OwnData
	if _, err := s.Key.Open(s.encOwnData, protocol.AccountPlace(protocol.KindOwnData), s.Key.Public(), &own); err != nil {
		return nil, unreadablePin(err)
	}
	if own.SiteKey != "" {
		pins = append(pins, own.SiteKey)
	}
	return pins, nil
}

// whistleblowerPins returns the site key of the link, or else the one that they signed with their answers.
func (s *Session) whistleblowerPins(report wire.Report) ([]protocol.Fingerprint, error) {
	if s.client.Pinned() || s.Key == nil {
		return s.client.linkPins()
	}
	pin, err := s.Key.PinnedSiteKey(report.EncAnswers, report.ID)
	if err != nil {
		return nil, unreadablePin(err)
	}
	if pin == "" {
		return nil, nil
	}
	return []protocol.Fingerprint{pin}, nil
}

func unreadablePin(cause error) error {
	return fmt.Errorf("%w: the remembered site key is %w", ErrUnverified, cause)
}

// trust is what one operation knows of the site key. With no pin, the staff's keys are taken on the server's word.
type trust struct {
	client *Client
	pins   []protocol.Fingerprint
	// badPin is set for a pin that is mangled or does not open, and so matches nothing.
	badPin error
	// site is fetched when it is first needed.
	site *wire.Site
	// shownList verifies the list of that site, once for all the keys that are looked up in it.
	shownList func() (protocol.List, error)
}

func (c *Client) newTrust(pins []protocol.Fingerprint, badPin error) *trust {
	t := &trust{client: c, pins: pins, badPin: badPin}
	t.shownList = sync.OnceValues(func() (protocol.List, error) { return t.verifyList(t.site.SignedList) })
	return t
}

func (t *trust) isPinned() bool { return len(t.pins) > 0 || t.badPin != nil }

// verifyList returns a list that the pinned key signed, whether or not it has expired.
func (t *trust) verifyList(signed *wire.SignedList) (protocol.List, error) {
	if signed == nil {
		return protocol.List{}, fmt.Errorf("%w: it has no signed list", ErrUnverified)
	}
	key, err := protocol.ParsePublicKey(signed.SiteKey)
	if err != nil || slices.ContainsFunc(t.pins, func(pin protocol.Fingerprint) bool { return pin != key.Fingerprint() }) {
		return protocol.List{}, fmt.Errorf("%w: its site key is not the expected one", ErrUnverified)
	}
	list, err := key.VerifyList(signed.Document, signed.Signature)
	if err != nil {
		return protocol.List{}, fmt.Errorf("%w: %w", ErrUnverified, err)
	}
	return list, nil
}

func (t *trust) fetchSite(ctx context.Context) error {
	if t.site != nil {
		return nil
	}
	site, err := t.client.Site(ctx)
	if err == nil {
		t.site = &site
	}
	return err
}

// current returns the keys that may be encrypted to now.
func (t *trust) current(ctx context.Context) (approval, error) {
	if !t.isPinned() || t.badPin != nil {
		return approval{}, t.badPin
	}
	if err := t.fetchSite(ctx); err != nil {
		return approval{}, err
	}
	list, err := t.shownList()
	if err != nil {
		return approval{}, err
	}
	// The server's clock alone would let it show an old list for ever.
	if t.site.Time.After(list.ExpiresAt) || time.Now().After(list.ExpiresAt) {
		return approval{}, fmt.Errorf("%w: its signed list expired on %s, and this computer's date is %s",
			ErrUnverified, list.ExpiresAt.Format(time.DateOnly), time.Now().Format(time.DateOnly))
	}
	return approval{&list}, nil
}

// onceApproved reports whether the pinned site key has ever approved a recipient's key under their name.
func (t *trust) onceApproved(ctx context.Context, s *Session, author wire.Reader) (bool, error) {
	if !t.isPinned() {
		return true, nil
	}
	key := parseOrNil(author.PublicKey)
	// A bad pin leaves no pins, and approves nobody.
	if key == nil || len(t.pins) == 0 {
		return false, nil
	}
	person := protocol.NewListedPerson(string(author.ID), author.Name, string(wire.RoleRecipient), key)
	isOn := func(list protocol.List, err error) bool { return err == nil && slices.Contains(list.People, person) }
	if err := t.fetchSite(ctx); err != nil {
		return false, err
	}
	if isOn(t.shownList()) {
		return true, nil
	}
	var former wire.SignedList
	route := fmt.Sprintf("GET /former-lists/%s/%s/%s", url.PathEscape(string(t.pins[0])), person.Fingerprint, person.NameSHA256)
	// A refusal leaves this one author unverified, and hides nothing else.
	err := s.Call(ctx, route, nil, &former)
	if _, isRefusal := errors.AsType[*wire.Problem](err); err != nil && !isRefusal {
		return false, err
	}
	return isOn(t.verifyList(&former)), nil
}

func parseOrNil(armored string) *protocol.PublicKey {
	key, err := protocol.ParsePublicKey(armored)
	if err != nil {
		return nil
	}
	return key
}

// approval is a verified, current list. With no pin it has none, and approves everything.
type approval struct{ list *protocol.List }

// keys returns the keys of staff who are approved in a role. Every key of a colleague that is encrypted to passes here.
func (a approval) keys(staff []wire.Reader, role wire.Role) ([]*protocol.PublicKey, error) {
	keys := make([]*protocol.PublicKey, len(staff))
	for i, user := range staff {
		key, err := protocol.ParsePublicKey(user.PublicKey)
		if err != nil {
			return nil, fmt.Errorf("a reader's public key: %w", err)
		}
		person := protocol.NewListedPerson(string(user.ID), user.Name, string(role), key)
		if a.list != nil && !slices.Contains(a.list.People, person) {
			return nil, notListed(user)
		}
		keys[i] = key
	}
	return keys, nil
}

// checkChannel fails unless staff are approved in a role for a channel, and there are some if the list has any.
func (a approval) checkChannel(id wire.ChannelID, staff []wire.Reader, role wire.Role) error {
	keys, err := a.keys(staff, role)
	if a.list == nil || err != nil {
		return err
	}
	channel := a.list.Channel(string(id))
	listed := channel.Recipients
	if role == wire.RoleCustodian {
		listed = channel.Custodians
	}
	if len(staff) == 0 && len(listed) > 0 {
		return fmt.Errorf("%w: its signed list has %ss for this channel, and it shows none", ErrUnverified, role)
	}
	for i, key := range keys {
		if !slices.Contains(listed, key.Fingerprint()) {
			return notListed(staff[i])
		}
	}
	return nil
}

// hasCustodians reports whether any channel on the list has custodians.
func (a approval) hasCustodians() bool {
	return a.list != nil && slices.ContainsFunc(a.list.Channels, func(c protocol.ListedChannel) bool { return len(c.Custodians) > 0 })
}

func notListed(user wire.Reader) error {
	return fmt.Errorf("%w: the key of %q is not on its signed list", ErrUnverified, user.Name)
}
