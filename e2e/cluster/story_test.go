package cluster_test

import (
	"path/filepath"
	"testing"

	. "letterlock/internal/sitetest/must"

	"letterlock/client"
	"letterlock/wire"
)

func (c *cluster) objects() []string {
	return Must(filepath.Glob(filepath.Join(c.bucketDir, "1-*", "*")))
}

func TestTwoServersTakeTurnsInOneStory(t *testing.T) {
	c := newCluster(t)
	c.start()
	recipient, content := c.addRecipient("recipient"), fileOf(3)
	sent := Must(c.Submit(c.ctx, draftWith(content)))
	id := sent.Request.ID
	c.require(len(Must(recipient.Inbox(c.ctx))) == 1, "the inbox lacks the report")
	c.reads(recipient, sent, content)
	c.require(len(c.objects()) == 3, "the bucket holds %q", c.objects())

	Check(recipient.Comment(c.ctx, id, "a question"))
	whistleblower := Must(c.SignInByReceipt(c.ctx, sent.Receipt))
	c.require(Must(whistleblower.Report(c.ctx, id)).Comments[0].Body == "a question", "the question did not arrive")
	Check(whistleblower.Comment(c.ctx, id, "an answer"))
	c.require(c.reads(recipient, sent, content).Comments[1].Body == "an answer", "the answer did not arrive")

	// Three requests a round: each server makes one change, and has described the site before the other's.
	for _, name := range []string{"One", "Two", "Three"} {
		Check(c.admin.Call(c.ctx, "PUT /admin/site", wire.Settings{Name: name}, nil))
		for range c.servers {
			got := Must(c.Site(c.ctx)).Name
			c.require(got == name, "a server calls the site %q after it became %q", got, name)
		}
	}

	Check(recipient.Call(c.ctx, "DELETE /reports/"+string(id), nil, nil))
	for range c.servers {
		_, err := recipient.Report(c.ctx, id)
		c.require(client.HasCode(err, "not_found"), "a deleted report gave %v", err)
	}
	c.require(len(c.objects()) == 0, "the bucket still holds %q", c.objects())
	Check(recipient.SignOut(c.ctx))
	for range c.servers {
		c.refused(recipient.Call(c.ctx, "GET /me", nil, nil), 401)
	}
	c.holds(0, 0)
	c.stopWithoutErrors()
}
