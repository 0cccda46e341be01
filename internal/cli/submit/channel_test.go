package submit

import (
	"errors"
	"slices"
	"testing"

	"letterlock/wire"
)

func channelOf(id wire.ChannelID, mayChoose bool, recipients ...wire.UserID) wire.Channel {
	channel := wire.Channel{ID: id, ChooseRecipients: mayChoose}
	for _, recipient := range recipients {
		channel.Recipients = append(channel.Recipients, wire.Reader{ID: recipient, Name: string(recipient)})
	}
	return channel
}

func TestALinkChoosesItsChannelAndNoOther(t *testing.T) {
	for _, c := range []struct {
		linked, flag string
		want         wire.ChannelID
		err          error
	}{
		{linked: "second", want: "second"},
		{linked: "second", flag: "first", want: "first"},
		{linked: "closed", err: errDeadLink},
		{linked: "gone", err: errDeadLink},
	} {
		site := wire.Site{Channels: []wire.Channel{
			channelOf("first", false, "ann"), channelOf("second", false, "ann"), channelOf("closed", false),
		}}
		s := &submission{Options: Options{LinkedChannel: c.linked, Channel: c.flag, AnswersFile: "-"}}
		if err := s.chooseChannel(t.Context(), site); !errors.Is(err, c.err) || (err == nil && s.channel.ID != c.want) {
			t.Errorf("%+v gave %q, %v", c, s.channel.ID, err)
		}
	}
}

func TestWhoWasLeftOutStaysOutWhenTheChoiceEnds(t *testing.T) {
	s := &submission{Options: Options{Recipients: []string{"ann"}, AnswersFile: "-"}, channel: channelOf("c", true, "ann", "bob")}
	if err := s.chooseRecipients(t.Context()); err != nil {
		t.Fatal(err)
	}
	got := s.recipientsIn(channelOf("c", false, "ann", "bob", "cy"))
	if want := channelOf("c", false, "ann", "cy").Recipients; !slices.Equal(got, want) {
		t.Errorf("the report would go to %v", got)
	}
}
