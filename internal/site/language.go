package site

import (
	"context"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/questionnaire"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

const (
	maxWordedLanguages = 30
	maxReworded        = 2000
	maxMessageLength   = 2000
	// maxLoggedKeys is how many reworded strings an entry of the audit log names.
	maxLoggedKeys = 5
)

var (
	messageKey = regexp.MustCompile(`^[a-z][\w.]{0,99}$`)

	errBadLanguage    = fault.New(fault.Invalid, "invalid", "A language must be a tag such as en or pt-BR.")
	errBadWording     = fault.New(fault.Invalid, "invalid", "Each string needs a key such as home.start, and 1 to %d characters.", maxMessageLength)
	errTooMuchWording = fault.New(fault.TooLarge, "too_large", "A site can reword %d strings in each of %d languages.", maxReworded, maxWordedLanguages).
				Because("wording", nil)
)

// adapt narrows a site's texts, and adds the rest of what depends on language.
func adapt(tx *store.Tx, site *wire.Site, audience questionnaire.Audience) (err error) {
	for _, field := range textsOf(site.Settings) {
		audience.Narrow(field.text)
	}
	for _, channel := range site.Channels {
		audience.Narrow(channel.Name, channel.Description)
		audience.NarrowAll(channel.Questionnaire)
	}
	if site.LanguagesOff, err = tx.LanguagesOff(); err != nil {
		return err
	}
	worded, err := tx.WordedLanguages()
	site.Wording = map[string]wire.Wording{}
	for _, language := range worded {
		if err == nil && audience.Reads(language) {
			site.Wording[language], err = tx.Wording(language)
		}
	}
	return err
}

// LanguageChoices returns the languages that are switched off.
func (s *Service) LanguageChoices(ctx context.Context, caller account.Staff) (wire.VersionedLanguageChoices, error) {
	off, err := inspect(ctx, s, caller, (*store.Tx).LanguagesOff)
	if err != nil {
		return wire.VersionedLanguageChoices{}, err
	}
	current, err := versionOf(sorted(off))
	return wire.VersionedLanguageChoices{LanguageChoices: wire.LanguageChoices{LanguagesOff: off}, Versioned: current}, err
}

// SaveLanguageChoices switches languages off, and all others on.
func (s *Service) SaveLanguageChoices(ctx context.Context, caller account.Staff, in wire.VersionedLanguageChoices) error {
	return s.administer(ctx, caller, "site_changed", func(tx *store.Tx) (string, error) {
		if slices.ContainsFunc(in.LanguagesOff, func(tag string) bool { return !fault.IsLanguageTag(tag) }) {
			return "", errBadLanguage
		}
		stored, err := tx.LanguagesOff()
		if err != nil {
			return "", err
		}
		if err := checkSave(in.Versioned, sorted(stored), sorted(in.LanguagesOff)); err != nil {
			return "", err
		}
		switched := append(missingFrom(stored, in.LanguagesOff, "off:"), missingFrom(in.LanguagesOff, stored, "on:")...)
		return strings.Join(switched, ", "), tx.SaveLanguagesOff(in.LanguagesOff)
	})
}

// missingFrom returns the tags that known lacks, each after a prefix.
func missingFrom(known, tags []string, prefix string) (missing []string) {
	for _, tag := range tags {
		if !slices.Contains(known, tag) {
			missing = append(missing, prefix+tag)
		}
	}
	return missing
}

// Wording returns what the site has reworded in a language.
func (s *Service) Wording(ctx context.Context, caller account.Staff, language string) (wire.VersionedWording, error) {
	wording, err := inspect(ctx, s, caller, func(tx *store.Tx) (wire.Wording, error) { return wordingIn(tx, language) })
	if err != nil {
		return wire.VersionedWording{}, err
	}
	current, err := versionOf(wording)
	return wire.VersionedWording{Wording: wording, Versioned: current}, err
}

func wordingIn(tx *store.Tx, language string) (wire.Wording, error) {
	if !fault.IsLanguageTag(language) {
		return nil, errBadLanguage
	}
	wording, err := tx.Wording(language)
	if errors.Is(err, fault.NotFound) {
		return wire.Wording{}, nil
	}
	return wording, err
}

// SaveWording replaces all that the site has reworded in a language. Only the client knows the keys and their placeholders.
func (s *Service) SaveWording(ctx context.Context, caller account.Staff, language string, in wire.VersionedWording) error {
	return s.administer(ctx, caller, "wording_changed", func(tx *store.Tx) (string, error) {
		stored, err := wordingIn(tx, language)
		if err != nil {
			return "", err
		}
		for key, message := range in.Wording {
			if !messageKey.MatchString(key) || strings.TrimSpace(message) == "" || utf8.RuneCountInString(message) > maxMessageLength {
				return "", errBadWording
			}
		}
		if err := checkSave(in.Versioned, stored, in.Wording); err != nil {
			return "", err
		}
		if err := tx.SaveWording(language, in.Wording); err != nil {
			return "", err
		}
		worded, err := tx.WordedLanguages()
		if len(in.Wording) > maxReworded || len(worded) > maxWordedLanguages {
			return "", errTooMuchWording
		}
		return language + ": " + rewordedKeys(stored, in.Wording), err
	})
}

// rewordedKeys names the first few strings that differ, for the audit log.
func rewordedKeys(stored, next wire.Wording) string {
	all := maps.Clone(stored)
	maps.Copy(all, next)
	keys := slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(key string) bool { return stored[key] == next[key] })
	if len(keys) > maxLoggedKeys {
		keys = append(keys[:maxLoggedKeys], "…")
	}
	return strings.Join(keys, ", ")
}
