package consequence

import (
	"time"

	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// state is all that consequences are worked out from.
type state struct {
	now      time.Time
	reports  map[protocol.ReportID]store.Readership
	channels map[wire.ChannelID]channelState
	// channelOrder lists the channels, oldest first.
	channelOrder []wire.ChannelID
	siteKey      store.Holders
	messages     store.MessageCount
	files        int
}

type channelState struct {
	store.Channel
	takesReports, takesIdentities, hasCustodians bool
}

func readState(tx *store.Tx) (s state, err error) {
	if s.now, err = tx.Earliest(); err != nil {
		return s, err
	}
	if s.siteKey, err = tx.SiteKeyHolders(); err != nil {
		return s, err
	}
	if s.messages, err = tx.MessageCount(); err != nil {
		return s, err
	}
	if s.files, err = tx.FileCount(); err != nil {
		return s, err
	}
	reports, err := tx.Readerships()
	if err != nil {
		return s, err
	}
	s.reports = make(map[protocol.ReportID]store.Readership, len(reports))
	for _, report := range reports {
		s.reports[report.ReportID] = report
	}
	channels, err := tx.Channels()
	if err != nil {
		return s, err
	}
	s.channels = map[wire.ChannelID]channelState{}
	for _, channel := range channels {
		if s.channels[channel.ID], err = readChannel(tx, channel); err != nil {
			return s, err
		}
		s.channelOrder = append(s.channelOrder, channel.ID)
	}
	return s, nil
}

func readChannel(tx *store.Tx, channel store.Channel) (channelState, error) {
	recipients, err := tx.ReadyMembers(channel.ID, wire.RoleRecipient)
	if err != nil {
		return channelState{}, err
	}
	custodians, err := tx.Members(channel.ID, wire.RoleCustodian)
	if err != nil {
		return channelState{}, err
	}
	_, takesIdentities, err := tx.Custody(channel)
	return channelState{
		Channel: channel, takesReports: !channel.Disabled && len(recipients) > 0,
		takesIdentities: takesIdentities, hasCustodians: len(custodians) > 0,
	}, err
}

func (s state) takesReports() bool {
	for _, channel := range s.channels {
		if channel.takesReports {
			return true
		}
	}
	return false
}
