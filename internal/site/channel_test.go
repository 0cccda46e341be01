package site_test

import (
	"testing"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/wire"
)

func TestChannelsSayWhyTheyAreClosed(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	sealed := Must(w.Seal(w.Ctx, sitetest.Draft()))
	keyless := Must(w.As("admin").CreateUser(w.Ctx, sitetest.RecipientNamed("keyless")))
	for reason, change := range map[string]func(*wire.ChannelDetails){
		"no_recipients": func(c *wire.ChannelDetails) { c.Disabled, c.RecipientIDs = false, []wire.UserID{} },
		"no_keys":       func(c *wire.ChannelDetails) { c.Disabled, c.RecipientIDs = false, []wire.UserID{keyless} },
		"disabled":      func(c *wire.ChannelDetails) { c.Disabled, c.RecipientIDs = true, sealed.Request.RecipientIDs },
	} {
		w.ChangeChannel(change)
		w.Equal(w.Channel().ClosedBecause, reason)
		w.Refused(w.Send(w.Ctx, sealed), 409, "channel_closed")
	}
	w.ChangeChannel(func(c *wire.ChannelDetails) {
		c.Disabled, c.ChooseRecipients, c.RecipientIDs = false, false, append([]wire.UserID{w.UserID("outsider")}, sealed.Request.RecipientIDs...)
	})
	w.Refused(w.Send(w.Ctx, sealed), 409, "wrong_readers")
	w.ChangeChannel(func(c *wire.ChannelDetails) { c.ChooseRecipients = true })
	Check(w.Send(w.Ctx, sealed))
	w.Refused(w.As("admin").Call(w.Ctx, "DELETE /admin/channels/"+string(w.Channel().ID), nil, nil), 409, "channel_has_reports")
}
