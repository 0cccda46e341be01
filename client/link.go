package client

import (
	"regexp"
	"strings"
)

// place is the field of a fragment that leads to a channel or a staff page.
var place = regexp.MustCompile(`(?:^|&)(at|channel)=([\w/-]*)(?:&|$)`)

// SplitFragment takes the channel or staff page out of a link's fragment, which is given without its #. All the rest
// is the pin, since a mangled key must not pass for none.
func SplitFragment(fragment string) (pin, channel string) {
	found := place.FindStringSubmatch(fragment)
	if found == nil {
		return fragment, ""
	}
	if found[1] == "channel" {
		channel = found[2]
	}
	return strings.Trim(strings.Replace(fragment, found[0], "&", 1), "&"), channel
}
