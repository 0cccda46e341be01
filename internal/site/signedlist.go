package site

import (
	"context"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/version"
	"letterlock/protocol"
	"letterlock/wire"
)

var (
	errOtherSiteKey = fault.New(fault.Conflict, "other_site_key", "This is not the site's key. A new one needs enc_site_key.")
	errListOutdated = fault.New(fault.Conflict, "list_outdated", "The list has a key, name or role that no user has now. Fetch the keys again.")
	errListExpired  = fault.New(fault.Invalid, "bad_list", "The list has expired already.")
	errNotAnAdmin   = fault.New(fault.Conflict, "not_an_admin", "The site key can go only from an admin who holds it to an admin who has a key.")
)

// StaffKeys lists the keys that an admin can approve or give the site key to.
func (s *Service) StaffKeys(ctx context.Context, caller account.Staff) (wire.StaffKeys, error) {
	list := wire.StaffKeys{Keys: []wire.StaffKey{}}
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return list, err
	}
	err := s.DB.Read(ctx, caller.Site, func(tx *store.Tx) error {
		signed, err := tx.SignedList()
		if err != nil {
			return err
		}
		if list.ListVersion, err = version.Of(signed); err != nil {
			return err
		}
		return eachKeyHolder(tx, func(user store.User, secrets store.Secrets) error {
			list.Keys = append(list.Keys, wire.StaffKey{
				Reader: wire.Reader{ID: user.ID, Name: user.Name, PublicKey: user.PublicKey}, Role: user.Role, Disabled: user.Disabled,
				SignedName: user.SignedName, NextPublicKey: secrets.NextPublicKey, HoldsSiteKey: secrets.EncSiteKey != "",
			})
			return nil
		})
	})
	return list, err
}

func eachKeyHolder(tx *store.Tx, visit func(store.User, store.Secrets) error) error {
	users, err := tx.Users()
	for _, user := range users {
		if user.PublicKey == "" {
			continue
		}
		secrets, err := tx.Secrets(user.ID)
		if err != nil {
			return err
		}
		if err := visit(user, secrets); err != nil {
			return err
		}
	}
	return err
}

// PublishList stores a signed list. From then on, the server offers only the keys on it. Its
// checks only keep an honest site working: clients do not rely on them.
func (s *Service) PublishList(ctx context.Context, caller account.Staff, in wire.NewSignedList) error {
	action := "list_signed"
	if in.EncSiteKey != "" {
		action = "site_key_made"
	}
	return s.administer(ctx, caller, action, func(tx *store.Tx) (string, error) {
		current, err := tx.SignedList()
		if err != nil {
			return "", err
		}
		// The stored list can have expired, or name a key that is gone. An older client that sends it again is told so.
		if in.Version != "" {
			if err := checkSave(in.Versioned, current, &in.SignedList); err != nil {
				return "", err
			}
		}
		key, err := protocol.ParsePublicKey(in.SiteKey)
		if err != nil {
			return "", fault.New(fault.Invalid, "bad_key", "site_key: %v.", err)
		}
		list, err := key.VerifyList(in.Document, in.Signature)
		if err != nil {
			return "", fault.New(fault.Invalid, "bad_list", "document: %v.", err)
		}
		if !list.ExpiresAt.After(tx.Now) {
			return "", errListExpired
		}
		if err := adoptSiteKey(tx, caller.UserID, in); err != nil {
			return "", err
		}
		if err := keepDroppedApprovals(tx, key, list); err != nil {
			return "", err
		}
		if err := tx.ReplaceSignedList(in.SignedList); err != nil {
			return "", err
		}
		if err := markListed(tx, list); err != nil {
			return "", err
		}
		return string(key.Fingerprint()), tx.GiveAuthorsTheirSignedNames()
	})
}

func adoptSiteKey(tx *store.Tx, admin wire.UserID, in wire.NewSignedList) error {
	current, err := tx.SignedList()
	switch {
	case err != nil || (current != nil && current.SiteKey == in.SiteKey):
		return err
	case in.EncSiteKey == "":
		return errOtherSiteKey
	}
	if err := tx.DeleteSiteKeyCopies(); err != nil {
		return err
	}
	return saveSiteKeyCopy(tx, admin, in.EncSiteKey)
}

// markListed records whose keys are on the list, and under which channels.
func markListed(tx *store.Tx, list protocol.List) error {
	channels, err := tx.Channels()
	if err != nil {
		return err
	}
	unclaimed := map[protocol.ListedPerson]bool{}
	for _, person := range list.People {
		unclaimed[person] = true
	}
	claim := func(user store.User, publicKey string) protocol.Fingerprint {
		key, err := protocol.ParsePublicKey(publicKey)
		if err != nil {
			return ""
		}
		person := protocol.NewListedPerson(string(user.ID), user.Name, string(user.Role), key)
		if !unclaimed[person] {
			return ""
		}
		delete(unclaimed, person)
		return person.Fingerprint
	}
	err = eachKeyHolder(tx, func(user store.User, secrets store.Secrets) error {
		fingerprint := claim(user, user.PublicKey)
		if fingerprint == "" {
			return nil
		}
		user.SignedName, secrets.NextKeySigned = user.Name, claim(user, secrets.NextPublicKey) != ""
		if err := tx.SaveUser(user); err != nil {
			return err
		}
		if err := tx.SaveSecrets(user.ID, secrets); err != nil {
			return err
		}
		for _, channel := range channels {
			listed := list.Channel(string(channel.ID))
			if !slices.Contains(listed.Recipients, fingerprint) && !slices.Contains(listed.Custodians, fingerprint) {
				continue
			}
			if err := tx.AddSignedMember(channel.ID, user.ID); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil && len(unclaimed) > 0 {
		return errListOutdated
	}
	return err
}

// GiveSiteKey stores a copy of the site key that the caller's browser encrypted to another admin.
func (s *Service) GiveSiteKey(ctx context.Context, caller account.Staff, id wire.UserID, in wire.SiteKeyCopy) error {
	return s.administer(ctx, caller, "site_key_given", func(tx *store.Tx) (string, error) {
		user, err := tx.User(id)
		if err != nil {
			return "", err
		}
		mine, err := tx.Secrets(caller.UserID)
		if err != nil {
			return "", err
		}
		if mine.EncSiteKey == "" || user.Role != wire.RoleAdmin || user.PublicKey == "" {
			return "", errNotAnAdmin
		}
		return user.String(), saveSiteKeyCopy(tx, id, in.EncSiteKey)
	})
}

func saveSiteKeyCopy(tx *store.Tx, admin wire.UserID, encSiteKey string) error {
	user, err := tx.User(admin)
	if err != nil {
		return err
	}
	secrets, err := tx.Secrets(admin)
	if err != nil {
		return err
	}
	secrets.EncSiteKey = encSiteKey
	if err := account.CheckItemFor("enc_site_key", encSiteKey, user.PublicKey); err != nil {
		return err
	}
	return tx.SaveSecrets(admin, secrets)
}
