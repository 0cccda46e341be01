package client

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"letterlock/protocol"
	"letterlock/wire"
)

// ErrUnverified means that the client has a site key's fingerprint, and that the
// site does not show a current list, signed by that key, with the keys to encrypt to.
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

// approval is a verified list. With no pin there is none, and keys are taken on trust.
type approval struct{ list *protocol.List }

func verify(site wire.Site, pins []protocol.Fingerprint) (approval, error) {
	if len(pins) == 0 {
		return approval{}, nil
	}
	signed := site.SignedList
	if signed == nil {
		return approval{}, fmt.Errorf("%w: it has no signed list", ErrUnverified)
	}
	key, err := protocol.ParsePublicKey(signed.SiteKey)
	if err != nil || slices.ContainsFunc(pins, func(pin protocol.Fingerprint) bool { return pin != key.Fingerprint() }) {
		return approval{}, fmt.Errorf("%w: its site key is not the expected one", ErrUnverified)
	}
	list, err := key.VerifyList(signed.Document, signed.Signature)
	if err != nil {
		return approval{}, fmt.Errorf("%w: %w", ErrUnverified, err)
	}
	// The server's clock alone would let it show an old list for ever.
	if site.Time.After(list.ExpiresAt) || time.Now().After(list.ExpiresAt) {
		return approval{}, fmt.Errorf("%w: its signed list expired on %s, and this computer's date is %s",
			ErrUnverified, list.ExpiresAt.Format(time.DateOnly), time.Now().Format(time.DateOnly))
	}
	return approval{&list}, nil
}

// approval verifies the site's list against the link's key and the one that the session remembers.
func (s *Session) approval(ctx context.Context, report wire.Report) (approval, error) {
	pins, err := s.client.linkPins()
	if err != nil {
		return approval{}, err
	}
	if len(pins) == 0 || !s.isWhistleblower() {
		remembered, err := s.rememberedPin(report)
		if err != nil {
			return approval{}, fmt.Errorf("%w: the remembered site key is %w", ErrUnverified, err)
		}
		if remembered != "" {
			pins = append(pins, remembered)
		}
	}
	if len(pins) == 0 {
		return approval{}, nil
	}
	site, err := s.client.Site(ctx)
	if err != nil {
		return approval{}, err
	}
	return verify(site, pins)
}

func (s *Session) rememberedPin(report wire.Report) (protocol.Fingerprint, error) {
	if s.isWhistleblower() {
		return s.Key.PinnedSiteKey(report.EncAnswers, report.ID)
	}
	if s.encOwnData == "" {
		return "", nil
	}
	var own protocol.OwnData
	_, err := s.Key.Open(s.encOwnData, protocol.AccountPlace(protocol.KindOwnData), s.Key.Public(), &own)
	return own.SiteKey, err
}

func (s *Session) recipientKeys(ctx context.Context, report wire.Report, recipients []wire.Reader) ([]*protocol.PublicKey, error) {
	approved, err := s.approval(ctx, report)
	if err != nil {
		return nil, err
	}
	return approved.recipientKeys(recipients, "")
}

// recipientKeys returns the keys of recipients who are approved, and if channel is not empty, for that channel.
func (a approval) recipientKeys(recipients []wire.Reader, channel wire.ChannelID) ([]*protocol.PublicKey, error) {
	keys := make([]*protocol.PublicKey, len(recipients))
	for i, recipient := range recipients {
		key, err := protocol.ParsePublicKey(recipient.PublicKey)
		if err != nil {
			return nil, fmt.Errorf("a reader's public key: %w", err)
		}
		keys[i] = key
		if a.list == nil {
			continue
		}
		person := protocol.NewListedPerson(string(recipient.ID), recipient.Name, string(wire.RoleRecipient), key)
		if !slices.Contains(a.list.People, person) ||
			(channel != "" && !slices.Contains(a.list.Channel(string(channel)).Recipients, person.Fingerprint)) {
			return nil, fmt.Errorf("%w: the key of %q is not on its signed list", ErrUnverified, recipient.Name)
		}
	}
	return keys, nil
}
