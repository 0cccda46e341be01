package submit

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"letterlock/client"
	"letterlock/protocol"
)

const (
	maxFiles    = 200
	maxFileSize = protocol.MaxSegments * protocol.SegmentSize
)

// plainEnding is short enough to be a file's type rather than part of its name.
var plainEnding = regexp.MustCompile(`^\.([a-z0-9]{1,4}|pages|numbers|sqlite|torrent)$`)

type attachment struct {
	id        protocol.ItemID
	name      string
	mediaType string
	content   *os.File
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
		file, err := openAttachment(path)
		if err != nil {
			added.close()
			return nil, err
		}
		if !a.keepNames {
			file.name = fmt.Sprint("file-", len(a.all)+len(ids)+1, plainEnding.FindString(strings.ToLower(filepath.Ext(path))))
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
	// The system's own table of types would say something about this machine.
	head := make([]byte, 512)
	n, _ := content.ReadAt(head, 0)
	mediaType, _, _ := strings.Cut(http.DetectContentType(head[:n]), ";")
	return attachment{protocol.NewID[protocol.ItemID](), filepath.Base(path), mediaType, content}, nil
}

func (a *attachments) fromTheStart() []client.Attachment {
	files := make([]client.Attachment, len(a.all))
	for i, file := range a.all {
		files[i] = client.Attachment{ID: file.id, Name: file.name, Type: file.mediaType, Content: io.NewSectionReader(file.content, 0, maxFileSize+1)}
	}
	return files
}

func (a *attachments) close() {
	for _, file := range a.all {
		_ = file.content.Close()
	}
}
