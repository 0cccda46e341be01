package backup

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/ProtonMail/go-crypto/openpgp/armor"
	pgperrors "github.com/ProtonMail/go-crypto/openpgp/errors"
	"github.com/ProtonMail/go-crypto/openpgp/packet"
	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"

	"letterlock/internal/textfile"
)

const maxKeyFile = 1 << 20

// Recipient is a public key that can be encrypted to.
type Recipient struct{ entity *openpgp.Entity }

// ReadRecipient reads a file with one public key that is valid now.
func ReadRecipient(path string) (*Recipient, error) {
	keys, err := readKeys(path)
	switch {
	case err != nil:
		return nil, err
	case len(keys) > 1:
		return nil, fmt.Errorf("%s holds %d keys: export only the one to encrypt to", path, len(keys))
	case keys[0].PrivateKey != nil:
		return nil, fmt.Errorf("%s is a private key: keep it off the server, and give the public key, from `gpg --export`", path)
	}
	if _, err := keys[0].EncryptionKeyWithError(time.Now(), nil); err != nil {
		return nil, fmt.Errorf("the key in %s is expired, revoked, too weak or not for encryption (%w)", path, err)
	}
	return &Recipient{keys[0]}, nil
}

// Fingerprint is written as GnuPG shows it.
func (r *Recipient) Fingerprint() string { return fmt.Sprintf("%X", r.entity.PrimaryKey.Fingerprint) }

// encrypt passes the plaintext through if there is no recipient.
func (r *Recipient) encrypt(out io.Writer) (plaintext io.Writer, finish func() error, err error) {
	if r == nil {
		return out, func() error { return nil }, nil
	}
	message, err := openpgp.Encrypt(out, []*openpgp.Entity{r.entity}, nil, nil, nil, &packet.Config{DefaultCipher: packet.CipherAES256})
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
	list, err := readKeys(path)
	if err != nil {
		return nil, err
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
	for _, key := range locked {
		if key.PrivateKey.Decrypt([]byte(passphrase)) == nil {
			return nil
		}
	}
	return errors.New("the passphrase does not unlock the key")
}

// readKeys returns at least one key from a binary file, or an armored one in any encoding that editors save.
func readKeys(path string) (openpgp.EntityList, error) {
	data, err := textfile.Read(path, maxKeyFile)
	if err != nil {
		return nil, err
	}
	var packets io.Reader = bytes.NewReader(data)
	begin := []byte("-----BEGIN PGP ")
	if text, err := textfile.Decode(data); err == nil && bytes.Contains(text, begin) {
		if bytes.Count(text, begin) > 1 {
			return nil, fmt.Errorf("%s holds several armored blocks: keep only one", path)
		}
		if block, err := armor.Decode(bytes.NewReader(text)); err == nil {
			packets = block.Body
		}
	}
	keys, err := openpgp.ReadKeyRing(packets)
	if err != nil || len(keys) == 0 {
		return nil, fmt.Errorf("%s holds no readable OpenPGP key", path)
	}
	return keys, nil
}
