package demo

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"letterlock/client"
	"letterlock/internal/site"
	"letterlock/protocol"
	"letterlock/wire"
)

const (
	day = 24 * time.Hour
	// siteAge is how long ago the demo site was set up.
	siteAge = 340 * day
)

// Clock is the demo server's. It starts in the past, and [FillWithHistory] brings it to the present.
type Clock struct{ behind atomic.Int64 }

// NewClock returns a clock that shows the day on which the demo site was set up.
func NewClock() *Clock {
	clock := &Clock{}
	clock.setBack(siteAge)
	return clock
}

// Now returns the clock's time.
func (c *Clock) Now() time.Time { return time.Now().Add(-time.Duration(c.behind.Load())) }

func (c *Clock) setBack(by time.Duration) { c.behind.Store(int64(by)) }

// FillWithHistory is [Fill] for a site that has been in use for most of a year. The server must run by clock.
func FillWithHistory(ctx context.Context, c *client.Client, defaultPassword string, clock *Clock) (Details, error) {
	details, err := addStaff(ctx, c, defaultPassword)
	if err != nil {
		return details, err
	}
	office := &office{client: c, password: details.Password}
	if err := office.furnish(ctx); err != nil {
		return details, fmt.Errorf("add channels and statuses: %w", err)
	}
	for _, step := range stepsInOrder(office) {
		clock.setBack(step.ago)
		// The client takes its time from the site's description.
		if _, err := c.Site(ctx); err != nil {
			return details, err
		}
		if err := step.act(ctx); err != nil {
			return details, fmt.Errorf("work on a sample report: %w", err)
		}
	}
	clock.setBack(0)
	details.Receipts, err = sendSamples(ctx, c, details.Password)
	return details, err
}

// office is the demo site while its past is played.
type office struct {
	client   *client.Client
	password string
	// channels has the ids of those that furnish added, by name.
	channels map[string]wire.ChannelID
}

func (o *office) furnish(ctx context.Context) error {
	admin, err := o.client.SignIn(ctx, site.FirstAdmin, o.password)
	if err != nil {
		return err
	}
	var list wire.AdminChannels
	if err := admin.Call(ctx, "GET /admin/channels", nil, &list); err != nil {
		return err
	}
	o.channels = map[string]wire.ChannelID{}
	for _, channel := range channels {
		details := list.Channels[0].ChannelDetails
		details.Name, details.Description = wire.Text{"en": channel.name}, wire.Text{"en": channel.description}
		details.ChooseRecipients = true
		var added wire.AdminChannel
		if err := admin.Call(ctx, "POST /admin/channels", details, &added); err != nil {
			return err
		}
		o.channels[channel.name] = added.ID
	}
	return admin.Call(ctx, "PUT /admin/statuses", wire.Statuses{Statuses: []wire.Status{
		{ID: investigating, Name: wire.Text{"en": "Investigating"}},
	}}, nil)
}

// step is something that one person did at one time.
type step struct {
	ago time.Duration
	act func(context.Context) error
}

func stepsInOrder(o *office) []step {
	var steps []step
	for i, past := range pastCases {
		w := &work{office: o, pastCase: past}
		// The hours keep the cases from all happening at one time of day.
		sent := time.Duration(past.daysAgo)*day + time.Duration(i%7)*53*time.Minute
		all := []step{{sent, w.send}, {sent - day - 3*time.Hour, w.acknowledge}, {sent - 3*day, w.answer}, {sent - 40*day, w.close}}
		steps = append(steps, all[:past.stage+1]...)
	}
	slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(b.ago, a.ago) })
	return steps
}

// work carries one past case through its stages.
type work struct {
	*office
	pastCase
	sealed *client.Sealed
}

func (w *work) send(ctx context.Context) (err error) {
	draft := client.Draft{
		ChannelID: w.channels[w.channel],
		Answers:   map[string]any{"summary": w.summary, "description": w.description},
	}
	if w.identity != "" {
		draft.Identity = &protocol.Identity{Name: w.identity}
	}
	w.sealed, err = w.client.Submit(ctx, draft)
	return err
}

// call is a request about the report.
type call struct {
	method, path string
	body         any
}

// respond has the editor read the report, write to the whistleblower and make the calls.
func (w *work) respond(ctx context.Context, comment string, calls ...call) (*client.Session, error) {
	editor, err := w.client.SignIn(ctx, "editor", w.password)
	if err != nil {
		return nil, err
	}
	id := w.sealed.Request.ID
	if err := editor.Comment(ctx, id, comment); err != nil {
		return nil, err
	}
	var report wire.Report
	if err := editor.Call(ctx, "GET /reports/"+string(id), nil, &report); err != nil {
		return nil, err
	}
	for _, c := range append([]call{{"PUT", "read", wire.ReadMark{Sequence: report.LastSequence}}}, calls...) {
		if err := editor.Call(ctx, fmt.Sprintf("%s /reports/%s/%s", c.method, id, c.path), c.body, nil); err != nil {
			return nil, err
		}
	}
	return editor, nil
}

func (w *work) acknowledge(ctx context.Context) error {
	editor, err := w.respond(ctx, acknowledgement,
		call{"POST", "acknowledgement", nil}, call{"PUT", "status", wire.StatusChange{Status: investigating}})
	if err != nil {
		return err
	}
	id := w.sealed.Request.ID
	if w.identity != "" {
		if err := editor.RequestIdentity(ctx, id, identityReason); err != nil {
			return err
		}
	}
	if err := editor.Note(ctx, id, w.note); err != nil {
		return err
	}
	return editor.Label(ctx, id, w.label)
}

func (w *work) answer(ctx context.Context) error {
	whistleblower, err := w.client.SignInByReceipt(ctx, w.sealed.Receipt)
	if err != nil {
		return err
	}
	return whistleblower.Comment(ctx, w.sealed.Request.ID, w.reply)
}

func (w *work) close(ctx context.Context) error {
	editor, err := w.respond(ctx, w.outcome,
		call{"POST", "feedback", nil}, call{"PUT", "status", wire.StatusChange{Status: wire.StatusClosed}})
	if err != nil {
		return err
	}
	return editor.SignOut(ctx)
}
