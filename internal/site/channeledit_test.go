package site_test

import (
	"testing"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func TestAnOlderPageCannotOverwriteAChannel(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	channel := w.Channel()
	route, mine, theirs := "PUT /admin/channels/"+string(channel.ID), channel.ChannelDetails, channel.ChannelDetails
	mine.AccessDays, theirs.RecipientIDs = 99, []wire.UserID{w.UserID("second")}
	for range 2 {
		Check(w.AsAdmin(route, theirs))
	}
	w.Refused(w.AsAdmin(route, mine), 409, "changed_meanwhile")
	w.Equal(len(w.Channel().RecipientIDs), 1)
	mine.Version = ""
	Check(w.AsAdmin(route, mine))
}

func TestARepeatedRequestCreatesOneChannel(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	channel := wire.NewChannel{ID: protocol.NewID[wire.ChannelID](), ChannelDetails: wire.ChannelDetails{
		Name: wire.Text{"en": "Safety"}, AccessDays: 1, RecipientIDs: []wire.UserID{w.UserID("first")},
	}}
	for _, want := range []string{"channel_created Safety; channel_recipient_added Safety First (first)", ""} {
		w.Equal(w.Audited(func() {
			var created wire.AdminChannel
			Check(w.As("admin").Call(w.Ctx, "POST /admin/channels", channel, &created))
			w.Equal(created.ID, channel.ID)
		}), want)
	}
	w.Equal(w.Count("channels"), 2)
	channel.AccessDays = 2
	w.Refused(w.AsAdmin("POST /admin/channels", channel), 409, "id_in_use")
}

func TestTheAuditLogSaysWhatChangedOfAChannel(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	first, custodian := w.UserID("first"), w.UserID("custodian")
	for _, step := range []struct {
		change func(*wire.ChannelDetails)
		want   string
	}{
		{func(*wire.ChannelDetails) {}, ""},
		{func(c *wire.ChannelDetails) { c.Disabled = true }, "channel_disabled General"},
		{func(c *wire.ChannelDetails) { c.AskIdentity, c.AccessDays = false, 99 }, "channel_changed General ask_identity, access_days"},
		{func(c *wire.ChannelDetails) { c.Disabled = false }, "channel_enabled General"},
		{
			func(c *wire.ChannelDetails) {
				c.RecipientIDs, c.CustodianIDs = []wire.UserID{first}, []wire.UserID{custodian}
			},
			"channel_recipient_removed General Second (second); channel_custodian_added General Custodian (custodian)",
		},
	} {
		w.Equal(w.Audited(func() { w.ChangeChannel(step.change) }), step.want)
	}
}
