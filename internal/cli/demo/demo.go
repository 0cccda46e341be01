// Package demo fills a new site with accounts and invented reports, through the
// API and with real keys, as people would.
package demo

import (
	"context"
	"fmt"
	"strings"

	"letterlock/client"
	"letterlock/internal/account"
	"letterlock/internal/site"
	"letterlock/wire"
)

// Details is what a person needs in order to sign in to the demo.
type Details struct {
	// Password is every account's.
	Password string
	Users    []wire.UserDetails
	Receipts []Receipt
}

// Receipt opens one sample report.
type Receipt struct {
	Receipt string
	Title   string
}

// accessDays outlasts the three months that feedback may take.
const accessDays = 120

var staff = []wire.UserDetails{
	{Username: "editor", Name: "Investigations editor", Role: wire.RoleRecipient},
	{Username: "counsel", Name: "Legal counsel", Role: wire.RoleRecipient},
	{Username: "custodian", Name: "Identity custodian", Role: wire.RoleCustodian},
}

// Fill claims the first admin of the new site behind c, and adds the rest.
func Fill(ctx context.Context, c *client.Client, defaultPassword string) (Details, error) {
	details, err := addStaff(ctx, c, defaultPassword)
	if err != nil {
		return details, err
	}
	details.Receipts, err = sendSamples(ctx, c, details.Password)
	return details, err
}

func addStaff(ctx context.Context, c *client.Client, defaultPassword string) (Details, error) {
	details := Details{
		Password: account.NewDefaultPassword(),
		Users:    append([]wire.UserDetails{{Username: site.FirstAdmin, Role: wire.RoleAdmin}}, staff...),
	}
	sessions := map[string]*client.Session{}
	for _, user := range details.Users {
		if admin, ok := sessions[site.FirstAdmin]; ok {
			if _, err := admin.CreateUser(ctx, user); err != nil {
				return details, fmt.Errorf("create %s: %w", user.Username, err)
			}
		}
		session, err := c.SignIn(ctx, user.Username, defaultPassword)
		if err == nil {
			err = session.SetPassword(ctx, details.Password)
		}
		if err != nil {
			return details, fmt.Errorf("claim %s: %w", user.Username, err)
		}
		sessions[user.Username] = session
	}
	settings := wire.Settings{Name: "Letterlock demo", Footer: wire.Text{"en": "This is a demo. Do not send anything real."}}
	if err := sessions[site.FirstAdmin].Call(ctx, "PUT /admin/site", settings, nil); err != nil {
		return details, err
	}
	return details, guardIdentities(ctx, sessions[site.FirstAdmin], sessions["custodian"].User.ID)
}

func sendSamples(ctx context.Context, c *client.Client, password string) ([]Receipt, error) {
	editor, err := c.SignIn(ctx, "editor", password)
	if err != nil {
		return nil, err
	}
	var receipts []Receipt
	for _, sample := range samples {
		receipt, err := sample.send(ctx, c, editor)
		if err != nil {
			return nil, fmt.Errorf("send a sample report: %w", err)
		}
		receipts = append(receipts, Receipt{receipt, sample.summary})
	}
	return receipts, nil
}

func guardIdentities(ctx context.Context, admin *client.Session, custodian wire.UserID) error {
	var list wire.AdminChannels
	if err := admin.Call(ctx, "GET /admin/channels", nil, &list); err != nil {
		return err
	}
	channel := list.Channels[0]
	channel.CustodianIDs, channel.AccessDays = []wire.UserID{custodian}, accessDays
	return admin.Call(ctx, "PUT /admin/channels/"+string(channel.ID), channel.ChannelDetails, nil)
}

func (s sample) send(ctx context.Context, c *client.Client, recipient *client.Session) (receipt string, err error) {
	draft := client.Draft{Answers: map[string]any{
		"summary": s.summary, "description": s.description, "when_where": s.whenWhere, "source": s.source,
	}}
	if s.fileName != "" {
		draft.Files = []client.Attachment{{Name: s.fileName, Type: "text/plain", Content: strings.NewReader(s.file)}}
	}
	sealed, err := c.Submit(ctx, draft)
	if err != nil {
		return "", err
	}
	whistleblower, err := c.SignInByReceipt(ctx, sealed.Receipt)
	if err != nil {
		return "", err
	}
	for i, text := range s.conversation {
		speaker := []*client.Session{recipient, whistleblower}[i%2]
		if err := speaker.Comment(ctx, sealed.Request.ID, text); err != nil {
			return "", err
		}
	}
	return sealed.Receipt, recipient.Label(ctx, sealed.Request.ID, s.label)
}
