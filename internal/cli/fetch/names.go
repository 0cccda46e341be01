package fetch

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// maxName is in bytes. Most file systems stop at 255.
const maxName = 200

var deviceName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³])\s*(\.|$)`)

// safeName makes a sender's file name safe to save on any system: no path, no device,
// nothing that a shell would take for an option, and nothing invisible that could disguise its ending.
func safeName(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || strings.ContainsRune(`\/:*?"<>|`, r) {
			return '_'
		}
		return r
	}, name)
	name = strings.TrimFunc(name, func(r rune) bool { return r == '.' || unicode.IsSpace(r) })
	if len(name) > maxName {
		// The end is kept, since it holds the type.
		characters := []rune(name)
		name = string(characters[:35]) + "…" + string(characters[len(characters)-12:])
	}
	if deviceName.MatchString(name) || strings.HasPrefix(name, "-") {
		name = "_" + name
	}
	return cmp.Or(name, "file")
}

// names hands out names that differ even on a disk that ignores case, or the way an accent is encoded.
type names map[string]bool

func (taken names) claim(wanted string) string {
	name := safeName(wanted)
	ending := path.Ext(name)
	stem := strings.TrimSuffix(name, ending)
	for copies := 2; taken[folded(name)]; copies++ {
		name = fmt.Sprintf("%s (%d)%s", stem, copies, ending)
	}
	taken[folded(name)] = true
	return name
}

func folded(name string) string { return strings.ToLower(strings.ToUpper(norm.NFC.String(name))) }
