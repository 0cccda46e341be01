package site

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/base64"
	"errors"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/questionnaire"
	"letterlock/internal/storage/store"
	"letterlock/internal/typed"
	"letterlock/protocol"
	"letterlock/wire"
)

// FirstAdmin is the username of the account that a new site starts with.
const FirstAdmin = "admin"

const (
	// DefaultAccessDays is how long a receipt works after the last visit.
	DefaultAccessDays    = 15
	defaultRetentionDays = 365
)

// New returns a site with fresh secrets and nothing in it.
func New() store.Site {
	random := make([]byte, 48)
	rand.Read(random)
	return store.Site{
		Settings:        wire.Settings{Name: "Letterlock"},
		NodeSalt:        base64.StdEncoding.EncodeToString(random[:16]),
		Secret:          random[16:],
		DefaultPassword: account.NewDefaultPassword(),
		Security:        wire.Security{Profile: protocol.Classic},
	}
}

// Choices are an operator's choices for a new site. The zero value takes the defaults.
type Choices struct {
	DefaultPassword string
	Profile         protocol.Profile
	// Hosts are parsed host names.
	Hosts []string
}

// Create sets up a site with one channel and one admin, unless it exists. It
// returns the new site's default password, generated if none is given, or "".
func (s *Service) Create(ctx context.Context, id store.SiteID, choices Choices) (string, error) {
	return store.Change(ctx, s.DB, id, func(tx *store.Tx) (string, error) {
		if _, err := tx.Site(); !errors.Is(err, fault.NotFound) {
			return "", err
		}
		site := New()
		site.DefaultPassword, site.Profile = cmp.Or(typed.Trim(choices.DefaultPassword), site.DefaultPassword), cmp.Or(choices.Profile, site.Profile)
		if err := tx.SaveSite(site); err != nil {
			return "", err
		}
		if err := addHosts(tx, id, choices.Hosts); err != nil {
			return "", err
		}
		if err := addFirstChannel(tx); err != nil {
			return "", err
		}
		_, err := account.AddUser(tx, wire.UserDetails{Username: FirstAdmin, Name: "Admin", Role: wire.RoleAdmin})
		return site.DefaultPassword, err
	})
}

func addFirstChannel(tx *store.Tx) error {
	if err := tx.SaveQuestionnaire(protocol.NewID[wire.QuestionnaireID](), questionnaire.Default()); err != nil {
		return err
	}
	_, err := SaveChannel(tx, protocol.NewID[wire.ChannelID](), wire.ChannelDetails{
		Name: questionnaire.DefaultChannelName(), ChooseRecipients: true, AskIdentity: true,
		AccessDays: DefaultAccessDays, RetentionDays: defaultRetentionDays,
	})
	return err
}
