package verify

import (
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
)

// incidental headers belong to the transfer, or to a proxy in front of the site.
// Every other header counts, since browsers keep learning new ones.
var incidental = []string{
	"Accept-Ranges", "Connection", "Content-Encoding", "Content-Length", "Date", "Keep-Alive", "Onion-Location",
	"Server", "Strict-Transport-Security", "Vary", "Via", "X-Robots-Tag",
}

// sameHostService matches an Alt-Svc that offers another protocol and names no other host.
var sameHostService = regexp.MustCompile(`^([\w-]+=":\d+"(; ?\w+=\d+)*(, ?|$))+$`)

func compareHeaders(got, expected http.Header) []string {
	var found []string
	names := slices.AppendSeq(slices.Collect(maps.Keys(got)), maps.Keys(expected))
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		theirs, ours := strings.Join(got[name], ", "), strings.Join(expected[name], ", ")
		switch {
		case slices.Contains(incidental, name), slices.Equal(got[name], expected[name]):
		case name == "Alt-Svc" && sameHostService.MatchString(theirs):
		case got[name] == nil:
			found = append(found, fmt.Sprintf("header %s is missing", name))
		case expected[name] == nil:
			found = append(found, fmt.Sprintf("header %s is unexpected: %q", name, theirs))
		default:
			found = append(found, fmt.Sprintf("header %s is %q instead of %q", name, theirs, ours))
		}
	}
	return found
}
