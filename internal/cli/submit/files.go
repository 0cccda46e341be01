package submit

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"letterlock/client"
	"letterlock/internal/typed"
	"letterlock/protocol"
)

const (
	maxFiles    = 200
	maxFileSize = protocol.MaxSegments * protocol.SegmentSize
)

var shellEscape = regexp.MustCompile(`\\(.)`)

type attachment struct {
	id      protocol.ItemID
	name    string
	content *os.File
}

// attachments are a report's files. They are opened early, so that a bad path stops nothing halfway.
type attachments struct {
	keepNames bool
	all       []attachment
	// unclaimed are the ids of files from the command line that answer no question yet.
	unclaimed []string
}

// open adds all of paths or none, and returns their ids.
func (a *attachments) open(paths []string) ([]string, error) {
	if len(a.all)+len(paths) > maxFiles {
		return nil, fmt.Errorf("a report takes up to %d files", maxFiles)
	}
	var added attachments
	var ids []string
	for _, path := range paths {
		file, err := openAttachment(locate(path))
		if err != nil {
			added.close()
			return nil, err
		}
		if !a.keepNames {
			file.name = neutralName(len(a.all)+len(ids)+1, file.name, file.content)
		}
		added.all, ids = append(added.all, file), append(ids, string(file.id))
	}
	a.all = append(a.all, added.all...)
	return ids, nil
}

// answer returns the files for a question. The first one without paths of its own gets those from the command line.
func (a *attachments) answer(paths []string) (ids []string, err error) {
	if len(paths) > 0 {
		return a.open(paths)
	}
	ids, a.unclaimed = a.unclaimed, nil
	return ids, nil
}

// locate returns path if it exists, or else the first other reading of it that does. Dropping a file on
// a terminal quotes or escapes its path, no shell has expanded ~, and an accent can be encoded in two ways.
func locate(path string) string {
	bare := typed.Unwrap(path)
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(bare, "~/") {
		bare = home + bare[1:]
	}
	for _, candidate := range []string{path, bare, shellEscape.ReplaceAllString(bare, "$1"), norm.NFC.String(bare), norm.NFD.String(bare)} {
		if _, err := os.Lstat(candidate); err == nil {
			return candidate
		}
	}
	return path
}

func openAttachment(path string) (attachment, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return attachment{}, err
	case !info.Mode().IsRegular():
		return attachment{}, fmt.Errorf("%s is not a file; put a folder into an archive first", path)
	case info.Size() > maxFileSize:
		return attachment{}, fmt.Errorf("%s is larger than %d GiB", path, maxFileSize>>30)
	}
	content, err := os.Open(path)
	if err != nil {
		return attachment{}, err
	}
	return attachment{protocol.NewID[protocol.ItemID](), filepath.Base(path), content}, nil
}

func (a *attachments) fromTheStart() []client.Attachment {
	files := make([]client.Attachment, len(a.all))
	for i, file := range a.all {
		files[i] = client.Attachment{ID: file.id, Name: file.name, Type: mediaType(file.name), Content: io.NewSectionReader(file.content, 0, maxFileSize+1)}
	}
	return files
}

func (a *attachments) close() {
	for _, file := range a.all {
		_ = file.content.Close()
	}
}
