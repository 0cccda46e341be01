// Package verify compares the client that a site serves with this binary's own.
// It shows only what the site served to this visitor, this time.
package verify

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httptrace"
	"net/textproto"
	"slices"

	"letterlock/internal/cli/remote"
)

// offers are the Accept-Encoding of a plain tool, of a browser over HTTP and of
// one over HTTPS. A Letterlock site answers them as is, in gzip and in Brotli.
var offers = []string{"identity", "gzip, deflate", "gzip, deflate, br, zstd"}

// Difference is one way in which the site's reply is not ours. What holds text from the site.
type Difference struct {
	Path string
	What string
}

// Compare asks both site and own for each of paths. With an error, it still
// returns the differences that it had found.
func Compare(ctx context.Context, site *remote.Site, own http.Handler, paths []string) ([]Difference, error) {
	var differences []Difference
	transport := site.Retrying()
	for _, path := range paths {
		expected := httptest.NewRecorder()
		own.ServeHTTP(expected, httptest.NewRequestWithContext(ctx, http.MethodGet, path, nil))
		for _, offer := range offers {
			found, err := compareReply(ctx, transport, site.Base+path, offer, expected)
			if err != nil {
				return differences, fmt.Errorf("fetch %s: %w", path, err)
			}
			for _, what := range found {
				if difference := (Difference{path, what}); !slices.Contains(differences, difference) {
					differences = append(differences, difference)
				}
			}
		}
	}
	return differences, nil
}

func compareReply(ctx context.Context, transport http.RoundTripper, url, offer string, expected *httptest.ResponseRecorder) ([]string, error) {
	var interim bool
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{Got1xxResponse: func(int, textproto.MIMEHeader) error {
		if interim {
			return errors.New("more than one interim reply")
		}
		interim = true
		return nil
	}})
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Accept-Encoding", offer)
	response, err := transport.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != expected.Code {
		what := fmt.Sprintf("status %d instead of %d", response.StatusCode, expected.Code)
		if location := response.Header.Get("Location"); location != "" {
			what += fmt.Sprintf(", leading to %q", location)
		}
		return []string{what}, nil
	}
	found := compareHeaders(response.Header, expected.Header())
	if interim {
		found = append(found, "an interim reply came first, which can make a browser load other files")
	}
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return nil, err
	}
	return append(found, compareContent(body, contentEncoding(response.Header), expected.Body.Bytes())...), nil
}

func compareContent(body []byte, encoding string, expected []byte) []string {
	content, err := decode(body, encoding)
	if err != nil {
		return []string{fmt.Sprintf("content (%s) cannot be checked: %v", encoding, err)}
	}
	if !bytes.Equal(content, expected) {
		return []string{fmt.Sprintf("content (%s) has SHA-256 %x instead of %x", encoding, sha256.Sum256(content), sha256.Sum256(expected))}
	}
	return nil
}
