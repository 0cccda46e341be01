package store

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// parsePostgresAddress repeats no value from the address in its errors, since any may be a misplaced password.
func parsePostgresAddress(address string) (*pgx.ConnConfig, error) {
	const malformed = "this is not an address such as postgres://USER@HOST/DATABASE: "
	if !strings.HasPrefix(address, "postgres://") && !strings.HasPrefix(address, "postgresql://") {
		return nil, errors.New(malformed + "it must start with postgres://")
	}
	config, err := pgx.ParseConfig(address)
	if err != nil {
		return nil, errors.New(malformed + "check its port, its options and the files that they name, " +
			"and write characters such as @ / # % in a password as %40 %2F %23 %25")
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, answerWithin)
	// The driver's default is to prepare statements by name, which a pooler's next session does not know.
	if !strings.Contains(address, "default_query_exec_mode=") {
		config.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	}

	options := libpqOptions(config.RuntimeParams)
	for _, apply := range []func(*pgx.ConnConfig) error{
		options.refuseUnsupported, options.setKeepalives, options.setTLSVersions, options.setHostAddress,
	} {
		if err := apply(config); err != nil {
			return nil, err
		}
	}
	if name := options.take("fallback_application_name"); name != "" {
		options["application_name"] = cmp.Or(options["application_name"], name)
	}
	for _, name := range ignoredLibpqOptions {
		options.take(name)
	}
	return config, nil
}

// libpqOptions are the options that the driver does not know. It sends what stays
// in the map to the database as settings, and the database refuses libpq's own.
type libpqOptions map[string]string

// ignoredLibpqOptions protect nothing, or nothing that is in use. Text is always
// UTF-8, and transactions have time limits of their own.
var ignoredLibpqOptions = []string{
	"client_encoding", "gssdelegation", "gsslib", "load_balance_hosts", "sslcompression", "tcp_user_timeout",
}

func (o libpqOptions) take(name string) string {
	value := o[name]
	delete(o, name)
	return value
}

// refuseUnsupported fails if the address asks for a protection that the driver cannot give.
func (o libpqOptions) refuseUnsupported(*pgx.ConnConfig) error {
	if !slices.Contains([]string{"", "disable", "prefer"}, o.take("gssencmode")) {
		return errors.New("gssencmode must be disable or prefer, as GSSAPI encryption is not supported: use sslmode=verify-full")
	}
	if !slices.Contains([]string{"", "0"}, o.take("requiressl")) {
		return errors.New("requiressl is not supported: use sslmode=verify-full")
	}
	for _, name := range []string{"requirepeer", "sslcrl", "sslcrldir"} {
		if o.take(name) != "" {
			return fmt.Errorf("%s is not supported: leave it out if you can do without that check", name)
		}
	}
	return nil
}

func (o libpqOptions) setKeepalives(config *pgx.ConnConfig) error {
	// Zero leaves the timing to Go's defaults.
	enabled, idle, interval, count := 1, 0, 0, 0
	for name, target := range map[string]*int{
		"keepalives": &enabled, "keepalives_idle": &idle, "keepalives_interval": &interval, "keepalives_count": &count,
	} {
		if text := o.take(name); text != "" {
			number, err := strconv.ParseUint(text, 10, 31)
			if err != nil {
				return fmt.Errorf("%s must be a whole number, 0 or more", name)
			}
			*target = int(number)
		}
	}
	// The negative KeepAlive counts only if the configuration is not enabled.
	dialer := net.Dialer{KeepAlive: -1, KeepAliveConfig: net.KeepAliveConfig{
		Enable:   enabled != 0,
		Idle:     time.Duration(idle) * time.Second,
		Interval: time.Duration(interval) * time.Second,
		Count:    count,
	}}
	config.DialFunc = dialer.DialContext
	return nil
}

// setTLSVersions allows nothing older than TLS 1.2, whatever the address says.
func (o libpqOptions) setTLSVersions(config *pgx.ConnConfig) error {
	lowest, known := map[string]uint16{
		"": tls.VersionTLS12, "tlsv1": tls.VersionTLS12, "tlsv1.1": tls.VersionTLS12,
		"tlsv1.2": tls.VersionTLS12, "tlsv1.3": tls.VersionTLS13,
	}[strings.ToLower(o.take("ssl_min_protocol_version"))]
	if !known {
		return errors.New("ssl_min_protocol_version must be TLSv1.2 or TLSv1.3")
	}
	highest := map[string]uint16{
		"": tls.VersionTLS13, "tlsv1.2": tls.VersionTLS12, "tlsv1.3": tls.VersionTLS13,
	}[strings.ToLower(o.take("ssl_max_protocol_version"))]
	if highest < lowest {
		return errors.New("ssl_max_protocol_version must be TLSv1.2 or TLSv1.3, and not below ssl_min_protocol_version")
	}
	all := []*tls.Config{config.TLSConfig}
	for _, fallback := range config.Fallbacks {
		all = append(all, fallback.TLSConfig)
	}
	for _, one := range all {
		if one != nil {
			one.MinVersion, one.MaxVersion = lowest, highest
		}
	}
	return nil
}

// setHostAddress connects to hostaddr, and leaves the host's name for checking its certificate.
func (o libpqOptions) setHostAddress(config *pgx.ConnConfig) error {
	address := o.take("hostaddr")
	if address == "" {
		return nil
	}
	if _, err := netip.ParseAddr(address); err != nil || strings.HasPrefix(config.Host, "/") {
		return errors.New("hostaddr must be one IP address, and needs a host name before it")
	}
	config.LookupFunc = func(context.Context, string) ([]string, error) { return []string{address}, nil }
	return nil
}
