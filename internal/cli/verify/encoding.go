package verify

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/andybalholm/brotli"
)

// maxContent bounds a file once it is decompressed.
const maxContent = 16 << 20

func contentEncoding(header http.Header) string {
	return cmp.Or(strings.ToLower(strings.Join(header.Values("Content-Encoding"), ", ")), "identity")
}

// decode refuses anything after the first compressed stream, since browsers differ on what they do with it.
func decode(body []byte, encoding string) ([]byte, error) {
	encoded := bytes.NewReader(body)
	var decoded io.Reader
	switch encoding {
	case "identity":
		decoded = encoded
	case "br":
		decoded = brotli.NewReader(encoded)
	case "gzip":
		stream, err := gzip.NewReader(encoded)
		if err != nil {
			return nil, err
		}
		stream.Multistream(false)
		decoded = stream
	default:
		return nil, errors.New("no Letterlock server sends this encoding")
	}
	content, err := io.ReadAll(io.LimitReader(decoded, maxContent+1))
	switch {
	case err != nil:
		return nil, err
	case len(content) > maxContent:
		return nil, fmt.Errorf("it is larger than %d MiB", maxContent>>20)
	case encoded.Len() > 0:
		return nil, errors.New("more data follows its end")
	}
	return content, nil
}
