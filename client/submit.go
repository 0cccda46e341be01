package client

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"letterlock/protocol"
	"letterlock/wire"
)

// Draft is a report before it is encrypted.
type Draft struct {
	// ChannelID defaults to that of Asked, or else to the first channel that is open.
	ChannelID wire.ChannelID
	// RecipientIDs defaults to all of the channel's recipients.
	RecipientIDs []wire.UserID
	Answers      map[string]any
	Files        []Attachment
	// Identity, if set, says who the whistleblower is. The channel's custodians guard it, if it has any.
	Identity *protocol.Identity
	// Asked is the channel as it was when its questions were put to the person. Those
	// are signed with the answers. If it is nil, the channel's present questions are.
	Asked *wire.Channel
}

// Sealed is an encrypted report whose files are uploaded. Sending it more than
// once stores it once, so keep it until [Client.Send] succeeds.
type Sealed struct {
	Receipt string
	Request wire.NewReport
}

// Submit seals and sends a report.
func (c *Client) Submit(ctx context.Context, draft Draft) (*Sealed, error) {
	sealed, err := c.Seal(ctx, draft)
	if err != nil {
		return nil, err
	}
	return sealed, c.Send(ctx, sealed)
}

// Send returns once the server has the report on disk.
func (c *Client) Send(ctx context.Context, sealed *Sealed) error {
	var created wire.CreatedReport
	err := c.Call(ctx, "POST /reports", sealed.Request, &created)
	// A captive portal's page must not pass for a confirmation.
	if err == nil && created.ID != sealed.Request.ID {
		return errors.New("the reply does not name this report")
	}
	return err
}

// Seal makes a receipt and a key pair, uploads the files and encrypts the answers.
func (c *Client) Seal(ctx context.Context, draft Draft) (*Sealed, error) {
	site, err := c.Site(ctx)
	if err != nil {
		return nil, err
	}
	channel, err := draft.channel(site)
	if err != nil {
		return nil, err
	}
	trusted := c.trustByLink(site)
	approved, err := trusted.approveRecipients(ctx, channel)
	if err != nil {
		return nil, err
	}
	sealed, key, err := newWhistleblower(site)
	if err != nil {
		return nil, err
	}
	request, asked := &sealed.Request, cmp.Or(draft.Asked, &channel)
	request.ChannelID, request.QuestionnaireVersion = channel.ID, asked.QuestionnaireVersion
	sent := protocol.Sent{ChannelID: string(channel.ID), QuestionnaireSHA256: asked.Questionnaire.SHA256("")}
	for _, recipient := range channel.Recipients {
		request.RecipientIDs, sent.RecipientIDs = append(request.RecipientIDs, recipient.ID), append(sent.RecipientIDs, string(recipient.ID))
	}
	w := writer{
		client: c, report: request.ID, approved: approved, key: key, side: protocol.FromWhistleblower,
		recipients: channel.Recipients, custodians: channel.Custodians,
	}
	header := protocol.Header{SiteKey: cmp.Or(trusted.pins...), Sent: &sent}
	answers, err := w.seal(ctx, newItem{kind: protocol.KindAnswers, id: protocol.ItemID(request.ID), header: header, body: draft.Answers})
	if err != nil {
		return nil, err
	}
	request.EncAnswers = answers.EncBody
	if draft.Identity != nil {
		if request.Identity, err = w.sealIdentity(ctx, channel.ID, *draft.Identity); err != nil {
			return nil, err
		}
	}
	for _, attachment := range draft.Files {
		file, err := w.upload(ctx, attachment)
		if err != nil {
			return nil, err
		}
		request.Files = append(request.Files, file)
	}
	return sealed, nil
}

// CheckChannel fails as [Client.Seal] would over the keys of channel's recipients,
// so that a person can learn of it before they write their report.
func (c *Client) CheckChannel(site wire.Site, channel wire.Channel) error {
	// With the site at hand, this makes no request.
	_, err := c.trustByLink(site).approveRecipients(context.Background(), channel)
	return err
}

func (c *Client) trustByLink(site wire.Site) *trust {
	t := c.newTrust(c.linkPins())
	t.site = &site
	return t
}

func (t *trust) approveRecipients(ctx context.Context, channel wire.Channel) (approval, error) {
	approved, err := t.current(ctx)
	if err != nil {
		return approval{}, err
	}
	return approved, approved.checkChannel(channel.ID, channel.Recipients, wire.RoleRecipient)
}

// channel returns the draft's channel with only its chosen recipients.
func (d Draft) channel(site wire.Site) (wire.Channel, error) {
	if d.Asked != nil {
		if d.ChannelID = cmp.Or(d.ChannelID, d.Asked.ID); d.ChannelID != d.Asked.ID {
			return wire.Channel{}, errors.New("the questions that were asked are another channel's")
		}
	}
	i := slices.IndexFunc(site.Channels, func(channel wire.Channel) bool {
		return channel.ID != "" && len(channel.Recipients) > 0 && (d.ChannelID == "" || d.ChannelID == channel.ID)
	})
	if i < 0 {
		return wire.Channel{}, errors.New("no such channel is open for reports")
	}
	channel := site.Channels[i]
	if len(d.RecipientIDs) == 0 {
		return channel, nil
	}
	channel.Recipients = slices.DeleteFunc(channel.Recipients, func(recipient wire.Reader) bool {
		return !slices.Contains(d.RecipientIDs, recipient.ID)
	})
	if len(channel.Recipients) != len(d.RecipientIDs) {
		return channel, errors.New("a chosen recipient is not on this channel")
	}
	return channel, nil
}

func newWhistleblower(site wire.Site) (*Sealed, *protocol.PrivateKey, error) {
	sealed := &Sealed{Receipt: protocol.NewReceipt(site.Profile)}
	secret, err := protocol.Derive(sealed.Receipt, site.NodeSalt, protocol.ReceiptLogN)
	if err != nil {
		return nil, nil, err
	}
	key, err := protocol.GenerateKey(site.Profile, site.Time)
	if err != nil {
		return nil, nil, err
	}
	sealed.Request = wire.NewReport{ID: protocol.NewID[protocol.ReportID](), ReceiptHash: secret.Hash}
	if sealed.Request.WBPublicKey, err = key.Public().Armor(); err != nil {
		return nil, nil, err
	}
	sealed.Request.WBEncPrivateKey, err = key.Lock(secret.Passphrase)
	return sealed, key, err
}
