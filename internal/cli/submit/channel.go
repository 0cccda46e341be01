package submit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"letterlock/internal/printable"
	"letterlock/internal/questionnaire"
	"letterlock/wire"
)

var (
	errClosed   = errors.New("the site takes no reports now: no channel has a recipient who is ready")
	errDeadLink = errors.New("the link's channel is closed or no longer exists; choose another with --channel")
)

func openChannels(site wire.Site) []wire.Channel {
	return slices.DeleteFunc(site.Channels, func(channel wire.Channel) bool { return len(channel.Recipients) == 0 })
}

// chooseChannel sets the channel, with only the chosen recipients. Channels and
// recipients are picked as the options of a question are: by id or by name.
func (s *submission) chooseChannel(ctx context.Context, site wire.Site) error {
	channels := openChannels(site)
	if len(channels) == 0 {
		return errClosed
	}
	s.channel = channels[0]
	if s.Channel == "" && s.LinkedChannel != "" {
		i := slices.IndexFunc(channels, func(channel wire.Channel) bool { return string(channel.ID) == s.LinkedChannel })
		if i < 0 {
			return errDeadLink
		}
		s.channel = channels[i]
	} else if s.Channel != "" || len(channels) > 1 {
		q := wire.Question{Type: wire.SingleChoice, Required: true, Label: wire.Text{"en": "Which channel?"}}
		for _, channel := range channels {
			q.Options = append(q.Options, wire.Option{ID: string(channel.ID), Label: channel.Name})
		}
		id, err := s.choose(ctx, q, "--channel", s.Channel)
		if err != nil {
			return err
		}
		s.channel = channels[slices.IndexFunc(channels, func(channel wire.Channel) bool { return id == string(channel.ID) })]
	}
	return s.chooseRecipients(ctx)
}

func (s *submission) chooseRecipients(ctx context.Context) error {
	worthAsking := s.interactive() && s.channel.ChooseRecipients && len(s.channel.Recipients) > 1
	if len(s.Recipients) == 0 && !worthAsking {
		return nil
	}
	q := wire.Question{Type: wire.MultipleChoice, Required: true, Label: wire.Text{"en": "Who should get the report?"}}
	for _, recipient := range s.channel.Recipients {
		q.Options = append(q.Options, wire.Option{ID: string(recipient.ID), Label: wire.Text{"en": recipient.Name}})
	}
	answer, err := s.choose(ctx, q, "--to", s.Recipients...)
	if err != nil {
		return err
	}
	ids, _ := answer.([]string)
	if !s.channel.ChooseRecipients && len(ids) < len(s.channel.Recipients) {
		return errors.New("this channel sends every report to all of its recipients, so --to cannot leave one out")
	}
	for _, recipient := range s.channel.Recipients {
		if !slices.Contains(ids, string(recipient.ID)) {
			s.leftOut = append(s.leftOut, recipient.ID)
		}
	}
	s.channel.Recipients = slices.DeleteFunc(s.channel.Recipients, s.isLeftOut)
	return nil
}

func (s *submission) isLeftOut(recipient wire.Reader) bool {
	return slices.Contains(s.leftOut, recipient.ID)
}

// choose takes what a flag gave, or else asks.
func (s *submission) choose(ctx context.Context, q wire.Question, flag string, given ...string) (any, error) {
	if strings.Join(given, "") == "" && s.interactive() {
		return interview{ctx, s}.Answer(q)
	}
	answer, err := questionnaire.Answer(q, given)
	if err != nil {
		var names []string
		for _, option := range q.Options {
			names = append(names, fmt.Sprintf("%q (%s)", printable.Line(option.Label.String()), printable.Line(option.ID)))
		}
		return nil, fmt.Errorf("%s needs the name or id of one of these: %s", flag, strings.Join(names, ", "))
	}
	return answer, nil
}

// refreshRecipients follows a change of the channel's recipients, and reports whether there was one.
// It adds nobody to a choice that the person made.
func (s *submission) refreshRecipients(ctx context.Context) bool {
	site, err := s.client.Site(ctx)
	channels := openChannels(site)
	i := slices.IndexFunc(channels, func(channel wire.Channel) bool { return channel.ID == s.channel.ID })
	if err != nil || i < 0 {
		return false
	}
	now := s.recipientsIn(channels[i])
	if len(now) == 0 || slices.Equal(now, s.channel.Recipients) {
		return false
	}
	s.channel.Recipients = now
	return true
}

// recipientsIn returns who would get the report in the channel as it is now. Whoever was left out
// stays out, even if the channel no longer allows that and will refuse the report.
func (s *submission) recipientsIn(channel wire.Channel) []wire.Reader {
	return slices.DeleteFunc(channel.Recipients, func(recipient wire.Reader) bool {
		wasChosen := slices.ContainsFunc(s.channel.Recipients, func(chosen wire.Reader) bool { return chosen.ID == recipient.ID })
		return s.isLeftOut(recipient) || (channel.ChooseRecipients && !wasChosen)
	})
}
