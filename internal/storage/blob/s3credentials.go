package blob

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"sync"

	"github.com/minio/minio-go/v7/pkg/credentials"
	"gopkg.in/ini.v1"

	"letterlock/internal/textfile"
)

const maxCredentialsFile = 256 << 10

// Credentials sign requests to an S3 server. SessionToken is for temporary keys only.
type Credentials struct {
	AccessKey, Secret, SessionToken string
	// File counts if there is no key above, and is read for every request. It is
	// an AWS credentials file with the section Profile, or the AWS tools' JSON.
	File, Profile string
}

func (c Credentials) hasKey() bool { return c.AccessKey != "" && c.Secret != "" }

// keySource is a [credentials.Provider]. The library's own would also run
// programs that a file names, or ask a cloud's metadata address.
type keySource struct {
	file, profile string

	mutex sync.Mutex
	// last is the last good key, and failed is whether the file could not be used since.
	last   Credentials
	failed bool
}

func newKeySource(given Credentials) (*keySource, error) {
	if given.hasKey() {
		return &keySource{last: given}, nil
	}
	source := &keySource{file: given.File, profile: cmp.Or(given.Profile, "default")}
	var err error
	if source.last, err = source.read(); err != nil {
		return nil, fmt.Errorf("read the S3 credentials: %w", err)
	}
	return source, nil
}

// IsExpired makes the library ask before every request.
func (k *keySource) IsExpired() bool { return k.file != "" }

func (k *keySource) RetrieveWithCredContext(*credentials.CredContext) (credentials.Value, error) {
	return k.Retrieve()
}

// Retrieve keeps the last good key while the file is missing or damaged, as it may be while it is replaced.
func (k *keySource) Retrieve() (credentials.Value, error) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if k.file != "" {
		key, err := k.read()
		if err == nil {
			k.last = key
		} else if !k.failed {
			slog.Warn("cannot read the S3 credentials; the last good ones stay in use", "error", err)
		}
		k.failed = err != nil
	}
	return credentials.Value{
		AccessKeyID: k.last.AccessKey, SecretAccessKey: k.last.Secret, SessionToken: k.last.SessionToken,
		SignerType: credentials.SignatureV4,
	}, nil
}

func (k *keySource) unreadable() bool {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return k.failed
}

// read quotes nothing from the file in its errors.
func (k *keySource) read() (Credentials, error) {
	if info, err := os.Stat(k.file); err != nil {
		return Credentials{}, err
	} else if !info.Mode().IsRegular() {
		return Credentials{}, fmt.Errorf("%s must be an ordinary file, since it is read again and again", k.file)
	}
	content, err := textfile.Read(k.file, maxCredentialsFile)
	if err != nil {
		return Credentials{}, err
	}
	text, err := textfile.Decode(content)
	if err != nil {
		return Credentials{}, fmt.Errorf("%s: %w", k.file, err)
	}
	var key Credentials
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		key, err = keyFromJSON(text)
	} else {
		key, err = keyFromINI(text, k.profile)
	}
	if err != nil {
		return Credentials{}, fmt.Errorf("%s: %w", k.file, err)
	}
	return key, nil
}

// keyFromJSON reads what `aws configure export-credentials` or `aws sts assume-role` prints.
func keyFromJSON(text []byte) (Credentials, error) {
	type fields struct{ AccessKeyID, SecretAccessKey, SessionToken string }
	var file struct {
		fields
		Credentials fields
	}
	err := json.Unmarshal(text, &file)
	found := cmp.Or(file.Credentials, file.fields)
	key := Credentials{AccessKey: found.AccessKeyID, Secret: found.SecretAccessKey, SessionToken: found.SessionToken}
	if err != nil || !key.hasKey() {
		return Credentials{}, errors.New("it is not JSON with AccessKeyId and SecretAccessKey")
	}
	return key, nil
}

func keyFromINI(text []byte, profile string) (Credentials, error) {
	file, err := ini.LoadSources(ini.LoadOptions{InsensitiveKeys: true, SpaceBeforeInlineComment: true}, bytes.ReplaceAll(text, []byte("\r"), []byte("\n")))
	if err != nil {
		return Credentials{}, errors.New("it is not an AWS credentials file, which has lines of NAME = VALUE under [PROFILE]")
	}
	section := file.Section(profile)
	key := Credentials{
		AccessKey:    section.Key("aws_access_key_id").Value(),
		Secret:       section.Key("aws_secret_access_key").Value(),
		SessionToken: section.Key("aws_session_token").Value(),
	}
	if !key.hasKey() {
		return Credentials{}, fmt.Errorf("it has no aws_access_key_id and aws_secret_access_key under [%s]; AWS_PROFILE chooses another section", profile)
	}
	return key, nil
}
