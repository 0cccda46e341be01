package blob

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "letterlock/internal/sitetest/must"

	"golang.org/x/text/encoding/unicode"

	"letterlock/wire"
)

func TestS3TakesUpARenewedToken(t *testing.T) {
	t.Parallel()
	g := newGateway(t)
	address := Must(url.Parse(g.address))
	key := address.User.Username()
	secret, _ := address.User.Password()
	address.User = nil
	file := filepath.Join(t.TempDir(), "credentials")
	write := func(token string) {
		const format = "[default]\naws_access_key_id = %s\naws_secret_access_key = %s\naws_session_token = %s\n"
		Check(os.WriteFile(file, fmt.Appendf(nil, format, key, secret, token), 0o600))
	}
	// The test's S3 server issues no tokens, so the gateway judges them and answers for an empty bucket.
	accept := func(token string) {
		g.answer(func(w http.ResponseWriter, r *http.Request) {
			switch {
			case r.Header.Get("X-Amz-Security-Token") != token:
				s3Error(http.StatusBadRequest, "ExpiredToken")(w, r)
			case r.Method == http.MethodPut:
			case r.URL.RawQuery != "":
				_, _ = fmt.Fprint(w, "<ListBucketResult></ListBucketResult>")
			default:
				s3Error(http.StatusNotFound, "NoSuchKey")(w, r)
			}
		})
	}
	write("hidden-1")
	accept("hidden-1")
	s := Must(OpenS3(t.Context(), address.String(), Credentials{File: file}))
	put := func() error { return s.Put("1-hidden", "hidden", nil) }
	Check(put())

	write("hidden-2")
	accept("hidden-2")
	Check(put())

	Check(os.WriteFile(file, []byte("[default]\nhidden"), 0o600))
	Check(put())
	expectHealth(t, s, wire.Worrying, "s3_key_unreadable")

	accept("hidden-3")
	expectFailure(t, put(), true, "token has expired")
	expectHealth(t, s, wire.Failing, "s3_refused")
	write("hidden-3")
	<-s.check().done
	Check(put())
	expectHealth(t, s, wire.Healthy, "")
}

func TestCredentialFilesAsToolsWriteThem(t *testing.T) {
	const plain = "[default]\naws_access_key_id = key\naws_secret_access_key = a/b+c#d;e\naws_session_token = token==\n"
	const fields = `"AccessKeyId": "key", "SecretAccessKey": "a/b+c#d;e", "SessionToken": "token==", "Expiration": "2030-01-01T00:00:00Z"`
	read := func(content, profile string) (*keySource, error) {
		file := filepath.Join(t.TempDir(), "credentials")
		Check(os.WriteFile(file, []byte(content), 0o600))
		return newKeySource(Credentials{File: file, Profile: profile})
	}
	for name, c := range map[string]struct{ content, profile string }{
		"plain":              {plain, ""},
		"Notepad":            {"\uFEFF" + strings.ReplaceAll(plain, "\n", "\r\n"), ""},
		"CR":                 {strings.ReplaceAll(plain, "\n", "\r"), ""},
		"PowerShell":         {Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)), ""},
		"comments, capitals": {"# renewed hourly\n" + strings.Replace(plain, "aws_access_key_id = key", "AWS_ACCESS_KEY_ID=key # ours", 1), ""},
		"a profile":          {"[default]\naws_access_key_id = other\n" + strings.Replace(plain, "default", "tips", 1), "tips"},
		"export-credentials": {`{"Version": 1, ` + fields + `}`, ""},
		"assume-role":        {`{"Credentials": {` + fields + `}}`, ""},
	} {
		source, err := read(c.content, c.profile)
		if err != nil || source.last != (Credentials{AccessKey: "key", Secret: "a/b+c#d;e", SessionToken: "token=="}) {
			t.Errorf("%s gave %+v, %v", name, source, err)
		}
	}
	for content, saying := range map[string]string{
		"":                                       "under [default]",
		"hidden":                                 "not an AWS credentials file",
		`{"AccessKeyId": "hidden`:                "not JSON",
		"[other]\naws_access_key_id=hidden":      "under [default]",
		"[default]\ncredential_process = hidden": "no aws_access_key_id",
	} {
		_, err := read(content, "")
		expectFailure(t, err, false, saying)
	}
	_, err := newKeySource(Credentials{File: t.TempDir()})
	expectFailure(t, err, false, "ordinary file")
}
