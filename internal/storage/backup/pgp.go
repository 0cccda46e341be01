package backup

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	pgperrors "github.com/ProtonMail/go-crypto/openpgp/errors"
	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"
	"golang.org/x/text/unicode/norm"

	"letterlock/internal/textfile"
	"letterlock/protocol"
)

const maxKeyFile = 1 << 20

// Recipient is a public key that can be encrypted to.
type Recipient struct{ key *protocol.ExternalKey }

// ReadRecipient reads a file of public keys, of which exactly one must be valid now.
func ReadRecipient(path string) (*Recipient, error) {
	exports, err := readKeyFile(path)
	if err != nil {
		return nil, err
	}
	key, err := protocol.ChooseExternalKey(exports, time.Now())
	if err != nil {
		return nil, fmt.Errorf("%s %w", path, err)
	}
	return &Recipient{key}, nil
}

// Fingerprint is written as GnuPG shows it.
func (r *Recipient) Fingerprint() string { return strings.ToUpper(string(r.key.Fingerprint())) }

// encrypt passes the plaintext through if there is no recipient.
func (r *Recipient) encrypt(out io.Writer) (plaintext io.Writer, finish func() error, err error) {
	if r == nil {
		return out, func() error { return nil }, nil
	}
	message, err := r.key.EncryptTo(out)
	if err != nil {
		return nil, nil, err
	}
	return message, message.Close, nil
}

// Keys are private keys that may open a backup. They may have expired.
type Keys struct {
	list       openpgp.EntityList
	passphrase func() (string, error)
}

// ReadKeys reads a file of private keys. The passphrase is asked for only if the right key is locked.
func ReadKeys(path string, passphrase func() (string, error)) (*Keys, error) {
	exports, err := readKeyFile(path)
	if err != nil {
		return nil, err
	}
	var list openpgp.EntityList
	for _, export := range exports {
		// A key that cannot be read is not one that a backup was encrypted to.
		keys, _ := openpgp.ReadKeyRing(bytes.NewReader(export))
		list = append(list, keys...)
	}
	if len(list) == 0 {
		return nil, fmt.Errorf("%s holds no readable OpenPGP key", path)
	}
	if !slices.ContainsFunc(list, func(key *openpgp.Entity) bool { return key.PrivateKey != nil }) {
		return nil, fmt.Errorf("%s is a public key: give the private key, from `gpg --export-secret-keys`", path)
	}
	return &Keys{list, passphrase}, nil
}

func (k *Keys) decrypt(in io.Reader) (io.Reader, error) {
	if k == nil {
		return nil, errors.New("this is encrypted, or not a Letterlock backup: give --key, or pipe it through `gpg --decrypt`")
	}
	var unlockErr error
	message, err := openpgp.ReadMessage(in, k.list, func(locked []openpgp.Key, _ bool) ([]byte, error) {
		unlockErr = k.unlock(locked)
		return nil, unlockErr
	}, nil)
	switch {
	case unlockErr != nil:
		return nil, unlockErr
	case errors.Is(err, pgperrors.ErrKeyIncorrect):
		return nil, errOtherKey
	case err != nil:
		return nil, unreadable(err)
	}
	return message.UnverifiedBody, nil
}

var errOtherKey = errors.New("the backup is not encrypted to this key, or its start is damaged")

func (k *Keys) unlock(locked []openpgp.Key) error {
	if len(locked) == 0 {
		return errOtherKey
	}
	passphrase, err := k.passphrase()
	if err != nil {
		return err
	}
	// GnuPG locks a key with the bytes that were typed, and those may have been decomposed.
	for _, form := range protocol.PasswordForms(passphrase) {
		for _, key := range locked {
			if key.PrivateKey.Decrypt([]byte(form)) == nil || key.PrivateKey.Decrypt(norm.NFD.Bytes([]byte(form))) == nil {
				return nil
			}
		}
	}
	return errors.New("the passphrase does not unlock the key")
}

func readKeyFile(path string) (exports [][]byte, err error) {
	file, err := textfile.Read(path, maxKeyFile)
	if err != nil {
		return nil, err
	}
	if exports, err = textfile.OpenPGPKeys(file); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return exports, nil
}
