package blob

import (
	"cmp"
	"errors"
	"net/url"
	"regexp"
	"strings"

	"github.com/minio/minio-go/v7/pkg/s3utils"
)

type s3Address struct {
	Credentials
	endpoint       *url.URL
	bucket, region string
	// prefix is empty or ends in a slash.
	prefix string
}

var (
	validPrefix = regexp.MustCompile(`^([\w-][\w.-]*/)*$`)
	validRegion = regexp.MustCompile(`^[\w-]+$`)
)

// parseS3Address repeats no part of text in its errors: any part may be a misplaced secret.
func parseS3Address(text string, fallback Credentials) (s3Address, error) {
	refuse := func(reason string) (s3Address, error) {
		return s3Address{}, errors.New("bad S3 address: " + reason)
	}
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "s3" || u.Fragment != "" || strings.Contains(u.Path+u.RawQuery, "@") {
		return refuse("write s3://[KEY:SECRET@]BUCKET[/PREFIX]?endpoint=https://HOST[:PORT][&region=REGION], with any / ? # or % in the secret percent-encoded")
	}
	a := s3Address{Credentials: fallback, bucket: u.Host}
	if s3utils.CheckValidBucketNameStrict(a.bucket) != nil {
		return refuse("a bucket's name is 3 to 63 lower-case letters, digits, dots and hyphens")
	}
	if prefix := strings.Trim(u.Path, "/"); prefix != "" {
		a.prefix = prefix + "/"
	}
	if len(a.prefix) > 256 || !validPrefix.MatchString(a.prefix) {
		return refuse("the prefix is up to 255 letters, digits and . _ - /, and none of its parts is empty or starts with a dot")
	}

	options, err := url.ParseQuery(u.RawQuery)
	known := err == nil
	for name, values := range options {
		known = known && len(values) == 1 && (name == "endpoint" || name == "region")
	}
	if !known {
		return refuse("the only options are endpoint and region, once each")
	}
	endpoint := strings.TrimSuffix(strings.ToLower(options.Get("endpoint")), "/")
	if endpoint == "" {
		return refuse("add ?endpoint=https://HOST, as there is no default server")
	}
	a.endpoint, err = url.Parse(endpoint)
	if err != nil || a.endpoint.Hostname() == "" || a.endpoint.User != nil ||
		endpoint != "https://"+a.endpoint.Host && endpoint != "http://"+a.endpoint.Host {
		return refuse("the endpoint is https://HOST[:PORT] or http://HOST[:PORT], with nothing after it")
	}
	a.endpoint.Host = strings.TrimSuffix(a.endpoint.Host, map[string]string{"http": ":80", "https": ":443"}[a.endpoint.Scheme])
	// Without a region, the library would ask the server for one and follow its answer.
	a.region = cmp.Or(options.Get("region"), s3utils.GetRegionFromURL(*a.endpoint), "us-east-1")
	if !validRegion.MatchString(a.region) {
		return refuse("the region is a name such as eu-west-1")
	}

	if u.User != nil {
		secret, _ := u.User.Password()
		a.Credentials = Credentials{AccessKey: u.User.Username(), Secret: secret}
	}
	if !a.hasKey() && a.File == "" {
		return refuse("it needs a key and a secret: as KEY:SECRET@ before the bucket, in AWS_ACCESS_KEY_ID and " +
			"AWS_SECRET_ACCESS_KEY, or in the file that AWS_SHARED_CREDENTIALS_FILE names")
	}
	return a, nil
}
