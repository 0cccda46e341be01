package globaleaks2

import (
	"fmt"
	"strings"
	"time"

	"letterlock/protocol"
)

// tally counts what came over.
type tally struct {
	questionnaires, reports, missingFiles int
	items                                 map[protocol.Kind]int
	// wellKnown lists the usernames whose password is GlobaLeaks' stock one.
	wellKnown []string
}

func (im *importer) say(format string, args ...any) {
	_, _ = fmt.Fprintf(im.Summary, format+"\n", args...)
}

// omit reports one thing at once, since there can be one for each of many reports.
// Old text goes in with %q, so that it cannot drive the terminal.
func (im *importer) omit(what, why string, args ...any) {
	im.say("  %s: %s", what, fmt.Sprintf(why, args...))
}

func (im *importer) summarize() {
	t := im.tally
	im.say("\nCame over:")
	for _, line := range []struct {
		name  string
		count int
	}{
		{"Languages", len(im.site.Languages)}, {"Users", len(im.users)}, {"Channels", len(im.channels)},
		{"Questionnaires", t.questionnaires}, {"Reports", t.reports}, {"Receipts", len(im.receipts)},
		{"Comments", t.items[protocol.KindComment]}, {"Private messages", t.items[protocol.KindMessage]},
		{"Labels", t.items[protocol.KindLabel]}, {"Identities", t.items[protocol.KindIdentity]},
		{"Files", t.items[protocol.KindFile] - t.missingFiles}, {"Files shown as missing", t.missingFiles},
	} {
		im.say("  %-24s %d", line.name, line.count)
	}
	if len(t.wellKnown) > 0 {
		im.say("\nThese accounts still have the well-known password %q. Anyone can claim them, and they lapse in 7 days:\n  %s",
			wellKnownPassword, strings.Join(t.wellKnown, "\n  "))
	}
	im.say("\nThe old reports are not encrypted. None of them, and no receipt, expires before %s.", im.Now.Add(gracePeriod).UTC().Format(time.DateOnly))
	im.say("A channel takes new reports once one of its recipients has signed in.")
	if im.DryRun {
		im.say("\nThis was a dry run, and nothing was written.")
		return
	}
	im.say("\nNew and reset accounts start with this password:\n  Default password: %s", im.site.DefaultPassword)
	im.say("\nStart the site with: letterlock serve --data %s", im.Data)
}
