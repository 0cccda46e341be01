package site

import (
	"cmp"
	"context"
	"maps"
	"strings"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

const maxPrivacyNotice = 30_000

// siteText is one of the texts in a site's settings, under the name of its field.
type siteText struct {
	name      string
	text      wire.Text
	maxLength int
}

// textsOf lists the same fields in the same order for any settings.
func textsOf(settings wire.Settings) []siteText {
	blocks := cmp.Or(settings.HomeBlocks, &wire.HomeBlocks{})
	return []siteText{
		{"headline", settings.Headline, MaxTitle},
		{"intro", settings.Intro, MaxParagraph},
		{"readers", blocks.Readers, MaxParagraph},
		{"scope", blocks.Scope, MaxParagraph},
		{"retaliation", blocks.Retaliation, MaxParagraph},
		{"elsewhere", blocks.Elsewhere, MaxParagraph},
		{"footer", settings.Footer, MaxParagraph},
		{"privacy", settings.Privacy, maxPrivacyNotice},
	}
}

// Settings returns the site's name and texts in all their languages.
func (s *Service) Settings(ctx context.Context, caller account.Staff) (wire.VersionedSettings, error) {
	site, err := inspect(ctx, s, caller, (*store.Tx).Site)
	if err != nil {
		return wire.VersionedSettings{}, err
	}
	current, err := versionOf(site.Settings)
	return wire.VersionedSettings{Settings: site.Settings, Versioned: current}, err
}

// SaveSettings replaces the site's name and texts. The home page's blocks stay unless it names them.
func (s *Service) SaveSettings(ctx context.Context, caller account.Staff, in wire.VersionedSettings) error {
	return s.administer(ctx, caller, "site_changed", func(tx *store.Tx) (string, error) {
		next := in.Settings
		next.Name = strings.TrimSpace(next.Name)
		if err := checkSettings(next); err != nil {
			return "", err
		}
		site, err := tx.Site()
		if err != nil {
			return "", err
		}
		stored := site.Settings
		next.HomeBlocks = withoutEmptyBlocks(cmp.Or(next.HomeBlocks, stored.HomeBlocks))
		if err := checkSave(in.Versioned, stored, next); err != nil {
			return "", err
		}
		site.Settings = next
		return changedSettings(stored, next), tx.SaveSite(site)
	})
}

func checkSettings(settings wire.Settings) error {
	if err := fault.CheckLine("name", settings.Name); err != nil {
		return err
	}
	for _, field := range textsOf(settings) {
		if err := fault.CheckText(field.name, field.text, field.maxLength); err != nil {
			return err
		}
	}
	return checkAccent(settings.Accent)
}

// withoutEmptyBlocks gives blocks without any text one stored form, and so one version.
func withoutEmptyBlocks(blocks *wire.HomeBlocks) *wire.HomeBlocks {
	if blocks == nil || len(blocks.Readers)+len(blocks.Scope)+len(blocks.Retaliation)+len(blocks.Elsewhere) == 0 {
		return nil
	}
	return blocks
}

// changedSettings names the fields that differ, for the audit log.
func changedSettings(stored, next wire.Settings) string {
	var names []string
	if stored.Name != next.Name {
		names = append(names, "name")
	}
	if stored.Accent != next.Accent {
		names = append(names, "accent")
	}
	before := textsOf(stored)
	for i, field := range textsOf(next) {
		if !maps.Equal(before[i].text, field.text) {
			names = append(names, field.name)
		}
	}
	return strings.Join(names, ", ")
}
