package connect

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"regexp"

	"letterlock/internal/cli/remote"
	"letterlock/internal/site"
	"letterlock/wire"
)

const (
	logoPath   = "/api/v1/logo"
	maxRequest = 16 << 20
	// inertPolicy disarms a reply even in a browser that shows it as a page.
	inertPolicy = "sandbox; default-src 'none'; frame-ancestors 'none'"
)

var (
	// apiPath has no room for an escape, or for a part that is empty or starts with a dot.
	apiPath        = regexp.MustCompile(`^/api/v1(/[\w-][\w.-]*)+$`)
	requestHeaders = []string{"Authorization", "Content-Type", wire.ProofHeader}
)

// relay passes on API calls. Of a reply, only the status and the body reach the browser.
type relay struct {
	site      *remote.Site
	onFailure func(error)
}

func (p relay) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Security-Policy", inertPolicy)
	if !apiPath.MatchString(r.URL.EscapedPath()) {
		http.NotFound(w, r)
		return
	}
	if !wantsData(r) {
		http.Error(w, "The site's replies are passed on only as data.", http.StatusForbidden)
		return
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxRequest))
	if err != nil {
		http.Error(w, fmt.Sprintf("The request is cut short, or larger than %d MiB.", maxRequest>>20), http.StatusRequestEntityTooLarge)
		return
	}
	if err := p.pass(w, r, body); err != nil && r.Context().Err() == nil {
		p.onFailure(err)
		http.Error(w, "The site gave no usable answer.", http.StatusBadGateway)
	}
}

// wantsData reports whether the reply goes to the client's own code, or is the logo.
func wantsData(r *http.Request) bool {
	destination := r.Header.Get("Sec-Fetch-Dest")
	isData := destination == "" || destination == "empty" || (destination == "image" && r.URL.Path == logoPath)
	return isData && r.Header.Get("Sec-Fetch-Mode") != "navigate" && r.Header.Get("Service-Worker") == ""
}

// pass returns an error only if it has written nothing.
func (p relay) pass(w http.ResponseWriter, r *http.Request, body []byte) error {
	request, err := http.NewRequestWithContext(r.Context(), r.Method, p.site.Base+r.URL.Path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.URL.RawQuery = r.URL.Query().Encode()
	for _, name := range requestHeaders {
		if value := r.Header.Get(name); value != "" {
			request.Header.Set(name, value)
		}
	}
	response, err := p.site.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if class := response.StatusCode / 100; class != 2 && class != 4 && class != 5 {
		return fmt.Errorf("the site answered with status %d, and redirects are not followed", response.StatusCode)
	}
	if r.URL.Path == logoPath && response.StatusCode/100 == 2 {
		return passLogo(w, response.Body)
	}
	w.Header().Set("Content-Type", dataType(response.Header.Get("Content-Type")))
	w.WriteHeader(response.StatusCode)
	if n, err := io.Copy(w, io.LimitReader(response.Body, remote.MaxReply+1)); err != nil || n > remote.MaxReply {
		// Ending normally would pass a part off as the whole.
		panic(http.ErrAbortHandler)
	}
	return nil
}

func dataType(claimed string) string {
	if mediaType, _, _ := mime.ParseMediaType(claimed); mediaType == "application/json" || mediaType == "application/problem+json" {
		return mediaType
	}
	return "application/octet-stream"
}

func passLogo(w http.ResponseWriter, body io.Reader) error {
	image, err := io.ReadAll(io.LimitReader(body, site.MaxLogoSize+1))
	if err != nil {
		return err
	}
	mediaType := site.LogoType(image)
	if mediaType == "" {
		return errors.New("the site's logo is too large, or not a plain picture")
	}
	w.Header().Set("Content-Type", mediaType)
	_, _ = w.Write(image)
	return nil
}
