package blob

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"regexp"

	"github.com/minio/minio-go/v7"

	"letterlock/internal/fault"
)

var s3Hints = map[string]string{
	"NoSuchBucket":                 "the bucket does not exist at this endpoint",
	"InvalidAccessKeyId":           "the access key is unknown",
	"XAdminUserNotFound":           "the access key is unknown",
	"SignatureDoesNotMatch":        "the secret is wrong",
	"AccessDenied":                 "the key is wrong, or may not list, get, put and delete objects here",
	"ExpiredToken":                 "the session token has expired",
	"AuthorizationHeaderMalformed": "check the region in the address",
	"PermanentRedirect":            "the bucket is at another endpoint or in another region",
	"RequestTimeTooSkewed":         "this machine's clock and the S3 server's differ",
}

var plainCode = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9]{0,63}$`)

// s3Failure describes err in words of its own, because the library's and the
// server's messages repeat object names and keys.
func s3Failure(action string, err error) error {
	if err == nil {
		return nil
	}
	if stray, ok := errors.AsType[strayRequest](err); ok {
		return fmt.Errorf("%s: %w", action, stray)
	}
	reply, answered := errors.AsType[minio.ErrorResponse](err)
	if !answered {
		return fmt.Errorf("%s: %w: %s", action, fault.ErrUnavailable, networkCause(err))
	}
	cause := "the S3 server answered"
	// One object's failure in a bulk deletion has only a code.
	if reply.StatusCode != 0 {
		cause += fmt.Sprint(" ", reply.StatusCode)
	}
	if plainCode.MatchString(reply.Code) {
		cause += " " + reply.Code
	}
	if hint, known := s3Hints[reply.Code]; known {
		cause += ": " + hint
	}
	switch {
	case mayPass(reply):
		return fmt.Errorf("%s: %w: %s", action, fault.ErrUnavailable, cause)
	case isExpiry(reply):
		// This passes once the file with the token is renewed.
		return fmt.Errorf("%s: %w: %w", action, fault.ErrUnavailable, refusal(cause))
	}
	return fmt.Errorf("%s: %w", action, refusal(cause))
}

// refusal is the answer of a server that works, and that will say the same until the operator changes something.
type refusal string

func (r refusal) Error() string { return string(r) }

func isRefusal(err error) bool { return errors.As(err, new(refusal)) }

func mayPass(reply minio.ErrorResponse) bool {
	switch reply.Code {
	case "RequestTimeout", "InternalError", "SlowDown":
		return true
	}
	return reply.StatusCode >= 500 || reply.StatusCode == http.StatusRequestTimeout || reply.StatusCode == http.StatusTooManyRequests
}

func networkCause(err error) string {
	if errors.Is(err, context.DeadlineExceeded) {
		return "the S3 server did not answer in time"
	}
	if cause, ok := errors.AsType[*net.OpError](err); ok {
		return "the S3 server is out of reach: " + cause.Error()
	}
	if cause, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return "the S3 server is not trusted: " + cause.Error()
	}
	if errors.Is(err, http.ErrSchemeMismatch) {
		return "the S3 server does not speak HTTPS"
	}
	return "the S3 server hung up, or its answer was not S3"
}

func isExpiry(reply minio.ErrorResponse) bool {
	return reply.Code == "ExpiredToken" || reply.Code == "TokenRefreshRequired"
}
