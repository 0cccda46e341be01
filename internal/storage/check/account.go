package check

import (
	"fmt"

	"letterlock/internal/storage/store"
	"letterlock/protocol"
)

func checkAccounts(tx *store.Tx, found *findings) error {
	if _, err := tx.Site(); err != nil {
		found.problem("the site's settings cannot be read: %v", err)
	}
	users, err := tx.Users()
	for _, user := range users {
		secrets, err := tx.Secrets(user.ID)
		if err != nil {
			return err
		}
		found.subject = fmt.Sprintf("user %q", user.Username)
		checkAccount(found, user, secrets)
	}
	return err
}

func checkAccount(found *findings, user store.User, secrets store.Secrets) {
	if user.PublicKey == "" && user.EncPrivateKey == "" {
		if !user.PasswordChangeNeeded {
			found.problem("has a password of their own, but no key")
		}
		return
	}
	key, err := protocol.ParsePublicKey(user.PublicKey)
	if err != nil {
		found.problem("public key: %v", err)
		return
	}
	if err := key.CheckLockedKey(user.EncPrivateKey); err != nil {
		found.problem("locked key: %v", err)
	}
	if secrets.RecoveryDigest != nil {
		if err := key.CheckLockedKey(secrets.RecoveryLockedKey); err != nil {
			found.problem("recovery copy of the key: %v", err)
		}
	}
	for _, own := range [][2]string{{"enc_own_data", secrets.EncOwnData}, {"enc_site_key", secrets.EncSiteKey}, {"enc_next_key", secrets.EncNextKey}} {
		if field, item := own[0], own[1]; item != "" {
			if err := key.CheckSoleReader(item); err != nil {
				found.problem("%s is not encrypted as the protocol demands: %v", field, err)
			}
		}
	}
}
