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
	// ChannelID defaults to the first channel that is open.
	ChannelID wire.ChannelID
	// RecipientIDs defaults to all of the channel's recipients.
	RecipientIDs []wire.UserID
	Answers      map[string]any
	Files        []Attachment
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
	recipients, pins, err := c.channelKeys(site, channel)
	if err != nil {
		return nil, err
	}
	sealed, key, err := newWhistleblower(site)
	if err != nil {
		return nil, err
	}
	request := &sealed.Request
	request.ChannelID, request.QuestionnaireVersion = channel.ID, channel.QuestionnaireVersion
	for _, recipient := range channel.Recipients {
		request.RecipientIDs = append(request.RecipientIDs, recipient.ID)
	}
	writer := author{c, key, request.ID}
	for _, attachment := range draft.Files {
		file, err := writer.upload(ctx, attachment, recipients)
		if err != nil {
			return nil, err
		}
		request.Files = append(request.Files, file)
	}
	request.EncAnswers, err = key.SealAnswers(request.ID, draft.Answers, cmp.Or(pins...), append(recipients, key.Public()), c.serverTime())
	return sealed, err
}

// CheckChannel fails as [Client.Seal] would over the keys of channel's recipients,
// so that a person can learn of it before they write their report.
func (c *Client) CheckChannel(site wire.Site, channel wire.Channel) error {
	_, _, err := c.channelKeys(site, channel)
	return err
}

func (c *Client) channelKeys(site wire.Site, channel wire.Channel) ([]*protocol.PublicKey, []protocol.Fingerprint, error) {
	pins, err := c.linkPins()
	if err != nil {
		return nil, nil, err
	}
	approved, err := verify(site, pins)
	if err != nil {
		return nil, nil, err
	}
	keys, err := approved.recipientKeys(channel.Recipients, channel.ID)
	return keys, pins, err
}

// channel returns the draft's channel with only its chosen recipients.
func (d Draft) channel(site wire.Site) (wire.Channel, error) {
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
