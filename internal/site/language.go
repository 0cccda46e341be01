package site

import (
	"context"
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
	audience.Narrow(site.Headline, site.Intro, site.Footer, site.Privacy)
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

// SaveLanguageChoices switches languages off, and all others on.
func (s *Service) SaveLanguageChoices(ctx context.Context, caller account.Staff, in wire.LanguageChoices) error {
	return s.administer(ctx, caller, "site_changed", func(tx *store.Tx) (string, error) {
		if slices.ContainsFunc(in.LanguagesOff, func(tag string) bool { return !fault.IsLanguageTag(tag) }) {
			return "", errBadLanguage
		}
		return "", tx.SaveLanguagesOff(in.LanguagesOff)
	})
}

// SaveWording replaces all that the site has reworded in a language. Only the client knows the keys and their placeholders.
func (s *Service) SaveWording(ctx context.Context, caller account.Staff, language string, in wire.Wording) error {
	return s.administer(ctx, caller, "wording_changed", func(tx *store.Tx) (string, error) {
		if !fault.IsLanguageTag(language) {
			return "", errBadLanguage
		}
		for key, message := range in {
			if !messageKey.MatchString(key) || strings.TrimSpace(message) == "" || utf8.RuneCountInString(message) > maxMessageLength {
				return "", errBadWording
			}
		}
		if err := tx.SaveWording(language, in); err != nil {
			return "", err
		}
		worded, err := tx.WordedLanguages()
		if len(in) > maxReworded || len(worded) > maxWordedLanguages {
			return "", errTooMuchWording
		}
		return language, err
	})
}
