// Package site holds the rules for a site's settings, channels and questionnaires.
package site

import (
	"context"
	"slices"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/questionnaire"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

// Limits on texts, in characters for each language.
const (
	MaxTitle     = 300
	MaxParagraph = 10_000
)

// Service carries out the operations on a site.
type Service struct {
	DB *store.DB

	hosts hostCache
}

// Describe returns what any visitor may know, in the languages that they read. The API keeps the reply for a few seconds.
func (s *Service) Describe(ctx context.Context, visitor account.Visitor, audience questionnaire.Audience) (wire.Site, error) {
	return store.Query(ctx, s.DB, visitor.Site, func(tx *store.Tx) (wire.Site, error) {
		site, err := tx.Site()
		if err != nil {
			return wire.Site{}, err
		}
		logoVersion, err := logoVersion(tx)
		if err != nil {
			return wire.Site{}, err
		}
		signedList, err := tx.SignedList()
		if err != nil {
			return wire.Site{}, err
		}
		onion, err := tx.Onion()
		if err != nil {
			return wire.Site{}, err
		}
		channels, err := publicChannels(tx)
		if err != nil {
			return wire.Site{}, err
		}
		described := wire.Site{
			Settings: site.Settings, NodeSalt: site.NodeSalt, Profile: site.Profile, SignedList: signedList,
			Time: tx.Now.Truncate(time.Second), Channels: channels, Languages: site.Languages, HasLogo: logoVersion != "", LogoVersion: logoVersion,
			OnionAddress: onion.Address, OverTor: visitor.Transport == wire.OverTor, OnionOnly: slices.Contains(onion.Roles, account.RoleWhistleblower),
		}
		err = adapt(tx, &described, audience)
		return described, err
	})
}
