package globaleaks2

import (
	"bytes"
	"cmp"
	"crypto/sha512"
	"encoding/hex"
	"fmt"
	"regexp"
	"strings"

	"letterlock/internal/account"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

const wellKnownPassword = "globaleaks"

var (
	roles       = map[string]wire.Role{"admin": wire.RoleAdmin, "receiver": wire.RoleRecipient, "custodian": wire.RoleCustodian}
	uuidPattern = regexp.MustCompile(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)
)

// digestOf turns an old password or receipt hash into what is stored, or nil if
// it is malformed. The old hash is a key passphrase, and must itself go nowhere.
func digestOf(oldHash string) []byte {
	passphrase, err := hex.DecodeString(oldHash)
	if err != nil || len(passphrase) != 64 {
		return nil
	}
	hash := sha512.Sum512(passphrase)
	return account.Digest(hex.EncodeToString(hash[:]))
}

func hasPassword(user store.User, password string) bool {
	secret, err := protocol.Derive(password, user.Salt, user.KDFLogN)
	return err == nil && bytes.Equal(user.AuthDigest, account.Digest(secret.Hash))
}

func (im *importer) importUsers() {
	rows := im.old.table("user")
	// claims counts who could answer to each folded name, so that an alias is never ambiguous.
	claims := map[string]int{}
	for _, old := range rows {
		claims[account.UsernameKey(old.text("username"))]++
		if uuidPattern.MatchString(old.text("username")) {
			claims[account.UsernameKey(old.text("mail_address"))]++
		}
	}
	taken := map[string]bool{}
	for _, old := range rows {
		user, what := im.convertUser(old), fmt.Sprintf("User %q", old.text("username"))
		if user.Role == "" {
			im.omit(what, "has the unknown role %q, and was left out", old.text("role"))
			continue
		}
		if taken[user.UsernameKey] {
			user.UsernameKey = "exactly:" + string(user.ID)
			im.omit(what, "differs from another username only in case, so must be typed exactly")
		}
		taken[user.UsernameKey] = true
		if alias := account.UsernameKey(user.Mail); uuidPattern.MatchString(user.Username) {
			if alias != "" && claims[alias] == 1 {
				user.AliasKey = alias
			} else {
				im.omit(what, "has no mail address of their own to sign in with; an admin can give them a username")
			}
		}
		im.checkCredentials(what, old, &user)
		im.users[old.text("id")] = user
		im.write(func(tx *store.Tx) error {
			if user.AuthDigest == nil {
				if err := account.MakeUnclaimed(tx, im.site, &user); err != nil {
					return err
				}
			}
			return tx.SaveUser(user)
		})
	}
}

func (im *importer) convertUser(old row) store.User {
	username := cmp.Or(strings.TrimSpace(old.text("username")), old.text("id"))
	return store.User{
		User: wire.User{
			ID: protocol.NewID[wire.UserID](), Username: username, Role: roles[old.text("role")], Mail: oneLine(old.text("mail_address")),
			// Whistleblowers see this name, so the one that was public comes first.
			Name:     cmp.Or(oneLine(old.text("public_name")), oneLine(old.text("name")), oneLine(username)),
			Disabled: old.text("state") != "enabled", PasswordChangeNeeded: true,
		},
		UsernameKey: account.UsernameKey(username), Salt: im.salt(old.text("salt")), KDFLogN: protocol.MinLogN,
		AuthDigest: digestOf(old.text("password")),
	}
}

func (im *importer) checkCredentials(what string, old row, user *store.User) {
	oldDefault := im.settings.text("default_password")
	switch {
	case user.AuthDigest == nil:
		im.omit(what, "has an unreadable password, and starts with the new default password")
	case hasPassword(*user, wellKnownPassword):
		user.ClaimBy = im.Now.Add(account.ClaimPeriod)
		im.tally.wellKnown = append(im.tally.wellKnown, fmt.Sprintf("%q", user.Username))
	case oldDefault != "" && oldDefault != wellKnownPassword && hasPassword(*user, oldDefault):
		im.omit(what, "still has the old site's own default password, which others may know")
	}
	if name := oneLine(old.text("name")); name != "" && name != user.Name {
		im.omit(what, "goes by the public name %q only", user.Name)
	}
	key := old.text("pgp_key_public")
	if _, hasStatus := old["pgp_key_status"]; key == "" || (hasStatus && old.text("pgp_key_status") != "enabled") {
		return
	}
	key, err := account.CleanExternalKey(key, im.Now)
	if err != nil {
		im.omit(what, "their own PGP key was left out: %v", err)
		return
	}
	user.ExternalKey = key
}
