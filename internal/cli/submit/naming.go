package submit

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
)

// A file is named and typed by the browser client's rules, so that recipients learn nothing about what sent it.

// knownEndings is a list, since a pattern would take the end of "notes.anna" for a file's type.
var knownEndings = strings.Fields(`jpg jpeg png webp gif heic heif avif tif tiff bmp svg dng cr2 cr3 nef arw psd
	pdf txt text md rtf doc docx docm odt pages xps epub xls xlsx xlsm xlsb ods numbers csv tsv ppt pptx odp key vsdx one
	eml msg mbox pst ics vcf html htm mht mhtml xml json log sql db sqlite mdb accdb dwg dxf gpx kml dcm pcap har
	mp3 m4a aac amr wav ogg oga opus flac wma mp4 m4v mov 3gp avi mkv webm wmv mpg mpeg
	zip 7z rar tar gz tgz bz2 xz iso bin asc gpg pgp p7m`)

var pictureEndings = map[string]string{"image/jpeg": ".jpg", "image/png": ".png", "image/webp": ".webp"}

var mediaTypes = map[string]string{
	".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".gif": "image/gif", ".webp": "image/webp", ".avif": "image/avif",
	".mp3": "audio/mpeg", ".m4a": "audio/mp4", ".wav": "audio/wav", ".flac": "audio/flac",
	".ogg": "audio/ogg", ".oga": "audio/ogg", ".opus": "audio/ogg",
	".mp4": "video/mp4", ".m4v": "video/mp4", ".mov": "video/mp4", ".webm": "video/webm",
	".txt": "text/plain", ".text": "text/plain", ".log": "text/plain", ".csv": "text/plain",
	".tsv": "text/plain", ".md": "text/plain", ".json": "text/plain", ".eml": "text/plain",
	".pdf": "application/pdf",
}

// neutralName keeps nothing of the original but a well-known ending. A picture's comes from its content.
func neutralName(number int, original string, content io.ReaderAt) string {
	head := make([]byte, 512)
	n, _ := content.ReadAt(head, 0)
	return fmt.Sprint("file-", number, cmp.Or(pictureEndings[http.DetectContentType(head[:n])], knownEnding(original)))
}

func knownEnding(name string) string {
	name = strings.ToLower(name)
	switch ending := filepath.Ext(name); {
	case !slices.Contains(knownEndings, strings.TrimPrefix(ending, ".")):
		return ""
	case strings.HasSuffix(name, ".tar"+ending):
		return ".tar" + ending
	default:
		return ending
	}
}

// mediaType depends only on the name that is sent, and never on this system's own table of types.
func mediaType(name string) string {
	return cmp.Or(mediaTypes[strings.ToLower(filepath.Ext(name))], "application/octet-stream")
}
